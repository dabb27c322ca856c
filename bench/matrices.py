"""Times designs and cuts with and without their own bounds, and counts the calls that black boxes need."""

import argparse
import math
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pyomo.environ as pyo

import drmax
from bench.checks import exit_status, faults_of
from bench.instances import Instance
from bench.markdown import duration, markdown, show_section
from bench.runs import TIGHT, Run
from bench.solvers import Job, drmax_at
from bench.tables import time_or_gap
from drmax.pyomo import log_det, softmax, trace_inverse
from models.cut import maximum_cut
from models.functions.common import Array, save
from models.functions.facility_location import random_benefits

MODELS = (
    *("d_optimal-50-12", "d_optimal-100-10", "d_optimal-100-20", "a_optimal-50-12", "a_optimal-100-10"),
    *("entropy-60-15", "entropy-120-20", "entropy-120-110", "cut-70", "cut-100", "cut-130"),
)
RIDGE = 1e-6


def _model(name: str, seed: int, data: Path) -> pyo.ConcreteModel:
    """A design has n experiments, k parameters and 1.5 k runs. The entropy is that of k among n places in a field."""
    family, *sizes = name.split("-")
    n, k = int(sizes[0]), int(sizes[-1])
    if family == "cut":
        return maximum_cut(n, seed)
    rng, model = np.random.default_rng(seed), pyo.ConcreteModel()
    count = k if family == "entropy" else 3 * k // 2
    model.x = pyo.Var(range(n), domain=pyo.Integers, bounds=(0, 1 if family == "entropy" else count))
    model.count = pyo.Constraint(expr=sum(model.x.values()) == count)
    if family == "entropy":
        places = rng.random((n, 1, 2))
        deviations = rng.uniform(1, 2, n)
        correlations = np.exp(-3 * np.linalg.norm(places - places.swapaxes(0, 1), axis=2))
        save(data, np.outer(deviations, deviations) * correlations, "place")
        value = softmax(data, model.x)
    else:
        save(data, rng.random((n, k)), "parameter")
        value = log_det(data, model.x, RIDGE) if family == "d_optimal" else -trace_inverse(data, model.x, RIDGE)
    model.goal = pyo.Objective(expr=value, sense=pyo.maximize)
    return model


def _runs(name: str, seed: int, limit: float, folder: Path) -> list[Run]:
    path = folder / f"{name}.nl"
    _model(name, seed, path.with_suffix(".csv")).write(str(path))
    solvers = ("auto", "concave black box" if name.startswith("a_optimal") else "black box")
    return [drmax_at(Job(Instance("matrices", name, path, seed), solver, limit), TIGHT) for solver in solvers]


def _calls_to_choose(benefits: Array, count: int) -> int:
    sites = benefits.shape[1]
    result = drmax.maximize(
        lambda x: benefits[:, x > 0].max(axis=1, initial=0).sum(),
        [(0, 1)] * sites,
        (np.ones(sites), 0, count),
        integrality=1,
        jac=False,
    )
    if not result.success:
        raise RuntimeError(result.message)
    return result.nfev


def _table_of_calls(seed: int, sites: int, count: int) -> str:
    rng = np.random.default_rng(seed)
    cases = {"Clients and sites in a square": [random_benefits(sites, seed + k) for k in range(3)]}
    for clients in (30, 100, 500):
        cases[f"Uniform benefits, {clients} clients"] = list(rng.random((3, clients, sites)))
    calls = {name: sorted(_calls_to_choose(benefits, count) for benefits in draws) for name, draws in cases.items()}
    return markdown(
        [f"The best {count} of {sites}, three draws", "Calls, least", "Calls, most", "Share of enumeration, most"],
        ([name, some[0], some[-1], f"{some[-1] / math.comb(sites, count):.1%}"] for name, some in calls.items()),
    )


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.matrices", description=__doc__)
    parser.add_argument("models", nargs="*", default=MODELS, metavar="FAMILY-N-K")
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--seconds", type=float, default=10, help="the limit of each run (default: 10)")
    parser.add_argument("--sites", type=int, default=30, help="of the set functions, of which 5 are chosen")
    parser.add_argument("--page", type=Path, help="the page to put the tables in, such as docs/benchmarks.md")
    given = parser.parse_args(words)
    with tempfile.TemporaryDirectory() as folder:
        pairs = [_runs(name, given.seed, given.seconds, Path(folder)) for name in given.models]
    rows = ([f"`{own.model}`", time_or_gap(own), own.nodes, time_or_gap(blind)] for own, blind in pairs)
    times = markdown(["Model", "auto", "Nodes", "As a black box"], rows)
    show_section("matrices", f"Each run had at most {duration(given.seconds)}.\n\n{times}", given.page)
    show_section("calls", _table_of_calls(given.seed, given.sites, 5), given.page)
    return exit_status(faults_of(pairs))


if __name__ == "__main__":
    sys.exit(main())
