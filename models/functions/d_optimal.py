"""D-optimal design: choose the experiments that leave the smallest confidence region for a linear model."""

import json
from pathlib import Path

import numpy as np
import pyomo.environ as pyo

from models.functions.common import Array, maximize_call, save, selection

PARAMETERS = 5
RIDGE = 1e-3


def random_experiments(n: int, seed: int) -> Array:
    return np.random.default_rng(seed).normal(size=(n, PARAMETERS))


def design(
    library: Path, data: Path, experiments: Array, budget: float, ridge: float, binary: bool
) -> pyo.ConcreteModel:
    save(data, experiments, "parameter")
    model = selection(len(experiments), budget, binary)
    maximize_call(model, library, "drmax_log_det", data, [ridge, *model.x.values()])
    return model


def build(library: Path, data: Path, n: int = 20, budget: float = 6, seed: int = 1) -> pyo.ConcreteModel:
    """Each of n experiments is run once or not at all."""
    return design(library, data, random_experiments(n, seed), budget, RIDGE, binary=True)


def from_file(library: Path, data: Path, source: Path) -> pyo.ConcreteModel:
    """Continuous weights, for a JSON file with the keys `vectors`, `budget` and `ridge`."""
    given = json.loads(source.read_bytes())
    return design(library, data, np.array(given["vectors"], float), given["budget"], given["ridge"], binary=False)
