"""NetworkX graphs, without importing NetworkX: their edges, and cascades along them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from drmax._numbers import Vector
from drmax._tables import Compressed, Labels, vector_of


@dataclass(frozen=True)
class Edges:
    nodes: Labels
    tails: NDArray[np.intp]
    heads: NDArray[np.intp]
    values: Vector
    is_directed: bool


def edges_of(
    graph: Any,
    value: str | float,
    name: str,
    default: float | None = None,
    least: float = -np.inf,
    most: float = np.inf,
) -> Edges:
    """`value` is a number for all edges, or the name of their attribute. Loops are left out."""
    if not hasattr(graph, "edges") or not hasattr(graph, "is_directed"):
        raise TypeError(f"graph is a {type(graph).__name__}, but must be a NetworkX graph")
    nodes = list(graph.nodes)
    if not nodes:
        raise ValueError("the graph has no nodes")
    places = {node: k for k, node in enumerate(nodes)}
    edges = [edge for edge in graph.edges(data=True) if edge[0] != edge[1]]
    missing = np.nan if default is None else default
    values = [data.get(value, missing) for _, _, data in edges] if isinstance(value, str) else value
    ends = np.array([(places[u], places[v]) for u, v, _ in edges], np.intp).reshape(-1, 2)
    checked = vector_of(values, [(u, v) for u, v, _ in edges], name, least, most)
    return Edges(nodes, ends[:, 0], ends[:, 1], checked, graph.is_directed())


def _ancestors(count: int, tails: list[int], heads: list[int]) -> Iterator[int]:
    """For each node, those that reach it, as the bits of a number."""
    sources = defaultdict(list)
    for tail, head in zip(tails, heads, strict=True):
        sources[head].append(tail)
    done: list[int] = []
    for node in range(count):
        bits, stack = 1 << node, [node]
        while stack:
            for source in sources.get(stack.pop(), ()):
                if source < node:
                    bits |= done[source]
                elif not bits >> source & 1:
                    bits |= 1 << source
                    stack.append(source)
        done.append(bits)
        yield bits


def cascades(edges: Edges, scenarios: int, seed: int | None) -> tuple[Compressed, Vector]:
    """Sets of seeds, any one of which reaches a node in a scenario; and each set's number of nodes in a scenario.

    Each edge is live with its chance, and an undirected one in each direction by itself.
    """
    tails, heads, chances = edges.tails, edges.heads, edges.values
    if not edges.is_directed:
        tails, heads, chances = np.append(tails, heads), np.append(heads, tails), np.tile(chances, 2)
    count, rng, sets = len(edges.nodes), np.random.default_rng(seed), Counter[int]()
    for _ in range(scenarios):
        live = rng.random(chances.size) < chances
        sets.update(_ancestors(count, tails[live].tolist(), heads[live].tolist()))
    packed = (np.frombuffer(bits.to_bytes((count + 7) // 8, "little"), np.uint8) for bits in sets)
    members = [np.flatnonzero(np.unpackbits(each, bitorder="little")) for each in packed]
    firsts = np.cumsum([0, *map(len, members)])
    return Compressed(firsts, np.concatenate(members), np.ones(firsts[-1])), np.array(list(sets.values())) / scenarios
