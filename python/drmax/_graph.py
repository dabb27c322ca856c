"""A formula for the solver, as flat arrays. Nodes are numbered as they are made, and the variables come first."""

from array import array
from collections.abc import Iterable
from traceback import StackSummary
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from drmax import _core
from drmax._numbers import Vector

Nodes: TypeAlias = NDArray[np.int32]


class Graph:
    def __init__(self, lower: Vector, upper: Vector, integer: NDArray[np.bool_]) -> None:
        self.lower, self.upper, self.integer = lower, upper, integer
        self.calls: dict[int, tuple[str, tuple[Any, ...]]] = {}  # the model's method for each, and its arguments
        self.refusal: tuple[str, StackSummary] | None = None  # the first question about its value that a symbol refused
        self._ops, self._counts, self._operands, self._numbers = array("B"), array("i"), array("i"), array("d")
        self._constants: dict[float, int] = {}
        self.variables = self._add("variable", np.zeros(upper.size), (), np.arange(upper.size))

    def __len__(self) -> int:
        return len(self._ops)

    def _add(self, op: str, counts: ArrayLike, operands: ArrayLike, numbers: ArrayLike = 0) -> Nodes:
        first, sizes = len(self), np.asarray(counts, np.int32)
        self._ops.frombytes(bytes([_core.OPERATIONS[op]]) * sizes.size)
        self._counts.frombytes(sizes.tobytes())
        self._operands.frombytes(np.asarray(operands, np.int32).tobytes())
        self._numbers.frombytes(np.broadcast_to(np.asarray(numbers, np.float64), sizes.shape).tobytes())
        return np.arange(first, len(self), dtype=np.int32)

    def node(self, op: str, operands: Iterable[int], number: float = 0) -> int:
        before = len(self._operands)
        self._operands.extend(operands)
        self._ops.append(_core.OPERATIONS[op])
        self._counts.append(len(self._operands) - before)
        self._numbers.append(number)
        return len(self) - 1

    def constant(self, value: float) -> int:
        if value not in self._constants:
            self._constants[value] = self.node("constant", (), value)
        return self._constants[value]

    def call(self, method: str, arguments: tuple[Any, ...], operands: Iterable[int]) -> int:
        node = self.node("call", operands)
        self.calls[node] = method, arguments
        return node

    def each(self, op: str, *operands: Nodes | int) -> Nodes:
        """One node for each entry of the operands."""
        table = np.column_stack(np.broadcast_arrays(*operands))
        return self._add(op, np.full(len(table), len(operands)), table)

    def constants(self, values: Vector) -> Nodes:
        return self._add("constant", np.zeros(values.size), (), values)

    def scaled(self, weights: Vector, nodes: Nodes) -> Nodes:
        return nodes if (weights == 1).all() else self.each("multiply", self.constants(weights), nodes)

    def total(self, weights: Vector, nodes: Nodes) -> int:
        kept = weights != 0
        return self.node("add", self.scaled(weights[kept], nodes[kept]).tolist()) if kept.any() else self.constant(0)

    def sums(self, counts: NDArray[np.intp], nodes: Nodes) -> Nodes:
        """Of runs of so many nodes, none of which is empty."""
        return self._add("add", counts, nodes)

    def products(self, counts: NDArray[np.intp], nodes: Nodes) -> Nodes:
        """The same. Each is a chain of products of two, which starts at 1."""
        one = self.constant(1)
        earlier = np.arange(len(self) - 1, len(self) - 1 + nodes.size, dtype=np.int32)
        ends = np.cumsum(counts)
        earlier[ends - counts] = one
        return self.each("multiply", earlier, nodes)[ends - 1]

    def hand_to(self, model: _core.Model, root: int) -> None:
        for node, (method, arguments) in self.calls.items():
            getattr(model, method)(node, *arguments)
        ops, counts, operands, numbers = map(np.asarray, (self._ops, self._counts, self._operands, self._numbers))
        model.set_formula(ops, counts, operands, numbers, root)
