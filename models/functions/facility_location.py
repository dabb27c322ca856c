"""Facility location: open the sites that give the most, if each client turns to the open site that suits it best."""

from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from models.functions.common import Array, maximize_call, save, selection

CLIENTS = 100
REACH = 0.25  # the distance over which a site's benefit falls by the factor e
COVERING_RADIUS = 5000


def random_benefits(n: int, seed: int) -> Array:
    """Scatters n sites and the clients over the unit square."""
    rng = np.random.default_rng(seed)
    sites, clients = rng.random((n, 2)), rng.random((CLIENTS, 1, 2))
    distances: Array = np.linalg.norm(clients - sites, axis=2)
    return np.exp(-distances / REACH) * rng.integers(1, 10, (CLIENTS, 1))


def location(library: Path, data: Path, benefits: Array, budget: float, binary: bool) -> pyo.ConcreteModel:
    save(data, benefits, "site")
    model = selection(benefits.shape[1], budget, binary)
    maximize_call(model, library, "drmax_facility_location", data, model.x.values())
    return model


def build(
    library: Path, data: Path, n: int = 20, budget: float = 4, seed: int = 1, binary: bool = True
) -> pyo.ConcreteModel:
    """Without `binary`, x is a site's chance of being open. For a whole budget, the optimum is the same."""
    return location(library, data, random_benefits(n, seed), budget, binary)


def from_file(library: Path, data: Path, source: Path, budget: float = 4) -> pyo.ConcreteModel:
    """Maximal covering, for a CSV file with a header and rows of a name, a population and the distance to each site."""
    numbers = np.genfromtxt(source, delimiter=",", skip_header=1)[:, 1:]
    return location(library, data, numbers[:, :1] * (numbers[:, 1:] <= COVERING_RADIUS), budget, binary=True)
