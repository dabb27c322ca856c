"""Facility defence with capacities: what the surviving facilities can serve is a maximum flow."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np
import pyomo.environ as pyo
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_flow

from models.allocation import Coverage, Response, allocation, expected_over_subsets
from models.covering import DEMAND_POINTS, random_coverage

SPARE_CAPACITY = Fraction(1, 10)  # the paper's alpha


def capacity_of_each(n: int) -> Fraction:
    return DEMAND_POINTS / ((1 - SPARE_CAPACITY) * n)


def served_demand(n: int, coverage: Coverage, capacity: Fraction) -> Callable[[set[int]], float]:
    """f(S): the flow from a source through the facilities in S and the demand in their reach to a sink."""
    unit = capacity.denominator  # SciPy's flows are whole numbers
    source, sink = n + len(coverage), n + len(coverage) + 1
    arcs = np.zeros((sink + 1, sink + 1), dtype=np.int32)
    for node, (facilities, demand) in enumerate(coverage.items(), start=n):
        arcs[list(facilities), node] = arcs[node, sink] = demand * unit

    def served(available: set[int]) -> float:
        arcs[source, :n] = [capacity.numerator * (i in available) for i in range(n)]
        return int(maximum_flow(csr_array(arcs), source, sink).flow_value) / unit

    return served


def capacitated(n: int, budget: float, seed: int, response: Response = "contest") -> pyo.ConcreteModel:
    model, available = allocation(n, budget, response)
    model.served = expected_over_subsets(available, served_demand(n, random_coverage(n, seed), capacity_of_each(n)))
    return model
