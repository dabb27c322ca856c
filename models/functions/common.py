"""What the models share: a budget over n variables, and a call of the library."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

Array = NDArray[np.float64]


def selection(n: int, budget: float, binary: bool = False) -> pyo.ConcreteModel:
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(n), domain=pyo.Binary if binary else pyo.UnitInterval)
    model.budget = pyo.Constraint(expr=sum(model.x.values()) <= budget)
    return model


def maximize_call(model: pyo.ConcreteModel, library: Path, name: str, data: Path, arguments: Iterable[Any]) -> None:
    model.function = pyo.ExternalFunction(library=str(library.resolve()), function=name)
    model.objective = pyo.Objective(expr=model.function(str(data.resolve()), *arguments), sense=pyo.maximize)


def save(data: Path, numbers: Array, column: str) -> None:
    """Writes all 17 digits, under a header such as `site 1,site 2`."""
    header = ",".join(f"{column} {j + 1}" for j in range(numbers.shape[1]))
    np.savetxt(data, numbers, fmt="%.17g", delimiter=",", header=header, comments="")
