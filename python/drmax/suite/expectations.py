"""What each model should give, and whether it did."""

import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path

from drmax.suite.cells import PADDING, readings
from drmax.suite.runner import STATUS_BY_HUNDREDS, Outcome
from drmax.suite.sheet import Row, read_sheet
from drmax.suite.text import printable

# The solver's default gaps, so that an earlier answer serves as an expectation.
RELATIVE_TOLERANCE = 1e-4
ABSOLUTE_TOLERANCE = 1e-6

STATUSES = {status: status for status in (*STATUS_BY_HUNDREDS.values(), "error")} | {"solved": "optimal"}
HEADINGS = {
    "objective": ("objective", "expected objective", "objective value", "obj", "optimum", "optimal value", "value"),
    "status": ("status", "expected status"),
    "either": ("expected", "expectation", "result", "expected result", "expected value"),
}


@dataclass(frozen=True)
class Expectation:
    status: str = "optimal"
    objective: float | None = None

    def fault(self, outcome: Outcome) -> str:
        """Why the outcome is not as expected, or nothing if it is. Solving a model is better than an expected limit."""
        if outcome.status != self.status and (self.status, outcome.status) != ("limit", "optimal"):
            return f"expected {self.status}: {outcome.message}" if self.status != "optimal" else outcome.message
        if self.objective is None:
            return ""
        objective, bound = outcome.report.get("objective"), outcome.report.get("bound")
        if objective is None:
            return f"expected {self.objective:.10g}, but no point was found"
        low, high = sorted((objective, objective if bound is None else bound))
        tolerance = max(ABSOLUTE_TOLERANCE, RELATIVE_TOLERANCE * abs(self.objective))
        if low - tolerance <= self.objective <= high + tolerance:
            return ""
        return f"expected {self.objective:.10g}, but found {objective:.10g}"


def _column_of(cell: str) -> str | None:
    return "status" if cell.lower() in STATUSES else "objective" if readings(cell) else None


def _expectation(row: Row) -> Expectation:
    columns = {}
    for column in filter(row.text, HEADINGS):
        kind = "status" if column == "status" or _column_of(row.text(column)) == "status" else "objective"
        if kind in columns:
            raise row.error(f"the {kind} is given twice; remove one")
        columns[kind] = column
    word = row.text(columns["status"]) if "status" in columns else "optimal"
    if word.lower() not in STATUSES:
        raise row.error(f"{word!r} is no status that can be expected; write one of {', '.join(STATUSES)}")
    status = STATUSES[word.lower()]
    objective = row.number(columns["objective"]) if "objective" in columns else None
    return Expectation(status, objective if status in ("optimal", "limit") else None)


def _key(name: str) -> str:
    """The same for the ways in which people and their systems spell a path."""
    name = unicodedata.normalize("NFC", printable(name)).replace("\\", "/").removeprefix("./")
    return name[:-3] if name.lower().endswith(".nl") else name


def read_expectations(path: Path, models: Collection[str]) -> dict[str, Expectation]:
    """The expectations by the names in `models`. A row that matches none of them keeps its own name."""
    by_path = {_key(model): [model] for model in models}
    by_file_name = defaultdict(list)
    for model in models:
        by_file_name[_key(model).rpartition("/")[2].casefold()].append(model)
    exact = set(by_path)
    for model in models:  # a sheet's cells lose their padding
        if (bare := _key(printable(model).strip(PADDING))) not in exact:
            by_path.setdefault(bare, []).append(model)

    expectations: dict[str, Expectation] = {}
    for row in read_sheet(path, HEADINGS, _column_of):
        key = _key(row.model())
        model, *others = by_path.get(key) or by_file_name.get(key.casefold()) or [row.model()]
        if others:
            raise row.error(f"{row.model()} may be {model} or {others[0]}; write its path below the folder")
        expectation = _expectation(row)
        if expectations.setdefault(model, expectation) != expectation:
            raise row.error(f"an earlier line expects something else of {model}; remove one of them")
    return expectations
