"""Pictures of a solve. Each function draws on the given axes, or on a new figure, and returns the axes."""

import math
import os
from collections.abc import Callable
from typing import Any

import numpy as np

from drmax import _core
from drmax._models import FileModel
from drmax._numbers import Vector
from drmax._result import Result
from drmax._sweep import Sweep

try:
    import matplotlib.pyplot as plt
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
except ModuleNotFoundError as error:
    raise ModuleNotFoundError("drmax.plot needs Matplotlib: pip install matplotlib", name=error.name) from error

__all__ = ["boxes", "progress", "sweep"]

_GRID = 80  # points along each side of a contour plot


def progress(result: Result, ax: Axes | None = None) -> Axes:
    """The bound and the best objective over time."""
    if all(step.fun is None and step.bound is None for step in result.trace):
        raise ValueError(f"there is no search to draw: {result.message}")
    ax = ax or _new_axes()
    seconds = [step.seconds for step in result.trace]
    bound = np.array([step.bound for step in result.trace], dtype=float)  # None becomes NaN, which is not drawn
    best = np.array([step.fun for step in result.trace], dtype=float)
    for values, label in (bound, "bound"), (best, "best objective"):
        ax.plot(seconds, values, drawstyle="steps-post", marker="o", markevery=[-1], label=label)
    ax.fill_between(seconds, best, bound, step="post", color="0.92")
    ax.set_xlim(0, 1.03 * seconds[-1])
    ax.set(xlabel="seconds", ylabel="objective", title=_title(result))
    ax.legend()
    return ax


def sweep(curve: Sweep, ax: Axes | None = None) -> Axes:
    """The best return that was found for each budget, and the bound on it."""
    if all(result.fun is None for result in curve):
        raise ValueError("there is no return to draw, since no budget has a point")
    ax = ax or _new_axes()
    order = np.argsort(curve.budgets)
    budgets = curve.budgets[order]
    best, bound = np.array([(result.fun, result.bound) for result in curve], dtype=float)[order].T
    ax.fill_between(budgets, best, bound, color="0.88")
    ax.plot(budgets, best, marker="o", label="best found")
    ax.plot(budgets, bound, linestyle="none", marker="_", markersize=16, markeredgewidth=1.5, label="bound")
    closed = sum(result.success for result in curve)
    ax.set(xlabel="budget", ylabel="return", title=f"optimal at {closed} of {len(curve)} budgets")
    ax.legend()
    return ax


def boxes(
    result: Result,
    fun: Callable[..., Any] | str | os.PathLike[str],
    args: tuple[Any, ...] = (),
    ax: Axes | None = None,
) -> Axes:
    """The boxes that the search visited, over the contours of `fun`: the function or the .nl file that was solved."""
    if result.boxes is None:
        raise ValueError(f"boxes are kept for two variables and without a cluster; this model has {len(result.names)}")
    visited = result.boxes[np.isfinite(result.boxes).all(axis=(1, 2))]
    if len(visited) == 0:
        raise ValueError(f"there is no box to draw: {result.message}")
    ax = ax or _new_axes()
    _contours(ax, _value_of(fun, args), visited[:, 0].min(axis=0), visited[:, 1].max(axis=0))
    corners = [[(x0, y0), (x1, y0), (x1, y1), (x0, y1)] for (x0, y0), (x1, y1) in visited]
    ax.add_collection(
        PolyCollection(corners, facecolor="none", edgecolor="0.15", linewidth=0.7, label="searched boxes")
    )
    if result.x is not None:
        ax.plot(
            *result.x, "*", color="crimson", markeredgecolor="white", markersize=16, clip_on=False, label="best point"
        )
    ax.use_sticky_edges = False  # so that the outermost box does not vanish in the frame
    ax.margins(0.03)
    ax.set_xlabel(result.names[0], parse_math=False)
    ax.set_ylabel(result.names[1], parse_math=False)
    ax.set_title(_title(result))
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2, frameon=False)
    return ax


def _new_axes() -> Axes:
    return plt.subplots(layout="constrained")[1]


def _title(result: Result) -> str:
    gap = "" if result.gap is None else f", gap {result.gap:.2g}"
    return f"{result.status.replace('_', ' ')}: {result.nodes:,} node{'s' * (result.nodes != 1)}{gap}"


def _value_of(fun: Callable[..., Any] | str | os.PathLike[str], args: tuple[Any, ...]) -> Callable[[Vector], float]:
    if not callable(fun):
        return _core.ObjectiveOf(FileModel(fun).open(), _core.Options())

    def value(x: Vector) -> float:
        answer = fun(x, *args)
        return float(answer[0] if isinstance(answer, tuple | list) else answer)

    return value


def _contours(ax: Axes, value: Callable[[Vector], float], lower: Vector, upper: Vector) -> None:
    xs, ys = np.linspace(lower, upper, _GRID).T
    heights = np.ma.masked_invalid([[value(np.array([x, y])) for x in xs] for y in ys])
    if math.prod(upper - lower) > 0 and heights.count() > 0:
        ax.figure.colorbar(
            ax.contourf(xs, ys, heights, levels=16, cmap="YlGnBu_r", alpha=0.7), ax=ax, label="objective"
        )
