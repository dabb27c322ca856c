"""What a knowing user would run on a Choice. Only the solver's own time counts, and not that of building its model."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

import cvxpy
import highspy
import numpy as np
import pyscipopt
import scipy.sparse as sparse

from bench.field import Choice, draw, entries_of, value_of
from bench.runs import MEMORY, TIGHT
from bench.scip_process import cap_memory


@dataclass(frozen=True)
class Answer:
    seconds: float
    objective: float | None = None
    bound: float | None = None


def by_highs(choice: Choice, limit: float) -> Answer:
    """The linear form: a column for each cover, or one for each customer and site."""
    sizes, n = sparse.coo_array(choice.sizes), choice.variables
    if choice.curve == "cover":
        gains, links, sides = choice.weights, [[-sizes, sparse.eye(len(choice.weights))]], [0.0] * len(choice.weights)
    else:
        gains, each, ones = sizes.data, np.arange(sizes.nnz), np.ones(sizes.nnz)
        opened = sparse.coo_array((-ones, (each, sizes.col)), (sizes.nnz, n))
        links = [[opened, sparse.eye(sizes.nnz)], [None, sparse.coo_array((ones, (sizes.row, each)))]]
        sides = [0.0] * sizes.nnz + [1.0] * len(choice.weights)
    matrix, sides = sparse.block_array([*links, [choice.costs, None]], format="csr"), [*sides, *choice.budgets]
    highs, columns = highspy.Highs(), n + len(gains)
    for option in {"output_flag": False, "threads": 1, "mip_rel_gap": TIGHT, "time_limit": float(limit)}.items():
        highs.setOptionValue(*option)
    highs.addVars(columns, np.zeros(columns), np.ones(columns))
    highs.changeColsCost(len(gains), np.arange(n, columns), -gains)
    highs.changeColsIntegrality(n, np.arange(n), np.ones(n, np.uint8))
    highs.addRows(
        len(sides), np.full(len(sides), -np.inf), sides, matrix.nnz, matrix.indptr, matrix.indices, matrix.data
    )
    start = time.perf_counter()
    highs.run()
    info = highs.getInfo()
    found = (-value if math.isfinite(value) else None for value in (info.objective_function_value, info.mip_dual_bound))
    return Answer(time.perf_counter() - start, *found)


def by_clarabel(choice: Choice, limit: float) -> Answer:
    x = cvxpy.Variable(choice.variables, bounds=[0, choice.upper])
    goal = cvxpy.Maximize(choice.weights @ value_of(choice.curve, choice.sizes @ x, cvxpy.exp))
    problem = cvxpy.Problem(goal, [choice.costs @ x <= choice.budgets])
    problem.solve(cvxpy.CLARABEL, time_limit=limit, max_threads=1, tol_gap_rel=TIGHT / 100)
    value = problem.value if problem.status == cvxpy.OPTIMAL else None
    return Answer(problem.solver_stats.solve_time, value, value)


def by_scip(choice: Choice, limit: float) -> Answer:
    """With a variable for each linear form and each term, so that it sees the curves."""
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams({"limits/gap": TIGHT, "limits/time": limit, "misc/usesymmetry": 0})
    x = [model.addVar(ub=choice.upper, vtype="I" if choice.whole else "C") for _ in range(choice.variables)]
    for row, budget in zip(entries_of(choice.costs), choice.budgets, strict=True):
        model.addCons(pyscipopt.quicksum(a * x[i] for i, a in row) <= budget)
    for row, weight in zip(entries_of(choice.sizes), choice.weights, strict=True):
        form = model.addVar()
        model.addCons(form == pyscipopt.quicksum(a * x[i] for i, a in row))
        model.addCons(model.addVar(ub=1, obj=weight) <= value_of(choice.curve, form, pyscipopt.exp))
    model.setMaximize()
    start = time.perf_counter()
    model.optimize()
    return Answer(
        time.perf_counter() - start, model.getPrimalbound() if model.getNSols() else None, model.getDualbound()
    )


RIVALS: dict[str, Callable[[Choice, float], Answer]] = {"HiGHS": by_highs, "Clarabel": by_clarabel, "SCIP": by_scip}


def rival_for(choice: Choice) -> str:
    if choice.curve in ("cover", "best"):
        return "HiGHS"
    return "SCIP" if choice.whole or choice.curve == "hill" else "Clarabel"


def answer_to(name: str, limit: float) -> Answer:
    """For a process of its own, whose memory it caps."""
    cap_memory(MEMORY)
    choice = draw(name)
    return RIVALS[rival_for(choice)](choice, limit)
