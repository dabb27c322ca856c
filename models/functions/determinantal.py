"""A determinantal point process: choose items that are good and unlike each other."""

from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from models.functions.common import Array, maximize_call, save, selection

LIKENESS = 0.3  # the distance within which two items count as alike


def random_kernel(n: int, seed: int) -> Array:
    """L_ij is the quality of i, times that of j, times the likeness of their places in the unit square."""
    rng = np.random.default_rng(seed)
    places, quality = rng.random((n, 2)), rng.uniform(1, 2.5, n)
    distances: Array = np.linalg.norm(places[:, None] - places, axis=2)
    return np.outer(quality, quality) * np.exp(-((distances / LIKENESS) ** 2))


def build(library: Path, data: Path, n: int = 15, budget: float = 5, seed: int = 1) -> pyo.ConcreteModel:
    save(data, random_kernel(n, seed), "item")
    model = selection(n, budget)
    maximize_call(model, library, "drmax_softmax", data, model.x.values())
    return model
