"""SciPy's NonlinearConstraint: a user's rows and their Jacobian, checked at every call."""

from collections.abc import Callable
from typing import Any

import numpy as np

from drmax._numbers import Vector, numbers


class NonlinearRows:
    """The solver asks for one row at a time, so the answer for the latest point is kept."""

    def __init__(self, constraint: Any, name: str, inside: Vector) -> None:
        if not callable(constraint.jac):
            raise TypeError(
                f"{name} has jac={constraint.jac!r}: a bound needs an exact Jacobian, which differences do not give. "
                "Pass a function as its jac"
            )
        self.fun: Callable[[Vector], Any] = constraint.fun
        self.jac: Callable[[Vector], Any] = constraint.jac
        self.name = name
        self.height = self._values(inside).size
        self._latest: tuple[bytes, Vector, Vector] | None = None

    def _values(self, x: Vector) -> Vector:
        return numbers(self.fun(x.copy()), f"the value of {self.name}").flatten()

    def __call__(self, row: int, x: Vector) -> tuple[float, Vector]:
        latest = self._latest
        if latest is None or latest[0] != x.tobytes():
            values, matrix = self._values(x), self.jac(x.copy())
            dense = matrix.toarray() if hasattr(matrix, "toarray") else matrix
            jacobian = np.array(numbers(dense, f"the Jacobian of {self.name}"), order="C", ndmin=2)
            if values.size != self.height or jacobian.shape != (self.height, x.size):
                raise ValueError(
                    f"{self.name} gave {values.size} values and a Jacobian of shape {jacobian.shape}, "
                    f"but must give {self.height} and {(self.height, x.size)}"
                )
            latest = self._latest = x.tobytes(), values, jacobian
        return float(latest[1][row]), latest[2][row]
