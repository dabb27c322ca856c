"""Facility defence: harden facilities so that the most demand is expected to stay covered."""

import math
from collections import Counter
from random import Random

import pyomo.environ as pyo

from models.allocation import Coverage, Response, allocation, expected_coverage

DEMAND_POINTS = 150
RADIUS = 0.2


def random_coverage(n: int, seed: int) -> Coverage:
    """Scatters facilities and demand over the unit square, and counts the demand by the facilities in its reach."""
    rng = Random(seed)
    places = [(rng.random(), rng.random()) for _ in range(n + DEMAND_POINTS)]
    facilities, demand = places[:n], places[n:]
    return Counter(tuple(i for i in range(n) if math.dist(facilities[i], point) <= RADIUS) for point in demand)


def covering(n: int, budget: float, seed: int, response: Response = "contest") -> pyo.ConcreteModel:
    model, available = allocation(n, budget, response)
    model.covered = expected_coverage(available, random_coverage(n, seed))
    return model
