"""Solves a choice of items, and lists its best solutions in order by Lawler's method."""

import functools
import heapq
import itertools
import time
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from drmax._arrays import Domain, dense_row
from drmax._models import FormulaModel
from drmax._numbers import Vector
from drmax._result import Result, Selection
from drmax._run import Callback, run
from drmax._sums import Objective
from drmax._trace_check import checked
from drmax.objectives import AOptimal, DOptimal


@dataclass(frozen=True)
class Choice:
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


def ranked(choice: Choice, wanted: int, has_count: bool) -> Selection:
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
