"""A user's function and gradient, checked at every call."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drmax._numbers import Vector, numbers


@dataclass(frozen=True)
class Function:
    fun: Callable[..., Any]
    jac: Callable[..., Any] | bool
    args: Any  # as in SciPy, what is not a tuple is the one further argument
    columns: NDArray[np.intp] | None = None  # the variables of a summand

    def __post_init__(self) -> None:
        if not callable(self.fun):
            raise TypeError(f"fun is a {type(self.fun).__name__}, not a function; drmax.solve takes an .nl file")
        if not isinstance(self.jac, bool) and not callable(self.jac):
            raise ValueError(
                f"jac={self.jac!r}: a bound needs exact gradients, which differences do not give. "
                'Let fun return (value, gradient) with jac=True, pass a function as jac, say jac="trace", '
                "or say jac=False to have bounds from values alone"
            )

    @property
    def places(self) -> NDArray[np.intp] | slice:
        return slice(None) if self.columns is None else self.columns

    @property
    def _arguments(self) -> tuple[Any, ...]:
        return self.args if isinstance(self.args, tuple) else (self.args,)

    def at(self, x: Any) -> Any:
        """What fun returns, when all variables are at x."""
        return self.fun(x[self.places].copy(), *self._arguments)

    def __call__(self, x: Vector) -> tuple[float, Vector | None]:
        """The value and the gradient at x, which the user's functions are free to change or keep."""
        args = self._arguments
        if self.jac is False:
            return _scalar(self.fun(x, *args)), None
        if callable(self.jac):
            value, gradient = self.fun(x.copy(), *args), self.jac(x, *args)
        else:
            answer = self.fun(x, *args)
            if not isinstance(answer, tuple | list) or len(answer) != 2:
                raise ValueError(
                    f"fun returned a {type(answer).__name__}, but with jac=True it must return (value, gradient); "
                    "or pass a function as jac, or jac=False if there is no gradient"
                )
            value, gradient = answer
        return _scalar(value), _gradient(gradient, x.size)


def functions_of(fun: Any, jac: Any, args: Any, n: int) -> list[Function]:
    """The one function, or a summand for each pair (function, columns)."""
    if not isinstance(fun, list | tuple):
        return [Function(fun, jac, args)]
    if callable(jac):
        raise TypeError("fun is a list of summands, so jac must be True, and each returns its gradient, or False")
    if not fun:
        raise ValueError("fun is an empty list; give it a pair (function, columns) for each summand")
    summands = []
    for k, pair in enumerate(fun):
        if not isinstance(pair, list | tuple) or len(pair) != 2 or not callable(pair[0]):
            raise TypeError(f"fun[{k}] must be a pair (function, columns), such as (f, [0, 3])")
        columns = np.atleast_1d(np.asarray(pair[1]))
        if columns.ndim != 1 or columns.size == 0 or columns.dtype.kind not in "iu":
            raise TypeError(f"the columns of fun[{k}] must be the numbers of its variables, such as [0, 3]")
        if columns.min() < -n or columns.max() >= n:
            raise ValueError(f"the columns of fun[{k}] are {columns.tolist()}, but there are only {n} variables")
        summands.append(Function(pair[0], jac, args, columns.astype(np.intp) % n))
    return summands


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
