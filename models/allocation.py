"""What the covering and influence models share: a budget buys each of n sites a chance of being active."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, Literal

import pyomo.environ as pyo

# How x_i becomes the chance g(x_i). "lifted" is the contest function with a variable for each g(x_i), which
# helps general solvers.
Response = Literal["contest", "identity", "lifted"]

# For each group of sites, the weight of what is gained as soon as one of them is active.
Coverage = Counter[tuple[int, ...]]


def allocation(n: int, budget: float, response: Response) -> tuple[pyo.ConcreteModel, list[Any]]:
    """A model with x in [0, 1]^n and the budget row, and the chances g(x_i)."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(n), bounds=(0, 1))
    model.budget = pyo.Constraint(expr=sum(model.x.values()) <= budget)
    if response == "identity":
        return model, list(model.x.values())
    attack = budget / n
    contest = [x / (x + attack) for x in model.x.values()]
    if response == "contest":
        return model, contest
    model.chance = pyo.Var(range(n), bounds=(0, 1 / (1 + attack)))
    model.contest = pyo.Constraint(range(n), rule=lambda m, i: m.chance[i] == contest[i])
    return model, list(model.chance.values())


def expected_coverage(chance: Sequence[Any], coverage: Coverage) -> pyo.Objective:
    """The expectation in closed form, with a term for each group."""
    terms = (weight * (1 - math.prod(1 - chance[i] for i in group)) for group, weight in coverage.items() if group)
    return pyo.Objective(expr=sum(terms), sense=pyo.maximize)


def expected_over_subsets(chance: Sequence[Any], value: Callable[[set[int]], float]) -> pyo.Objective:
    """The expectation of any set function, with a term for each of the 2^n sets of active sites."""
    sites = range(len(chance))
    subsets = ({i for i in sites if bits >> i & 1} for bits in range(2 ** len(chance)))
    outcomes = [(1 - p, p) for p in chance]
    terms = (value(active) * math.prod(outcomes[i][i in active] for i in sites) for active in subsets)
    return pyo.Objective(expr=sum(terms), sense=pyo.maximize)
