"""maximize, minimize and solve."""

import errno
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from drmax._arrays import domain, each_constraint, with_nodes
from drmax._function import functions_of
from drmax._graph import Graph
from drmax._models import FileModel, FormulaModel, FunctionModel
from drmax._result import Result
from drmax._run import Callback, run
from drmax._sums import Objective
from drmax._tables import by_label
from drmax._trace import traced
from drmax._trace_check import checked

Summands: TypeAlias = Sequence[tuple[Callable[..., Any], ArrayLike]]


def maximize(
    fun: Callable[..., Any] | Summands,
    bounds: Any,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    jac: Callable[..., Any] | bool | Literal["trace"] = True,
    x0: ArrayLike | None = None,
    args: Any = (),
    callback: Callback | None = None,
    **options: Any,
) -> Result:
    """Finds the global maximum of a DR-submodular function under constraints, and a bound that certifies it.

    Args:
        fun: `fun(x, *args)` returns (value, gradient), or the value alone if `jac` is a function or False. A list
            of pairs (function, columns) stands for their sum, in which each function gets `x[columns]`. Or it is
            one of `drmax.objectives`.
        bounds: a `scipy.optimize.Bounds`, or a pair (lower, upper) for each variable, with None for no bound.
        constraints: a `scipy.optimize.LinearConstraint` or a tuple (A, lb, ub), where A may be sparse; a
            `NonlinearConstraint` with a function or "trace" as its `jac`; or a list of these.
        integrality: 1 for an integer variable and 0 for a continuous one; one number stands for all variables.
        jac: True; a function `jac(x, *args)` that returns the gradient; or False if there is none. Then the integer
            variables are whole in every call. "trace" runs a NumPy function once on symbols, to get its formula.
        x0: a start for the local search.
        args: further arguments of `fun` and `jac`.
        callback: gets a `Progress` about ten times a second. It stops the solve by returning True or by raising
            StopIteration.
        **options: the solver's options, such as `timelim` and `mipgap`; `progress=True` for a progress
            bar; `client` or `workers` for a Dask cluster.

    A limit, Ctrl-C, an infeasible problem and a refusal all give a result. Bad arguments raise ValueError or
    TypeError, and an exception from `fun`, `jac` or `callback` is passed on.
    """
    return _optimize(False, fun, bounds, constraints, integrality, jac, x0, args, callback, options)


def minimize(
    fun: Callable[..., Any] | Summands,
    bounds: Any,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    jac: Callable[..., Any] | bool | Literal["trace"] = True,
    x0: ArrayLike | None = None,
    args: Any = (),
    callback: Callback | None = None,
    **options: Any,
) -> Result:
    """Finds the global minimum of a function whose negative is DR-submodular. The arguments are as for `maximize`."""
    return _optimize(True, fun, bounds, constraints, integrality, jac, x0, args, callback, options)


def _optimize(
    minimize: bool,
    fun: Any,
    bounds: Any,
    constraints: Any,
    integrality: Any,
    jac: Any,
    x0: Any,
    args: Any,
    callback: Callback | None,
    options: dict[str, Any],
) -> Result:
    data = fun if isinstance(fun, Objective) else None
    traces = data is not None or (isinstance(jac, str) and jac == "trace")
    if data is not None:
        constraints = [by_label(each, data.items) for each in each_constraint(constraints)]
    region = domain(bounds, constraints, integrality, x0, traces, None if data is None else len(data.items))
    functions = functions_of(fun, False if traces else jac, args, region.lower.size)
    if not traces and not any(rows.function and rows.function.is_traced for rows in region.rows):
        return run(FunctionModel(functions, region, minimize), callback, **options)

    graph = Graph(region.lower, region.upper, region.integer)
    if data is not None:
        nodes = [data._of_variables(graph, graph.variables)]
    elif traces:
        nodes = [node for function in functions for node in traced(function.at, graph, "fun")]
        if len(nodes) != len(functions):
            raise ValueError(
                f'fun returned {len(nodes)} numbers, but with jac="trace" it must return one, and no gradient'
            )
    else:
        nodes = [graph.call("add_call", (each,), graph.variables[each.places].tolist()) for each in functions]
    root = nodes[0] if len(nodes) == 1 else graph.node("add", nodes)
    result = run(FormulaModel(graph, root, with_nodes(region, graph), minimize, data), callback, **options)
    return checked(result, functions if traces and data is None else [], region, options)


def solve(path: str | os.PathLike[str], *, callback: Callback | None = None, **options: Any) -> Result:
    """Solves the model in an .nl file, and writes no .sol file. `callback` and `options` are as for `maximize`."""
    for candidate in Path(f"{os.fspath(path)}.nl"), Path(path):
        if candidate.exists():
            return run(FileModel(candidate), callback, **options)
    raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
