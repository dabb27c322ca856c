"""SciPy's NonlinearConstraint: a user's rows and their Jacobian, checked at every call."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from drmax._graph import Graph
from drmax._numbers import Vector, numbers
from drmax._trace import traced


class NonlinearRows:
    """The solver asks for one row at a time, so the answer for the latest point is kept."""

    def __init__(self, constraint: Any, name: str, inside: Vector, traces: bool) -> None:
        self.is_traced = not callable(constraint.jac)
        if self.is_traced and not traces and constraint.jac != "trace":
            raise TypeError(
                f"{name} has jac={constraint.jac!r}: a bound needs an exact Jacobian, which differences do not give. "
                'Pass a function as its jac, or jac="trace"'
            )
        self.fun: Callable[[Vector], Any] = constraint.fun
        self.jac: Callable[[Vector], Any] = constraint.jac
        self.name = name
        self.height = self.values(inside).size
        self._latest: tuple[bytes, Vector, Vector] | None = None

    def nodes(self, graph: Graph) -> list[int]:
        if self.is_traced:
            return traced(self.fun, graph, self.name)
        return [graph.call("add_call", (partial(self, row),), graph.variables.tolist()) for row in range(self.height)]

    def values(self, x: Vector) -> Vector:
        return numbers(self.fun(x.copy()), f"the value of {self.name}").flatten()

    def __call__(self, row: int, x: Vector) -> tuple[float, Vector]:
        latest = self._latest
        if latest is None or latest[0] != x.tobytes():
            values, matrix = self.values(x), self.jac(x.copy())
            dense = matrix.toarray() if hasattr(matrix, "toarray") else matrix
            jacobian = np.array(numbers(dense, f"the Jacobian of {self.name}"), order="C", ndmin=2)
            if values.size != self.height or jacobian.shape != (self.height, x.size):
                raise ValueError(
                    f"{self.name} gave {values.size} values and a Jacobian of shape {jacobian.shape}, "
                    f"but must give {self.height} and {(self.height, x.size)}"
                )
            latest = self._latest = x.tobytes(), values, jacobian
        return float(latest[1][row]), latest[2][row]
