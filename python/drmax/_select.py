"""The best choice of items."""

import functools
import heapq
import itertools
import numbers
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from drmax._arrays import Domain, dense_row, domain, each_constraint, with_nodes
from drmax._function import Function
from drmax._graph import Graph, Nodes
from drmax._models import FormulaModel
from drmax._numbers import Vector
from drmax._result import Result, Selection
from drmax._run import OF_ONE_SOLVE, Callback, run
from drmax._sums import Objective
from drmax._tables import by_label, places_of, vector_of
from drmax._trace_check import checked
from drmax.objectives import AOptimal, DOptimal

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


@dataclass(frozen=True)
class _Choice:
    """The problem, but for the bounds that part it up."""

    objective: Objective
    costs: Vector
    model: FormulaModel
    given: Domain  # with the functions of its rows
    callback: Callback | None
    options: dict[str, Any]

    def solve(self, region: Domain, **limits: Any) -> Selection:
        result = run(replace(self.model, domain=region), self.callback, **self.options | limits)
        result = checked(result, [], self.given, self.options)
        x, items = result.x, self.objective.items
        if x is None:
            return _selection(result, selected=[], gains=np.zeros(0), value=None, cost=None)
        chosen = np.repeat(np.arange(x.size), x.astype(int)).tolist()
        value = self.objective(x)
        without = functools.cache(lambda k: self.objective(x - (np.arange(x.size) == k)))
        gains = np.array([value - without(k) for k in chosen])
        value = value if self.model.minimize else result.fun
        return _selection(
            result, selected=[items[k] for k in chosen], gains=gains, value=value, cost=float(self.costs @ x)
        )


def _selection(result: Result, **more: Any) -> Selection:
    return Selection(**{each.name: getattr(result, each.name) for each in fields(Result)}, **more)


def _others(region: Domain, x: Vector, has_count: bool) -> Iterator[Domain]:
    """Lawler's parts of the region without x: by the first item that has less than in x, or else has more."""
    lower = region.lower.copy()
    for k in np.flatnonzero(x > lower):
        upper = region.upper.copy()
        upper[k] = x[k] - 1
        yield replace(region, lower=lower.copy(), upper=upper, start=None)
        lower[k] = x[k]
    if not has_count:
        yield replace(
            region,
            lower=lower,
            start=None,
            rows=[*region.rows, dense_row(np.ones(x.size), x.sum() + 1, np.inf, "more")],
        )


def _with_bound(choice: Selection, bound: float) -> Selection:
    gap = abs(bound - choice.fun) / abs(choice.fun) if choice.fun else choice.gap
    return replace(choice, bound=bound, gap=gap, message=f"optimal solution; objective {choice.fun}\nbound {bound}")


def _in_order(ranking: list[Selection], sign: int) -> Selection:
    """A later choice may be better, within the gap. The last bound covers all that are not listed."""
    losses = [sign * (each.fun or 0.0) for each in ranking]
    if losses != sorted(losses):
        rest = sign * (ranking[-1].bound or 0.0)
        ranking = [_with_bound(ranking[k], sign * min(losses[k], rest)) for k in np.argsort(losses).tolist()]
    return replace(ranking[0], runners_up=ranking[1:])


def _ranked(choice: _Choice, wanted: int, has_count: bool) -> Selection:
    """The time limit is for all solves together. One that stays open ends the list, and counts in the last bound."""
    limit, sign = choice.options.get("timelim"), 1 if choice.model.minimize else -1
    deadline = time.monotonic() + (np.inf if limit is None else float(limit))
    ranking, ticket = [choice.solve(choice.model.domain)], itertools.count()
    region = choice.model.domain
    waiting: list[tuple[float, int, Selection, Domain]] = []
    while len(ranking) < wanted and ranking[-1].success and (x := ranking[-1].x) is not None:
        for part in _others(region, x, has_count):
            if isinstance(choice.objective, DOptimal | AOptimal) and choice.objective(part.upper) == -np.inf:
                continue  # even all of its runs together are singular
            found = choice.solve(part, timelim=None if limit is None else max(0.0, deadline - time.monotonic()))
            if found.success and found.fun is not None:
                heapq.heappush(waiting, (sign * found.fun, next(ticket), found, part))
            elif found.status != "infeasible":
                note = f"The list of solutions ends early, with the status {found.status}."
                first = _in_order(ranking, sign)
                return replace(first, notes=[*first.notes, note], message=f"{first.message}\n{note}")
        if not waiting:
            break
        bound = sign * min(sign * (each.bound or 0.0) for _, _, each, _ in waiting)
        _, _, best, region = heapq.heappop(waiting)
        ranking.append(_with_bound(best, bound))
    return _in_order(ranking, sign)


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
        x0: an amount of each item, to start from.
        callback: as for `maximize`.
        **options: as for `maximize`.
    """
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

    start = None if x0 is None else vector_of(x0, labels, "x0")
    given = [by_label(each, labels) for each in each_constraint(constraints)]
    users = domain(np.column_stack([lower, upper]), given, 1, start, traces=True)
    graph = Graph(users.lower, users.upper, users.integer)
    region = with_nodes(replace(users, rows=[*users.rows, *rows]), graph)
    root = objective._write(graph, graph.variables)
    if target is not None:
        region.rows.append(replace(dense_row(np.zeros(n), target, np.inf, "target"), nodes=[root]))
        root = graph.total(prices, graph.variables)
    model = FormulaModel(graph, root, region, target is not None, objective)
    return _ranked(_Choice(objective, prices, model, users, callback, options), solutions, has_count=count is not None)
