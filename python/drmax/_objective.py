"""A user's function and gradient, checked at every call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from drmax._numbers import Vector, numbers


@dataclass(frozen=True)
class Objective:
    fun: Callable[..., Any]
    jac: Callable[..., Any] | bool
    args: Any  # as in SciPy, what is not a tuple is the one further argument

    def __post_init__(self) -> None:
        if not callable(self.fun):
            raise TypeError(f"fun is a {type(self.fun).__name__}, not a function; drmax.solve takes an .nl file")
        if self.jac is not True and not callable(self.jac):
            raise ValueError(
                f"jac={self.jac!r}: a bound needs exact gradients, which differences do not give. "
                "Let fun return (value, gradient) with jac=True, or pass a function as jac"
            )

    def __call__(self, x: Vector) -> tuple[float, Vector]:
        """The value and the gradient at x, which the user's functions are free to change or keep."""
        args = self.args if isinstance(self.args, tuple) else (self.args,)
        if callable(self.jac):
            value, gradient = self.fun(x.copy(), *args), self.jac(x, *args)
        else:
            answer = self.fun(x, *args)
            if not isinstance(answer, tuple | list) or len(answer) != 2:
                raise ValueError(
                    f"fun returned a {type(answer).__name__}, but with jac=True it must return (value, gradient); "
                    "or pass a function as jac"
                )
            value, gradient = answer
        return _scalar(value), _gradient(gradient, x.size)


def _scalar(value: Any) -> float:
    if isinstance(value, float):
        return value
    array = numbers(value, "the value of fun")
    if array.size != 1:
        raise ValueError(f"the value of fun has shape {array.shape}, but must be one number")
    return array.item()


def _gradient(gradient: Any, n: int) -> Vector:
    array = numbers(gradient, "the gradient")
    if array.shape != (n,) and not (array.size == n == 1):
        raise ValueError(f"the gradient has shape {array.shape}, but must have shape ({n},)")
    return np.ascontiguousarray(array).reshape(n)
