"""maximize, minimize and solve."""

import errno
import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

from numpy.typing import ArrayLike

from drmax._arrays import domain
from drmax._models import FileModel, FunctionModel
from drmax._objective import functions_of
from drmax._result import Result
from drmax._run import Callback, run

Summands: TypeAlias = Sequence[tuple[Callable[..., Any], ArrayLike]]


def maximize(
    fun: Callable[..., Any] | Summands,
    bounds: Any,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    jac: Callable[..., Any] | bool = True,
    x0: ArrayLike | None = None,
    args: Any = (),
    callback: Callback | None = None,
    **options: Any,
) -> Result:
    """Finds the global maximum of a DR-submodular function under constraints, and a bound that certifies it.

    Args:
        fun: `fun(x, *args)` returns (value, gradient), or the value alone if `jac` is a function or False. A list
            of pairs (function, columns) stands for their sum, in which each function gets `x[columns]`.
        bounds: a `scipy.optimize.Bounds`, or a pair (lower, upper) for each variable, with None for no bound.
        constraints: a `scipy.optimize.LinearConstraint` or a tuple (A, lb, ub), where A may be sparse; a
            `NonlinearConstraint` with a function as its `jac`; or a list of these.
        integrality: 1 for an integer variable and 0 for a continuous one; one number stands for all variables.
        jac: True; a function `jac(x, *args)` that returns the gradient; or False if there is none. Then the integer
            variables are whole in every call.
        x0: a start for the local search.
        args: further arguments of `fun` and `jac`.
        callback: gets a `Progress` about ten times a second. It stops the solve by returning True or by raising
            StopIteration.
        **options: the solver's options, such as `timelim` and `mipgap`; `client` or `workers` for a Dask cluster.

    A limit, Ctrl-C, an infeasible problem and a refusal all give a result. Bad arguments raise ValueError or
    TypeError, and an exception from `fun`, `jac` or `callback` is passed on.
    """
    region = domain(bounds, constraints, integrality, x0)
    model = FunctionModel(functions_of(fun, jac, args, region.lower.size), region, minimize=False)
    return run(model, callback, **options)


def minimize(
    fun: Callable[..., Any] | Summands,
    bounds: Any,
    constraints: Any = (),
    integrality: ArrayLike | None = None,
    jac: Callable[..., Any] | bool = True,
    x0: ArrayLike | None = None,
    args: Any = (),
    callback: Callback | None = None,
    **options: Any,
) -> Result:
    """Finds the global minimum of a function whose negative is DR-submodular. The arguments are as for `maximize`."""
    region = domain(bounds, constraints, integrality, x0)
    model = FunctionModel(functions_of(fun, jac, args, region.lower.size), region, minimize=True)
    return run(model, callback, **options)


def solve(path: str | os.PathLike[str], *, callback: Callback | None = None, **options: Any) -> Result:
    """Solves the model in an .nl file, and writes no .sol file. `callback` and `options` are as for `maximize`."""
    for candidate in Path(f"{os.fspath(path)}.nl"), Path(path):
        if candidate.exists():
            return run(FileModel(candidate), callback, **options)
    raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
