"""The best return for each of several budgets."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np

from drmax._arrays import domain, each_constraint
from drmax._display import Summarised, Summary, frame, progress_bar, shown
from drmax._numbers import Vector, numbers
from drmax._optimize import maximize
from drmax._result import Result, Selection
from drmax._run import OF_ONE_SOLVE
from drmax._select import objective_of, select
from drmax._sums import Objective
from drmax._tables import vector_of


@dataclass(frozen=True, eq=False, repr=False)
class Sweep(Sequence[Result], Summarised):
    """A result for each budget, in the order in which they were given."""

    budgets: Vector
    results: list[Result]

    @overload
    def __getitem__(self, index: int) -> Result: ...
    @overload
    def __getitem__(self, index: slice) -> list[Result]: ...
    def __getitem__(self, index: int | slice) -> Result | list[Result]:
        return self.results[index]

    def __len__(self) -> int:
        return len(self.results)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each budget."""
        columns = {name: [getattr(each, name) for each in self] for name in ("fun", "bound", "gap", "status")}
        point = "selected" if all(isinstance(each, Selection) for each in self) else "x"
        return frame(columns | {point: [getattr(each, point) for each in self]}, self.budgets.tolist()).rename_axis(
            "budget"
        )

    def _summary(self) -> Summary:
        rows = ((budget, each.fun, each.bound, each.status) for budget, each in zip(self.budgets, self, strict=True))
        return Summary(list(self[0].notes) if self else []).table(["budget", "objective", "bound", "status"], rows)


def _count_variables(bounds: Any, costs: Any, constraints: Sequence[Any], integrality: Any, x0: Any) -> int:
    """As `maximize` will, so that a wrong length is never blamed on the row of the budget."""
    if hasattr(bounds, "lb") and np.size(bounds.lb) == np.size(bounds.ub) == 1 and np.ndim(costs) > 0:
        return int(np.size(costs))  # one bound stands for all
    return domain(bounds, [each for each in constraints if not hasattr(each, "fun")], integrality, x0).lower.size


def sweep(
    objective: Objective | Callable[..., Any],
    budgets: Iterable[float],
    *,
    costs: Any = None,
    bounds: Any = None,
    items: Iterable[Hashable] | None = None,
    progress: bool = True,
    **arguments: Any,
) -> Sweep:
    """Solves for each budget, from the smallest up, and starts each from the best point of the one before.

    Args:
        objective: as for `select`; or with `bounds`, as for `maximize`, where `jac` is "trace" by default.
        budgets: the most that may be spent.
        costs: of one unit of each item or variable; 1 by default.
        bounds: of continuous amounts, as for `maximize`. Without them, items are chosen.
        items: as for `select`.
        progress: whether to show a bar.
        **arguments: further ones of `select` or `maximize`. A limit holds for each budget.

    After Ctrl-C the result has the budgets that were begun.
    """
    limits = numbers(list(budgets), "budgets")
    if limits.ndim != 1 or not np.isfinite(limits).all():
        raise ValueError("budgets must be a list of finite numbers")
    if named := arguments.keys() & OF_ONE_SOLVE:
        raise ValueError(f"a sweep takes many solves, which cannot share one {named.pop()}; leave it out")
    start = arguments.pop("x0", None)
    solve: Callable[[float, Any], Result]
    if bounds is None:
        chosen = objective_of(objective, items)

        def solve(budget: float, x0: Any) -> Result:
            return select(chosen, budget=budget, costs=costs, x0=x0, **arguments)
    else:
        bounds = list(bounds) if isinstance(bounds, Iterator) else bounds  # they are read many times
        others = each_constraint(arguments.pop("constraints", ()))
        if isinstance(objective, Objective):
            labels = objective.items
        else:
            labels = range(_count_variables(bounds, costs, others, arguments.get("integrality"), start))
        prices = vector_of(1 if costs is None else costs, labels, "costs", least=0)
        arguments.setdefault("jac", "trace")

        def solve(budget: float, x0: Any) -> Result:
            return maximize(objective, bounds, [*others, (prices, -np.inf, budget)], x0=x0, **arguments)

    results: dict[int, Result] = {}
    with progress_bar(progress, total=limits.size, unit="budget") as show:
        try:
            for k in np.argsort(limits, kind="stable").tolist():
                result = results[k] = solve(float(limits[k]), start)
                start = start if result.x is None else result.x
                show(len(results), f"{shown(result.fun)} for {shown(limits[k])}")
                if result.status == "interrupted":
                    break
        except KeyboardInterrupt:
            pass
    return Sweep(limits[sorted(results)], [results[k] for k in sorted(results)])
