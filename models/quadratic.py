"""A non-decreasing, non-concave quadratic over packing rows."""

from itertools import combinations_with_replacement
from random import Random

import pyomo.environ as pyo


def quadratic(n: int, rows: int, seed: int) -> pyo.ConcreteModel:
    """max h'x + x'Hx/2 with Ax <= 1 and 0 <= x <= 1. H lies in [-1, 0], A in [0, 1], and h = -H1."""
    rng = Random(seed)
    sites = range(n)
    hessian = {}
    for i, j in combinations_with_replacement(sites, 2):
        hessian[i, j] = hessian[j, i] = -rng.random()

    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(sites, bounds=(0, 1))
    model.packing = pyo.Constraint(range(rows), rule=lambda _, k: sum(rng.random() * x[i] for i in sites) <= 1)
    linear = sum(-sum(hessian[i, j] for j in sites) * x[i] for i in sites)
    squares = sum(hessian[i, i] / 2 * x[i] ** 2 for i in sites)
    products = sum(hessian[i, j] * x[i] * x[j] for i in sites for j in range(i))
    model.gain = pyo.Objective(expr=linear + squares + products, sense=pyo.maximize)
    return model
