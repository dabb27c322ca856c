"""A maximum cut, which is not in the paper. Unlike its families, it needs a large tree."""

from itertools import combinations
from random import Random

import pyomo.environ as pyo


def maximum_cut(n: int, seed: int) -> pyo.ConcreteModel:
    """The expected cut of a random graph with half of all edges, if node i is on one side with the chance x_i."""
    rng = Random(seed)
    edges = [edge for edge in combinations(range(n), 2) if rng.random() < 0.5]
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(n), bounds=(0, 1))
    model.cut = pyo.Objective(expr=sum(x[i] + x[j] - 2 * x[i] * x[j] for i, j in edges), sense=pyo.maximize)
    return model
