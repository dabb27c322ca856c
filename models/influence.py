"""Influence maximisation: spend on the nodes of a network so that a cascade is expected to reach the most."""

from collections import Counter
from random import Random

import networkx as nx
import pyomo.environ as pyo

from models.allocation import Coverage, Response, allocation, expected_coverage, expected_over_subsets

SCENARIOS = 5


def random_cascades(n: int, seed: int, live: float) -> Coverage:
    """Draws 2n + 1 arcs and the scenarios in which each is live, and counts the nodes by the seeds that reach them."""
    rng = Random(seed)
    arcs = list(nx.gnm_random_graph(n, 2 * n + 1, seed=rng, directed=True).edges)
    reached_from: Coverage = Counter()
    for _ in range(SCENARIOS):
        scenario = nx.empty_graph(n, create_using=nx.DiGraph)
        scenario.add_edges_from(arc for arc in arcs if rng.random() < live)
        reached_from.update(tuple(sorted({node, *nx.ancestors(scenario, node)})) for node in scenario)
    return reached_from


def influence(n: int, budget: float, seed: int, response: Response = "contest", live: float = 0.2) -> pyo.ConcreteModel:
    """As the paper prints it: a sum over all sets of seeds."""
    model, seeded = allocation(n, budget, response)
    cascades = random_cascades(n, seed, live)
    model.reached = expected_over_subsets(
        seeded, lambda seeds: sum(count for sources, count in cascades.items() if not seeds.isdisjoint(sources))
    )
    return model


def spread(n: int, budget: float, seed: int, response: Response = "contest", live: float = 0.2) -> pyo.ConcreteModel:
    """The same function in closed form, which serves any n."""
    model, seeded = allocation(n, budget, response)
    model.reached = expected_coverage(seeded, random_cascades(n, seed, live))
    return model
