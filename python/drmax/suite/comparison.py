"""What changed between two runs, from their CSV files."""

from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from drmax.suite.results import aligned, shown
from drmax.suite.sheet import read_sheet
from drmax.suite.text import InputError, printable

NUMBERS = ("objective", "bound", "nodes", "seconds")
COLUMNS = ("verdict", "status", *NUMBERS)
PROOFS = ("optimal", "infeasible", "unbounded")
# A point may violate the rows by `feastol`, and so pass a true bound by about as much.
TOLERANCE = 1e-5


@dataclass(frozen=True)
class Entry:
    passed: bool = False
    status: str = "-"
    objective: float | None = None
    bound: float | None = None
    nodes: float | None = None
    seconds: float | None = None


ABSENT = Entry()


def exceeds(value: float, limit: float) -> bool:
    """Whether a value lies above a limit by more than the tolerances of two solves explain."""
    return value - limit > TOLERANCE * max(1, abs(value))


def _read_run(path: Path) -> dict[str, Entry]:
    run = {}
    for row in read_sheet(path, {column: (column,) for column in COLUMNS}):
        if row.text("verdict").lower() not in ("pass", "fail"):
            raise row.error("it has no verdict; compare files that --csv wrote")
        if row.model() in run:
            raise row.error(f"{row.model()} has a second row; remove one")
        passed = row.text("verdict").lower() == "pass"
        run[row.model()] = Entry(passed, row.text("status").lower(), *map(row.number, NUMBERS))
    return run


def _contradict(first: Entry, second: Entry) -> bool:
    if first.status in PROOFS and second.status in PROOFS and first.status != second.status:
        return True
    if first.status == "infeasible":
        return second.objective is not None
    if first.objective is None or first.bound is None or second.objective is None or second.bound is None:
        return False
    return exceeds(min(first.objective, first.bound), max(second.objective, second.bound))


def _change(old: Entry, new: Entry) -> str:
    if old is ABSENT or new is ABSENT:
        return "added" if old is ABSENT else "removed"
    if _contradict(old, new) or _contradict(new, old):
        return "contradiction"
    return "" if old.passed == new.passed else "better" if new.passed else "worse"


def _time_ratio(old: Entry, new: Entry) -> float | None:
    return new.seconds / old.seconds if old.status == new.status in PROOFS and old.seconds and new.seconds else None


def compare(old_file: Path, new_file: Path) -> tuple[str, bool]:
    """The comparison as text, and whether no model got worse or contradicts its earlier answer."""
    old_run, new_run = _read_run(old_file), _read_run(new_file)
    if old_run.keys().isdisjoint(new_run):
        raise InputError(f"{old_file} and {new_file} have no model in common; compare runs on the same folder")
    rows = [["model", "old status", "new status", "old nodes", "new nodes", "old s", "new s", "new/old", "change"]]
    ratios = []
    for model in sorted(old_run | new_run):
        old, new = pair = old_run.get(model, ABSENT), new_run.get(model, ABSENT)
        if ratio := _time_ratio(old, new):
            ratios.append(ratio)
        figures = [*(shown(e.nodes, ".0f") for e in pair), *(shown(e.seconds, ".3f") for e in pair)]
        rows.append([*map(printable, (model, old.status, new.status)), *figures, shown(ratio, ".2f"), _change(*pair)])
    better, worse, contradictions = map([row[-1] for row in rows].count, ("better", "worse", "contradiction"))
    lines = [aligned(rows, "<<<>>>>><"), "", f"{better} better, {worse} worse, {contradictions} in contradiction"]
    if ratios:
        lines.append(
            f"New time over old: {geometric_mean(ratios):.2f} (geometric mean of {len(ratios)} solved in both)"
        )
    return "\n".join(lines), worse + contradictions == 0
