"""What all objectives from data share: their items, their sums and multiples, and being called."""

import numbers
from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from drmax._graph import Graph, Nodes
from drmax._numbers import Vector
from drmax._symbols import Symbol, node_of
from drmax._tables import Labels, amounts_of, distinct, places_of


class Objective(ABC):
    """A function of an amount of each item, for `select`, `sweep` and `maximize`. Larger is better.

    Objectives on the same items can be added, and multiplied by numbers.
    """

    __array_ufunc__ = None  # so that a NumPy number times an objective is an objective

    def __init__(self, items: Labels) -> None:
        self.items = distinct(items, "the items")

    @abstractmethod
    def _value(self, x: Vector) -> float: ...

    @abstractmethod
    def _write(self, graph: Graph, x: Nodes) -> int: ...

    @property
    def _caveats(self) -> list[str]:
        """What a result must say of its certificate."""
        return []

    @property
    def _fewest_items(self) -> int:
        """With fewer, a design is singular whichever are chosen."""
        return 0

    def __call__(self, x: Any) -> Any:
        """The value of a set of items, or of an amount for each: an array, or a dictionary or Series by label."""
        symbols = (
            [each for each in x.flat if isinstance(each, Symbol)]
            if getattr(x, "dtype", 0) == "O" and hasattr(x, "flat")
            else []
        )
        if symbols:
            if x.shape != (len(self.items),):
                raise ValueError(f"the objective has {len(self.items)} items, but x has the shape {x.shape}")
            graph = symbols[0].graph
            return Symbol(graph, self._of_variables(graph, np.array([node_of(graph, each) for each in x], np.int32)))
        with np.errstate(all="ignore"):
            return float(self._value(amounts_of(x, self.items, "x")))

    def __add__(self, other: "Objective | float") -> "Objective":
        if isinstance(other, Objective):
            return _Sum([(1, self), (1, other)])
        if not isinstance(other, numbers.Real):
            return NotImplemented
        return _Sum([(1, self)], float(other))

    def __mul__(self, factor: float) -> "Objective":
        if not isinstance(factor, numbers.Real):
            return NotImplemented
        return _Sum([(float(factor), self)])

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Objective":
        return self * -1

    def __sub__(self, other: "Objective | float") -> "Objective":
        return self + -other

    def __rsub__(self, other: float) -> "Objective":
        return -self + other

    def __truediv__(self, divisor: float) -> "Objective":
        return self * (1 / divisor)

    def __repr__(self) -> str:
        return f"<{type(self).__name__.removeprefix('_')} of {len(self.items)} items>"

    def _of_variables(self, graph: Graph, x: Nodes) -> int:
        """The formula equals the objective only on a range of amounts, and only a variable's range is known."""
        for label, node in zip(self.items, x.tolist(), strict=True):
            if node >= graph.lower.size:
                raise ValueError(f"the amount of {label!r} is not one of the variables; give it a variable of its own")
            if graph.lower[node] < 0:
                raise ValueError(f"the amount of {label!r} may be {graph.lower[node]:g}; raise its lower bound to 0")
        return self._write(graph, x)

    def _refuse_amounts_above_one(self, graph: Graph, x: Nodes, whole_ones_too: bool = True) -> None:
        for label, node in zip(self.items, x.tolist(), strict=True):
            if graph.upper[node] > 1 and (whole_ones_too or not graph.integer[node]):
                raise ValueError(
                    f"{type(self).__name__} takes {'each item at most once' if whole_ones_too else 'fractions up to 1'}"
                    f", but {label!r} may be {graph.upper[node]:g}; lower its bound, or leave out repeats"
                )


class _Sum(Objective):
    """Labelled parts are matched by label, and the others by position."""

    def __init__(self, parts: list[tuple[float, Objective]], constant: float = 0) -> None:
        if not np.isfinite([constant, *(weight for weight, _ in parts)]).all():
            raise ValueError("an objective can be scaled and shifted only by finite numbers")
        items = next((part.items for _, part in parts if not isinstance(part.items, range)), parts[0][1].items)
        super().__init__(items)
        self._constant = constant
        self._parts: list[tuple[float, Objective, Any]] = []  # each with the places of its items
        for weight, part in parts:
            if len(part.items) != len(items):
                raise ValueError(f"an objective of {len(items)} items cannot be added to one of {len(part.items)}")
            labels = items if isinstance(part.items, range) else part.items
            places = np.array(places_of(labels, items, "one objective"))
            if isinstance(part, _Sum):
                self._constant += weight * part._constant
                self._parts += [(weight * share, each, places[own]) for share, each, own in part._parts]
            else:
                self._parts.append((weight, part, places))
        self._parts = [each for each in self._parts if each[0] != 0]

    def _value(self, x: Vector) -> float:
        return self._constant + sum(weight * part._value(x[places]) for weight, part, places in self._parts)

    def _write(self, graph: Graph, x: Nodes) -> int:
        nodes = [graph.constant(1), *(part._write(graph, x[places]) for _, part, places in self._parts)]
        return graph.total(
            np.array([self._constant, *(each[0] for each in self._parts)], float), np.array(nodes, np.int32)
        )

    @property
    def _caveats(self) -> list[str]:
        return list(dict.fromkeys(caveat for _, part, _ in self._parts for caveat in part._caveats))

    @property
    def _fewest_items(self) -> int:
        return max((part._fewest_items for _, part, _ in self._parts), default=0)
