"""A run's results as a table, as CSV and as JUnit XML."""

import csv
import io
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from drmax.suite.runner import Outcome
from drmax.suite.sheet import as_text_cell
from drmax.suite.text import printable

REPORTED = ("objective", "bound", "gap", "nodes", "evaluations", "assumption")
SHOWN = {"objective": ".10g", "bound": ".10g", "gap": ".1e", "nodes": "d", "seconds": ".3f"}
JUNIT_ELEMENTS = {"error": "error", "crashed": "error", "hung": "error", "skipped": "skipped"}  # others are failures


@dataclass(frozen=True)
class Result:
    model: str
    outcome: Outcome
    fault: str  # empty if the model passed

    def fields(self) -> dict[str, Any]:
        return {
            "model": printable(self.model),
            "verdict": "fail" if self.fault else "pass",
            "status": self.outcome.status,
            **{key: self.outcome.report.get(key) for key in REPORTED},
            "seconds": self.outcome.seconds and round(self.outcome.seconds, 6),
            "message": printable(" ".join((self.fault or self.outcome.message).split())),
        }


def shown(value: float | None, form: str) -> str:
    return "-" if value is None else format(value, form)


def _width(text: str) -> int:
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def aligned(rows: Sequence[Sequence[str]], sides: str) -> str:
    """Pads the cells to columns. `sides` has a < or a > for each."""
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, width: int, side: str) -> str:
        return format(cell, f"{side}{width + len(cell) - _width(cell)}")

    return "\n".join("  ".join(map(padded, row, widths, sides)).rstrip() for row in rows)


def table(results: Sequence[Result]) -> str:
    rows = [result.fields() for result in results]
    cells = [
        [row["model"], row["status"], *(shown(row[key], form) for key, form in SHOWN.items()), row["verdict"]]
        for row in rows
    ]
    faults = [f"{row['model']}: {row['message']}" for row in rows if row["verdict"] == "fail"]
    parts = [
        aligned([["model", "status", *SHOWN, "verdict"], *cells], "<<>>>>><"),
        "\n".join(faults),
        f"{len(rows) - len(faults)} of {len(rows)} models pass",
    ]
    return "\n\n".join(filter(None, parts))


def as_csv(rows: Sequence[dict[str, Any]]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(rows[0])
    writer.writerows([as_text_cell(cell) if isinstance(cell, str) else cell for cell in row.values()] for row in rows)
    return text.getvalue()


def as_junit(results: Sequence[Result], name: str) -> str:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=printable(name), tests=str(len(results)))
    counts: Counter[str] = Counter()
    for result in results:
        fields = result.fields()
        case = ElementTree.SubElement(
            suite, "testcase", classname=printable(name), name=fields["model"], time=f"{fields['seconds'] or 0:.6f}"
        )
        if result.fault:
            element = JUNIT_ELEMENTS.get(result.outcome.status, "failure")
            ElementTree.SubElement(case, element, type=result.outcome.status, message=fields["message"])
            counts[element] += 1
        known = (f"{key}: {value}" for key, value in fields.items() if value is not None)
        ElementTree.SubElement(case, "system-out").text = "\n".join(known)
    for attribute, element in {"failures": "failure", "errors": "error", "skipped": "skipped"}.items():
        suite.set(attribute, str(counts[element]))
    suite.set("time", f"{sum(result.outcome.seconds or 0 for result in results):.6f}")
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"
