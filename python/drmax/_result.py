"""What a solve returns. Values are in the problem's own sense, and None stands for what is unknown or infinite."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from drmax._display import Summarised, Summary, frame
from drmax._numbers import Vector


@dataclass(frozen=True, eq=False)
class Progress:
    """The state of the search at one moment."""

    seconds: float
    nodes: int
    open_nodes: int
    nfev: int
    fun: float | None
    bound: float | None
    x: Vector | None  # the best point; a callback gets it, a trace does not


class Conflict(NamedTuple):
    """The names of rows, and of variables by their bounds, that no point meets together."""

    rows: list[str]
    lower_bounds: list[str]
    upper_bounds: list[str]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Summarised):
    """The best point, and the bound that no feasible point exceeds (or falls below, in a minimisation)."""

    message: str
    success: bool  # the gap is closed
    status: str  # as in the JSON report: "optimal", "time_limit", "outside_class", ...
    fun: float | None
    bound: float | None
    gap: float | None  # |bound - fun| / |fun|
    x: Vector | None
    assumption: Literal["proved", "sampled", "unchecked"]  # what is known of the class, on which the bound rests
    nfev: int
    nodes: int
    seconds: float
    names: list[str]  # of the variables
    duals: Vector | None  # the rate at which `fun` grows with the side of each row
    trace: list[Progress]
    boxes: Vector | None  # with two variables, boxes[k] = (lower, upper) of the k-th node
    conflict: Conflict | None = None  # of an infeasible problem
    items: Sequence[Hashable] | None = None  # the labels of an objective from data
    notes: Sequence[str] = ()  # on what the certificate is for

    def to_frame(self) -> Any:
        """A pandas frame with a row for each variable."""
        return frame({"x": np.full(len(self.names), np.nan) if self.x is None else self.x}, self.items or self.names)

    def _summary(self) -> Summary:
        summary = Summary.of(self)
        if self.x is not None:
            summary.table(["variable", "x"], zip(self.items or self.names, self.x, strict=True))
        return summary


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Selection(Result):
    """The result of `select`. Its `fun` is the objective's value or, for a target, the cost."""

    selected: list[Hashable]  # in the order of the items, each as often as it is chosen
    gains: Vector  # what each of these adds to all the others
    value: float | None  # of the objective
    cost: float | None
    runners_up: Sequence["Selection"] = field(default=())

    @property
    def solutions(self) -> list["Selection"]:
        """The best choices in order, starting with this one. Each has a bound on all that do not come before it."""
        return [] if self.x is None else [self, *self.runners_up]

    def to_frame(self) -> Any:
        """A pandas frame with a row for each entry of `selected`."""
        return frame({"gain": self.gains}, self.selected)

    def _summary(self) -> Summary:
        summary = Summary.of(self)
        if self.x is not None:
            if self.value != self.fun:
                summary.lines.insert(1, f"That is the cost. The value reached is {self.value:.7g}.")
            summary.table(["selected", "gain"], zip(self.selected, self.gains, strict=True))
        return summary
