"""select: from its arguments to the problem of choosing items."""

import difflib
import inspect
import numbers
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from drmax._arrays import dense_row, domain, each_constraint, with_nodes
from drmax._function import Function
from drmax._graph import Graph, Nodes
from drmax._models import FormulaModel
from drmax._numbers import Vector
from drmax._ranking import Choice, ranked
from drmax._result import Selection
from drmax._run import OF_ONE_SOLVE, Callback
from drmax._sums import Objective
from drmax._tables import amounts_of, by_label, places_of, vector_of

Score = Callable[[frozenset[Any]], float]


class _SetFunction(Objective):
    """A plain function of a frozenset. It is called once for each set."""

    def __init__(self, score: Score, items: Iterable[Hashable]) -> None:
        super().__init__(list(items))
        self._score = score
        self._known: dict[bytes, Any] = {}

    def _value(self, x: Vector) -> Any:
        chosen = np.flatnonzero(x)
        if (key := chosen.astype(np.int32).tobytes()) not in self._known:
            self._known[key] = self._score(frozenset(self.items[k] for k in chosen.tolist()))
        return self._known[key]

    def _write(self, graph: Graph, x: Nodes) -> int:
        if (graph.upper > 1).any():
            raise ValueError(
                "a function of a set takes each item at most once; for counts, use maximize with jac=False"
            )
        return graph.call("add_call", (Function(self._value, False, ()),), x.tolist())


def objective_of(objective: Objective | Score, items: Iterable[Hashable] | None) -> Objective:
    if isinstance(objective, Objective):
        if items is not None:
            raise ValueError("items is for a function of a set; an objective from data has the labels of its data")
        return objective
    if not callable(objective):
        raise TypeError(
            f"the objective is a {type(objective).__name__}; wrap data in one of drmax.objectives, such as "
            "FacilityLocation, or give a function of a set"
        )
    if items is None or not (items := list(items)):
        raise ValueError("a function of a set needs items=, the list to choose from")
    return _SetFunction(objective, items)


def _whole(value: Any, name: str, least: int) -> int:
    if (
        not isinstance(value, numbers.Real)
        or isinstance(value, bool)
        or not (least <= float(value) < np.inf and float(value) % 1 == 0)
    ):
        raise ValueError(f"{name} is {value!r}, but must be a whole number from {least} up")
    return int(float(value))


def _labels(given: Any, objective: Objective, name: str) -> list[int]:
    is_one = isinstance(given, str) or not isinstance(given, Iterable)
    labels = [given] if is_one else list(given)
    if labels and all(isinstance(each, bool | np.bool_) for each in labels):  # a mask, though True equals the label 1
        mask: list[int] = np.flatnonzero(vector_of(1 * np.array(given), objective.items, name)).tolist()
        return places_of(given.index[mask], objective.items, name) if hasattr(given, "reindex") else mask
    return places_of(labels, objective.items, name)


def _refuse_misspelt(options: Iterable[str]) -> None:
    """The solver would only look among its own options for what was meant."""
    for name in options:
        if meant := difflib.get_close_matches(name, inspect.signature(select).parameters, 1, cutoff=0.8):
            raise ValueError(f"select has no argument {name}. Did you mean {meant[0]}?")


def select(
    objective: Objective | Score,
    count: int | None = None,
    *,
    budget: float | None = None,
    costs: Any = None,
    target: float | None = None,
    items: Iterable[Hashable] | None = None,
    constraints: Any = (),
    include: Any = (),
    exclude: Any = (),
    repeats: Any = False,
    solutions: int = 1,
    x0: Any = None,
    callback: Callback | None = None,
    **options: Any,
) -> Selection:
    """Finds the best choice of items, and a bound that certifies it.

    Args:
        objective: one of `drmax.objectives`, or a submodular function of a frozenset of `items`.
        count: exactly so many are chosen.
        budget: the most that they may cost.
        costs: a number for each item, in order or by label. Each costs 1 by default.
        target: the least cost is sought at which the objective reaches this value.
        items: what a function of a set chooses from.
        constraints: on the amounts of the items, as for `maximize`.
        include: items that must be chosen.
        exclude: items that must not be.
        repeats: True if an item may be chosen many times; or the most times, for all or for each.
        solutions: so many of the best choices are listed in the result's `solutions`.
        x0: where to start: a set of items, a list of items that are strings, or an amount of each item.
        callback: as for `maximize`.
        **options: as for `maximize`.
    """
    _refuse_misspelt(options)
    objective = objective_of(objective, items)
    labels, n = objective.items, len(objective.items)
    if costs is not None and budget is None and target is None:
        raise ValueError("costs needs a budget or a target")
    if _whole(solutions, "solutions", 1) > 1 and (named := options.keys() & OF_ONE_SOLVE):
        raise ValueError(f"solutions takes many solves, which cannot share one {named.pop()}; leave out one of the two")
    prices = vector_of(1 if costs is None else costs, labels, "costs", least=0)
    rows, most = [], np.full(n, np.inf)
    if count is not None:
        most[:] = count = _whole(count, "count", 0)
        if count < (fewest := objective._fewest_items):
            raise ValueError(
                f"count is {count}, but the design has {fewest} columns, and fewer rows cannot estimate them all; "
                f"choose at least {fewest}, drop a column, or give a ridge"
            )
        rows.append(dense_row(np.ones(n), count, count, "count"))
    if budget is not None:
        rows.append(dense_row(prices, -np.inf, budget, "budget"))
        most = np.minimum(
            most, np.floor(np.divide(budget * (1 + 1e-9), prices, out=most.copy(), where=prices > 0)).clip(1)
        )
    if isinstance(repeats, bool | np.bool_):
        upper = most if repeats else np.ones(n)
    else:
        upper = vector_of(repeats, labels, "repeats", least=0)
    if np.isinf(upper).any():
        raise ValueError("repeats=True needs a count, or a budget and positive costs; or give the most repeats")
    lower = np.zeros(n)
    lower[_labels(include, objective, "include")] = 1
    upper[_labels(exclude, objective, "exclude")] = 0

    start = None if x0 is None else amounts_of(x0, labels, "x0")
    given = [by_label(each, labels) for each in each_constraint(constraints)]
    users = domain(np.column_stack([lower, upper]), given, 1, start, traces=True)
    graph = Graph(users.lower, users.upper, users.integer)
    region = with_nodes(replace(users, rows=[*users.rows, *rows]), graph)
    root = objective._write(graph, graph.variables)
    if target is not None:
        region.rows.append(replace(dense_row(np.zeros(n), target, np.inf, "target"), nodes=[root]))
        root = graph.total(prices, graph.variables)
    model = FormulaModel(graph, root, region, target is not None, objective)
    best = ranked(Choice(objective, prices, model, users, callback, options), solutions, has_count=count is not None)
    if best.status != "infeasible":
        return best
    causes = [best.message]
    if budget is not None and prices @ lower > budget:
        causes.append(f"The items in include cost {prices @ lower:g}, but the budget is {budget:g}.")
    if count is not None and lower.sum() > count:
        causes.append(f"There are {lower.sum():g} items in include, but count is {count}.")
    if target is not None and (everything := objective(upper)) < target:
        causes.append(f"Even all the items that may be chosen give only {everything:g}; the target is {target:g}.")
    return replace(best, message="\n".join(causes))
