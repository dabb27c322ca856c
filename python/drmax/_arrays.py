"""Turns SciPy's ways of stating bounds, constraints and integrality into plain arrays, without importing SciPy."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drmax._graph import Graph
from drmax._nonlinear import NonlinearRows
from drmax._numbers import Vector, numbers


@dataclass(frozen=True)
class Rows:
    """lower <= A x + function(x) <= upper, with A's entries as triples (row, column, value)."""

    row: NDArray[np.intp]
    column: NDArray[np.intp]
    value: Vector
    lower: Vector
    upper: Vector
    width: int
    function: NonlinearRows | None = None
    nodes: Sequence[int] = ()  # of a formula, one for each row, in place of that function
    name: str = ""


@dataclass(frozen=True)
class Domain:
    """All of a problem but its objective."""

    lower: Vector
    upper: Vector
    integer: NDArray[np.bool_]
    start: Vector | None
    rows: list[Rows]


def domain(
    bounds: Any,
    constraints: Any,
    integrality: ArrayLike | None,
    x0: ArrayLike | None,
    traces: bool = False,
    items: int | None = None,
) -> Domain:
    """If it `traces`, so does each nonlinear constraint that has no Jacobian. An objective from data has `items`."""
    lower, upper = _sides(bounds)
    named = {f"constraints[{k}]": each for k, each in enumerate(each_constraint(constraints))}
    linear = {name: _rows(each, name) for name, each in named.items() if not hasattr(each, "fun")}
    integer = numbers(0 if integrality is None else integrality, "integrality")
    start = None if x0 is None else numbers(x0, "x0")

    # As in SciPy, one bound or one integrality stands for all variables; the other arguments then tell their number.
    sizes = [lower.size, upper.size] if not hasattr(bounds, "lb") else []
    sizes += [size for size in (lower.size, upper.size) if size != 1]
    sizes += [] if items is None else [items]
    sizes += [] if start is None else [start.size]
    n = next(iter([*sizes, *(each.width for each in linear.values()), integer.size]))
    if n == 0:
        raise ValueError("bounds is empty: give a pair (lower, upper) for each variable")
    if items is not None and n != items:
        raise ValueError(f"the objective has {items} items, but there are bounds for {n}")

    for name, each in linear.items():
        if each.width != n:
            raise ValueError(f"{name} has {each.width} columns, but there are {n} variables")
    if start is not None and (start.size != n or start.ndim > 1):
        raise ValueError(f"x0 has shape {start.shape}, but there are {n} variables")
    if not np.isin(integer, (0, 1)).all():
        raise ValueError("integrality must be 0 (continuous) or 1 (integer); semi-continuous variables are not solved")
    lower, upper = _spread(lower, n, "the lower bound", "variables"), _spread(upper, n, "the upper bound", "variables")
    rows = [linear.get(name) or _nonlinear_rows(each, name, lower, upper, traces) for name, each in named.items()]
    return Domain(
        lower,
        upper,
        _spread(integer, n, "integrality", "variables") == 1,
        None if start is None else start.reshape(n),
        rows,
    )


def dense_row(coefficients: Vector, lower: float, upper: float, name: str) -> Rows:
    return _rows((coefficients, lower, upper), name)


def with_nodes(region: Domain, graph: Graph) -> Domain:
    """With its nonlinear rows as nodes of the graph."""
    rows = [
        replace(each, function=None, nodes=each.function.nodes(graph)) if each.function else each
        for each in region.rows
    ]
    return replace(region, rows=rows)


def _spread(array: Vector, size: int, name: str, things: str) -> Vector:
    if array.shape not in ((), (1,), (size,)):
        raise ValueError(f"{name} has shape {array.shape}, but there are {size} {things}")
    if np.isnan(array).any():
        raise ValueError(f"{name} is NaN at index {np.flatnonzero(np.isnan(array))[0]}")
    return np.broadcast_to(array, size).copy()


def _or_infinite(side: Any, infinity: float, name: str) -> Vector:
    array = np.array(side, dtype=object)
    array[np.equal(array, np.array(None))] = infinity
    return numbers(array, name)


def _sides(bounds: Any) -> tuple[Vector, Vector]:
    if hasattr(bounds, "lb"):
        lower, upper = bounds.lb, bounds.ub
    else:
        try:
            pairs = [(low, high) for low, high in bounds]
        except (TypeError, ValueError):
            raise ValueError(
                "bounds must be a scipy.optimize.Bounds, or a pair (lower, upper) for each variable"
            ) from None
        lower, upper = [low for low, _ in pairs], [high for _, high in pairs]
    return _or_infinite(lower, -np.inf, "bounds"), _or_infinite(upper, np.inf, "bounds")


def _is_constraint(value: Any) -> bool:
    return (hasattr(value, "lb") or isinstance(value, dict)) and not hasattr(value, "tocoo")  # a dok_array is a dict


def each_constraint(constraints: Any) -> Sequence[Any]:
    if constraints is None:
        return []
    if _is_constraint(constraints):
        return [constraints]
    if isinstance(constraints, tuple | list) and len(constraints) == 3 and _is_one_triple(*constraints[:2]):
        return [constraints]
    return list(constraints)


def _is_one_triple(first: Any, second: Any) -> bool:
    """Do they begin (A, lb, ub), and not three constraints? A side holds no matrix, and has three numbers only for
    three rows."""
    if _is_constraint(first) or _is_constraint(second):
        return False
    if not isinstance(second, tuple | list) or len(second) != 3:
        return True
    is_one_row = isinstance(first, tuple | list) and not all(np.ndim(each) > 0 for each in first)
    return np.ndim(second[0]) == 0 and not is_one_row


def _rows(constraint: Any, name: str) -> Rows:
    if hasattr(constraint, "A") and hasattr(constraint, "lb"):
        matrix, lower, upper = constraint.A, constraint.lb, constraint.ub
    elif isinstance(constraint, tuple | list) and len(constraint) == 3:
        matrix, lower, upper = constraint
    else:
        raise TypeError(
            f"{name} is a {type(constraint).__name__}, which is no kind of constraint that drmax takes: "
            "give a scipy.optimize.LinearConstraint or NonlinearConstraint, or a tuple (A, lb, ub)"
        )
    (height, width), row, column, value = _entries(matrix, f"the matrix of {name}")
    return Rows(row, column, value, *_row_sides(lower, upper, height, name), width, name=name)


def _nonlinear_rows(constraint: Any, name: str, lower: Vector, upper: Vector, traces: bool) -> Rows:
    near_zero = np.clip(0, lower, upper)
    inside = np.maximum(lower, near_zero - 1) / 2 + np.minimum(upper, near_zero + 1) / 2
    function, no_index = NonlinearRows(constraint, name, inside, traces), np.zeros(0, np.intp)
    sides = _row_sides(constraint.lb, constraint.ub, function.height, name)
    return Rows(no_index, no_index, np.zeros(0), *sides, lower.size, function, name=name)


def _row_sides(lower: Any, upper: Any, height: int, name: str) -> tuple[Vector, Vector]:
    return (
        _spread(_or_infinite(lower, -np.inf, name), height, f"the lower side of {name}", "rows"),
        _spread(_or_infinite(upper, np.inf, name), height, f"the upper side of {name}", "rows"),
    )


def _entries(matrix: Any, name: str) -> tuple[tuple[int, int], NDArray[np.intp], NDArray[np.intp], Vector]:
    if hasattr(matrix, "tocoo"):
        sparse = matrix.reshape((-1, matrix.shape[-1])).tocoo(copy=True)
        sparse.sum_duplicates()
        return sparse.shape, sparse.row.astype(np.intp), sparse.col.astype(np.intp), numbers(sparse.data, name)
    dense = np.atleast_2d(numbers(matrix, name))
    if dense.ndim != 2:
        raise ValueError(f"{name} has shape {dense.shape}, but must have two dimensions")
    row, column = np.nonzero(dense)
    return (dense.shape[0], dense.shape[1]), row, column, dense[row, column]
