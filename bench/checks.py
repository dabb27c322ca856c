"""What fails the benchmark: a solver's point beyond a solver's bound, or a run that did not end in good order."""

import sys
from collections.abc import Iterable, Iterator, Sequence

from bench.runs import Run
from drmax.suite.comparison import exceeds


def _who(run: Run) -> str:
    return run.solver if run.form == "natural" else f"{run.solver} ({run.form})"


def contradictions(runs: Sequence[Run]) -> Iterator[str]:
    """Checks the best point among all runs on one model against each of their bounds and claims."""
    points = [(run.objective, run) for run in runs if run.objective is not None]
    if not points:
        return
    sign = 1 if points[0][1].sense == "maximize" else -1
    objective, finder = max(points, key=lambda point: sign * point[0])
    found = f"{finder.model}: {_who(finder)} has a point at {objective:.10g}"
    for run in runs:
        if run.status == "infeasible":
            yield f"{found}, but {_who(run)} calls the model infeasible"
        elif run.bound is not None and exceeds(sign * objective, sign * run.bound):
            yield f"{found}, beyond the bound {run.bound:.10g} of {_who(run)}"


def failures(runs: Sequence[Run]) -> Iterator[str]:
    for run in runs:
        if run.status not in ("optimal", "limit", "out of memory"):
            yield f"{run.model}: {_who(run)} ended as {run.status}: {' '.join(run.message.split())}"


def faults_of(models: Iterable[Sequence[Run]]) -> list[str]:
    """Each of `models` holds the runs on one model. A fault that several runs share is listed once."""
    return list(dict.fromkeys(fault for runs in models for fault in (*contradictions(runs), *failures(runs))))


def exit_status(faults: Sequence[str]) -> int:
    """Prints the faults too."""
    for fault in faults:
        print(f"FAILED {fault}", file=sys.stderr)
    return 1 if faults else 0
