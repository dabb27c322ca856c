"""The generators by name: FAMILY-N-BUDGET-SEED, such as cover-9-3-1. For quad, the budget is the number of rows."""

import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pyomo.environ as pyo

from models.capacitated import capacitated
from models.covering import covering
from models.influence import influence, spread
from models.quadratic import quadratic

WITH_CONTEST: dict[str, Callable[..., pyo.ConcreteModel]] = {
    "cover": covering,
    "cap": capacitated,
    "inf": influence,
    "spread": spread,
    "viral": partial(spread, live=0.5),
}
FAMILIES: dict[str, Callable[..., pyo.ConcreteModel]] = {
    **WITH_CONTEST,
    **{f"{family}_id": partial(generator, response="identity") for family, generator in WITH_CONTEST.items()},
    "quad": quadratic,
}
MOST_SITES_OVER_SUBSETS = 18


class Setting(NamedTuple):
    family: str
    n: int
    budget: int
    seed: int

    @classmethod
    def parse(cls, name: str) -> "Setting":
        match = re.fullmatch(r"(\w+)-([1-9]\d*)-([1-9]\d*)-(\d+)", name)
        if not match or match[1] not in FAMILIES:
            raise ValueError(
                f"{name!r} names no model: write FAMILY-N-BUDGET-SEED, such as cover-9-3-1, with N and BUDGET "
                f"at least 1 and a family from {', '.join(FAMILIES)}"
            )
        setting = cls(match[1], *map(int, match.groups()[1:]))
        if setting.family.removesuffix("_id") in ("cap", "inf") and setting.n > MOST_SITES_OVER_SUBSETS:
            raise ValueError(
                f"{name} would have 2^{setting.n} terms: keep N to {MOST_SITES_OVER_SUBSETS}, or use cover or spread"
            )
        return setting

    def __str__(self) -> str:
        return "-".join(map(str, self))

    def build(self) -> pyo.ConcreteModel:
        return FAMILIES[self.family](self.n, self.budget, self.seed)

    def build_lifted(self) -> pyo.ConcreteModel:
        """The same model with a variable for each g(x_i). Only the families of WITH_CONTEST have one."""
        return WITH_CONTEST[self.family](self.n, self.budget, self.seed, response="lifted")
