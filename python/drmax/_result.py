"""What a solve returns. Values are in the problem's own sense, and None stands for what is unknown or infinite."""

from dataclasses import dataclass, field
from typing import Literal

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


@dataclass(frozen=True, eq=False)
class Result:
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
    names: list[str] = field(repr=False)  # of the variables
    duals: Vector | None = field(repr=False)  # the rate at which `fun` grows with the side of each row
    trace: list[Progress] = field(repr=False)
    boxes: Vector | None = field(repr=False)  # with two variables, boxes[k] = (lower, upper) of the k-th node
