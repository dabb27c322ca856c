"""Seeded models of the field, as numbers that each solver gets in the form that suits it."""

from collections.abc import Callable
from dataclasses import dataclass
from math import prod
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pyomo.environ as pyo
import scipy.sparse as sparse
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial.distance import cdist

from drmax.pyomo import facility_location

Array = NDArray[np.float64]
Curve = Literal["cover", "best", "exp", "logit", "hill"]


@dataclass(frozen=True)
class Choice:
    """Maximise the sum of weights[k] * curve(row k of `sizes` times x), for 0 <= x <= upper and costs x <= budgets.

    A cover counts 1 if any of its variables is chosen, and "best" is the largest size among those that are.
    """

    curve: Curve
    sizes: Any  # a sparse matrix
    weights: Array
    costs: Any
    budgets: Array
    upper: float = 1
    whole: bool = True

    @property
    def variables(self) -> int:
        return int(self.sizes.shape[1])

    def write(self, path: Path) -> None:
        """The plain formula."""
        model = pyo.ConcreteModel()
        model.x = pyo.Var(
            range(self.variables), bounds=(0, self.upper), domain=pyo.Integers if self.whole else pyo.Reals
        )
        x = list(model.x.values())
        model.budgets = pyo.ConstraintList()
        for row, budget in zip(entries_of(self.costs), self.budgets, strict=True):
            model.budgets.add(sum(a * x[i] for i, a in row) <= budget)
        if self.curve == "best":
            np.savetxt(path.with_suffix(".csv"), self.sizes.toarray(), "%.17e", ",")
            goal = facility_location(path.with_suffix(".csv"), x)
        elif self.curve == "cover":
            gains = (1 - prod(1 - x[i] for i, _ in row) for row in entries_of(self.sizes))
            goal = sum(w * gain for w, gain in zip(self.weights.tolist(), gains, strict=True))
        else:
            forms = (sum(a * x[i] for i, a in row) for row in entries_of(self.sizes))
            goal = sum(w * value_of(self.curve, z, pyo.exp) for w, z in zip(self.weights.tolist(), forms, strict=True))
        model.goal = pyo.Objective(expr=goal, sense=pyo.maximize)
        model.write(str(path))


def entries_of(matrix: Any) -> list[list[tuple[int, float]]]:
    rows = sparse.lil_array(matrix)
    return [list(zip(columns, values, strict=True)) for columns, values in zip(rows.rows, rows.data, strict=True)]


def value_of(curve: Curve, z: Any, exp: Callable[[Any], Any]) -> Any:
    return 1 - exp(-z) if curve == "exp" else 1 - 1 / (1 + (z if curve == "logit" else z**2))


def _at_most(count: float, curve: Curve, sizes: Any, weights: Array, whole: bool = True) -> Choice:
    sizes = sparse.csr_array(sizes, dtype=float)
    used = np.diff(sizes.indptr) > 0
    return Choice(curve, sizes[used], weights[used], np.ones((1, sizes.shape[1])), np.array([count]), whole=whole)


def _covers(count: int, members: NDArray[np.bool_], weights: Array) -> Choice:
    """Customers with the same sites are one, as a knowing user has them."""
    packed, kind = np.unique(np.packbits(members, axis=1), axis=0, return_inverse=True)
    return _at_most(
        count, "cover", np.unpackbits(packed, axis=1, count=members.shape[1]), np.bincount(kind, weights).astype(float)
    )


def _distances(rng: Generator, customers: int, sites: int) -> Array:
    return np.asarray(cdist(rng.random((customers, 2)), rng.random((sites, 2))))


def covering(rng: Generator, sites: int, customers: int, count: int) -> Choice:
    """Maximal covering in the unit square, with discs that together could hold nine tenths of it."""
    near = _distances(rng, customers, sites) < np.sqrt(0.9 / np.pi / count)
    return _covers(count, near, rng.integers(1, 100, customers).astype(float))


def influence(rng: Generator, people: int, cascades: int, count: int) -> Choice:
    """Independent cascades in a random network with hubs, sampled: a person counts if a seed reaches them."""
    fame = 1 / np.arange(5, people + 5)
    tails, heads = rng.choice(people, (2, 8 * people), p=fame / fame.sum())
    reached_by = np.zeros((cascades * people, people), bool)
    for cascade in range(cascades):
        live = rng.random(len(heads)) * np.bincount(heads)[heads] < 1
        backwards = sparse.csr_array((np.ones(live.sum()), (heads[live], tails[live])), (people, people))
        for person in range(people):
            reached_by[cascade * people + person, breadth_first_order(backwards, person, return_predecessors=False)] = 1
    return _covers(count, reached_by, np.full(len(reached_by), 1 / cascades))


def median(rng: Generator, sites: int, customers: int, count: int) -> Choice:
    distances = _distances(rng, customers, sites)
    return _at_most(count, "best", distances.max(axis=1, keepdims=True) - distances, np.ones(customers))


def capture(rng: Generator, sites: int, customers: int, count: int) -> Choice:
    """The share of a logit market, against the nearest of a tenth as many rivals."""
    lead = _distances(rng, customers, sites + 1 + sites // 10)
    lead = lead[:, sites:].min(axis=1, keepdims=True) - lead[:, :sites]
    return _at_most(count, "logit", np.exp(20 * lead), np.ones(customers))


def sensors(rng: Generator, sites: int, customers: int, count: int, whole: bool = True) -> Choice:
    """The chance of a detection falls with the distance."""
    chances = (0.8 - 4 * _distances(rng, customers, sites)).clip(0)
    return _at_most(count, "exp", -np.log1p(-chances), rng.uniform(1, 10, customers), whole)


def effort(rng: Generator, sites: int, customers: int, count: int) -> Choice:
    """The same with an effort at each site that need not be whole, which makes it concave."""
    return sensors(rng, sites, customers, count, whole=False)


def weapons(rng: Generator, kinds: int, targets: int, supply: int) -> Choice:
    strengths = -np.log1p(-rng.uniform(0.3, 0.9, (targets, kinds)))
    costs = sparse.kron(np.ones((1, targets)), sparse.eye(kinds))
    sizes = sparse.block_diag([sparse.coo_matrix(row) for row in strengths], "csr")
    return Choice("exp", sizes, rng.uniform(20, 100, targets), costs, np.full(kinds, supply), supply)


def media(rng: Generator, channels: int, weeks: int, percent: int) -> Choice:
    """S-shaped returns on each week's spending and what is left of the two before."""
    decays, halves = rng.uniform(0.2, 0.6, channels), rng.uniform(0.5, 1.5, channels)
    stocks = [sum(d**lag * np.eye(weeks, k=-lag) for lag in range(3)) / h for d, h in zip(decays, halves, strict=True)]
    weights = np.outer(halves * rng.uniform(2, 4, channels), rng.uniform(0.8, 1.2, weeks)).ravel()
    budget = np.array([percent / 100 * channels * weeks])
    return Choice(
        "hill",
        sparse.block_diag([sparse.coo_matrix(each) for each in stocks], "csr"),
        weights,
        np.ones((1, len(weights))),
        budget,
        4,
        False,
    )


FAMILIES: dict[str, Callable[..., Choice]] = {
    family.__name__: family for family in (covering, influence, median, capture, sensors, effort, weapons, media)
}


def draw(name: str) -> Choice:
    """From FAMILY-A-B-C-SEED, where the numbers are the family's arguments."""
    family, *numbers, seed = name.split("-")
    return FAMILIES[family](np.random.default_rng(int(seed)), *map(int, numbers))
