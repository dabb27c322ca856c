"""Whom should a campaign recruit in Zachary's karate club? Greedy's answer beside the certified optimum.

A recruit joins, and wins each friend over with a chance of 20% for each setting in which the two meet. The fee of a
recruit is 5, plus 1 for each friend. The network ships with NetworkX, and comes from W. W. Zachary, "An Information
Flow Model for Conflict and Fission in Small Groups" (1977).

Usage: python karate_club.py [PICTURE]
"""

import sys

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from numpy.typing import NDArray

import drmax

Vector = NDArray[np.float64]

BUDGET = 50
CLUB = nx.karate_club_graph()
FEE = np.array([5 + friends for _, friends in CLUB.degree])
# WINS[i, j] is the chance that recruit i wins member j.
WINS = 1 - 0.8 ** nx.to_numpy_array(CLUB) + np.eye(len(CLUB))
SHADES = LinearSegmentedColormap.from_list("won", ["white", "mediumseagreen"])


def won(x: Vector) -> Vector:
    """The chance of winning each member, if member i is recruited with chance x[i]."""
    return np.asarray(1 - np.prod(1 - WINS * x[:, None], axis=0))


def reach(x: Vector) -> tuple[float, Vector]:
    """The expected number of members won, and its gradient."""
    missed = 1 - WINS * x[:, None]
    # The product over all recruits but i is that over those before i, times that over those after i.
    ones = np.ones((1, len(x)))
    before = np.cumprod(np.vstack([ones, missed[:-1]]), axis=0)
    after = np.cumprod(np.vstack([ones, missed[:0:-1]]), axis=0)[::-1]
    return won(x).sum(), (WINS * before * after).sum(axis=1)


def greedy() -> Vector:
    """Takes the member who adds the most for the fee, while the budget lasts."""
    x = np.zeros(len(CLUB))
    while (affordable := (x == 0) & (FEE @ x + FEE <= BUDGET)).any():
        gain = reach(x)[1]  # exact, since the reach is linear in each x[i]
        x[np.argmax(affordable * gain / FEE)] = 1
    return x


def draw(ax: Axes, x: Vector, title: str) -> None:
    place = nx.kamada_kawai_layout(CLUB, weight=None)
    rims = {"edgecolors": np.where(x, "crimson", "0.5"), "linewidths": np.where(x, 3.5, 0.5)}
    nx.draw_networkx_edges(CLUB, place, ax=ax, edge_color="0.8")
    nodes = nx.draw_networkx_nodes(CLUB, place, ax=ax, node_color=won(x), cmap=SHADES, vmin=0, vmax=1, **rims)
    nx.draw_networkx_labels(CLUB, place, ax=ax, font_size=8)
    ax.figure.colorbar(nodes, ax=ax, shrink=0.6, label="chance of being won")
    ax.set_title(title)
    ax.set_axis_off()


def main(picture: str = "karate_club.png") -> None:
    result = drmax.maximize(reach, [(0, 1)] * len(CLUB), constraints=(FEE, 0, BUDGET), integrality=1)
    if not result.success or result.x is None:
        sys.exit(result.message)

    figure, axes = plt.subplots(1, 2, figsize=(13, 6), layout="constrained")
    for ax, name, x in zip(axes, ("greedy", "optimum"), (greedy(), result.x), strict=True):
        summary = f"{name}: {reach(x)[0]:.2f} members won for a fee of {FEE @ x:g}"
        print(f"{summary}, by recruiting {np.flatnonzero(x).tolist()}")
        draw(ax, x, summary)
    print(f"no choice wins more than {result.bound:.2f}")
    figure.suptitle("Recruits (red rims) in Zachary's karate club")
    figure.savefig(picture)


if __name__ == "__main__":
    main(*sys.argv[1:])
