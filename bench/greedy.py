"""Times drmax.select beside the lazy greedy of apricot and of submodlib, on the same matrix of similarities."""

import argparse
import importlib.util
import resource
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import drmax
from bench.markdown import duration, markdown, show_section
from bench.processes import in_own_process
from drmax.objectives import FacilityLocation

Matrix = NDArray[np.float64]


@dataclass(frozen=True)
class Outcome:
    seconds: float
    value: float
    bound: float | None
    megabytes: float  # the peak of the process, with its matrix


def similarities(kind: str, rows: int, seed: int) -> Matrix:
    """The largest distance less each distance, among points in 25 clusters in 10 dimensions, or even in a square."""
    rng = np.random.default_rng(seed)
    centres = rng.normal(size=(25, 10))
    points = rng.random((rows, 2)) if kind == "square" else rng.choice(centres, rows) + rng.normal(0, 0.6, (rows, 10))
    matrix = np.empty((rows, rows))
    for i, point in enumerate(points):
        matrix[i] = np.linalg.norm(points - point, axis=1)
    np.subtract(matrix.max(), matrix, out=matrix)
    return matrix


def _apricot(matrix: Matrix, count: int) -> Any:
    selection = importlib.import_module("apricot").FacilityLocationSelection
    return selection(count, metric="precomputed", optimizer="lazy").fit(matrix).ranking


def _submodlib(matrix: Matrix, count: int) -> Any:
    function = importlib.import_module("submodlib").FacilityLocationFunction
    picks = function(len(matrix), "dense", separate_rep=False, sijs=matrix).maximize(
        count, "LazyGreedy", show_progress=False
    )
    return [item for item, _ in picks]


RIVALS: dict[str, Callable[[Matrix, int], Any]] = {"apricot": _apricot, "submodlib": _submodlib}


def _measure(solver: str, kind: str, rows: int, count: int, seed: int, limit: float) -> Outcome:
    def choose(matrix: Matrix) -> tuple[Any, float | None]:
        if solver in RIVALS:
            return RIVALS[solver](matrix, count), None
        result = drmax.select(FacilityLocation(matrix), count, timelim=limit, threads=1)
        return result.selected, result.bound

    choose(similarities(kind, 2 * count, seed))  # imports and first compilations do not count
    matrix, start = similarities(kind, rows, seed), time.perf_counter()
    chosen, bound = choose(matrix)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6
    return Outcome(seconds, float(matrix[:, chosen].max(axis=1, initial=0).sum()), bound, peak)


def measure(*arguments: Any) -> Outcome:
    return in_own_process(_measure, *arguments)


def _gap(outcome: Outcome) -> float:
    return np.inf if outcome.bound is None else outcome.bound / outcome.value - 1


def row(kind: str, rows: int, count: int, seed: int, limit: float, rivals: Sequence[str]) -> list[str]:
    problem = kind, rows, count, seed
    theirs = {name: measure(name, *problem, 0) for name in rivals}
    fastest = min(theirs.values(), key=lambda outcome: outcome.seconds)
    quick, full = (measure("drmax", *problem, seconds) for seconds in (fastest.seconds, limit))
    return [
        f"{kind}, {rows:,}",
        *(duration(outcome.seconds) for outcome in theirs.values()),
        duration(quick.seconds),
        f"{quick.value / max(outcome.value for outcome in theirs.values()) - 1:+.2%}",
        f"{_gap(quick):.2%}",
        duration(full.seconds) if _gap(full) <= 1e-4 else f"{_gap(full):.2%} left at {duration(limit)}",
        f"{full.megabytes:.0f} of {4 * 8 * rows**2 / 1e6 + 200:.0f}",
    ]


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.greedy", description=__doc__)
    parser.add_argument("rows", nargs="*", type=int, default=[1000, 5000])
    parser.add_argument("--count", type=int, default=10)
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--seconds", type=float, default=60, help="the limit of the long run (default: 60)")
    parser.add_argument("--page", type=Path, help="the page to put the table in, such as docs/benchmarks.md")
    given = parser.parse_args(words)
    if not (rivals := [name for name in RIVALS if importlib.util.find_spec(name)]):
        parser.error("there is no rival: pip install apricot-select scikit-learn submodlib-py")
    header = ["Points", *rivals, "drmax, cut short", "Its value over greedy's", "Its gap", "To close", "Peak MB"]
    kinds = [(kind, rows) for rows in given.rows for kind in ("clusters", "square")]
    lines = [row(*kind, given.count, given.seed, given.seconds, rivals) for kind in kinds]
    show_section("greedy", markdown(header, lines), given.page)
    return 0


if __name__ == "__main__":
    sys.exit(main())
