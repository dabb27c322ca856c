"""The capacitated model of Medal and Ahanor's paper, with the demand served by each set of facilities in a table."""

from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from models.allocation import Coverage, allocation
from models.capacitated import capacity_of_each
from models.covering import random_coverage
from models.functions.common import Array, maximize_call, save


def served_demand_table(n: int, coverage: Coverage, capacity: float) -> Array:
    """All 2^n maximum flows, as minimum cuts: each facility is cut at its capacity, or at the demand in its reach."""
    sets = np.arange(2**n)
    table = np.zeros(2**n)
    for facilities, demand in coverage.items():
        table += demand * (sets & sum(1 << i for i in facilities) != 0)
    for i in range(n):
        without, with_facility = table.reshape(-1, 2, 2**i).swapaxes(0, 1)
        np.minimum(with_facility, without + capacity, out=with_facility)
    return table


def build(library: Path, data: Path, n: int = 18, budget: float = 4, seed: int = 1) -> pyo.ConcreteModel:
    capacity = float(capacity_of_each(n))
    save(data, served_demand_table(n, random_coverage(n, seed), capacity)[:, None], "value")
    model, available = allocation(n, budget, "contest")
    maximize_call(model, library, "drmax_multilinear", data, available)
    return model
