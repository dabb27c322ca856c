"""Objectives from data, for `drmax.select`, `drmax.sweep` and `drmax.maximize`.

Each takes NumPy arrays, SciPy's sparse matrices or pandas frames, whose labels become its `items`.
"""

from collections.abc import Callable
from numbers import Integral
from typing import Any, Literal

import numpy as np

from drmax._graph import Graph, Nodes
from drmax._networks import cascades, edges_of
from drmax._numbers import Vector
from drmax._sums import Objective
from drmax._tables import Compressed, Labels, places_of, table_of, vector_of

__all__ = [
    "AOptimal",
    "Coverage",
    "Cut",
    "DOptimal",
    "Entropy",
    "FacilityLocation",
    "Influence",
    "Objective",
    "Saturating",
]

_KERNEL_ROUNDING = 1e-13  # of its norm, by which a covariance may miss symmetry and semidefiniteness


class FacilityLocation(Objective):
    """The sum over the rows of the best chosen column. A fraction is the chance that its column is chosen.

    A full array is not copied, so leave it unchanged while the objective is in use.
    """

    def __init__(self, benefits: Any) -> None:
        self._table = table_of(benefits, "benefits", least=0)
        super().__init__(self._table.columns)

    def _value(self, x: Vector) -> float:
        entries, chosen = self._table.entries, np.flatnonzero(x)
        if isinstance(entries, Compressed):
            kept = x[entries.columns] != 0
            benefits = np.zeros((len(self._table.rows), chosen.size))
            benefits[entries.rows[kept], np.searchsorted(chosen, entries.columns[kept])] = entries.values[kept]
        else:
            benefits = entries[:, chosen]
        if (x[chosen] >= 1).all():
            return float(benefits.max(axis=1, initial=0).sum())
        order = np.argsort(-benefits, axis=1)
        reached = 1 - np.cumprod(1 - np.minimum(x[chosen], 1)[order], axis=1)
        return float((np.take_along_axis(benefits, order, axis=1) * np.diff(reached, prepend=0)).sum())

    def _write(self, graph: Graph, x: Nodes) -> int:
        self._refuse_amounts_above_one(graph, x)
        entries = self._table.entries
        if isinstance(entries, Compressed):
            return graph.call("add_sparse_benefits", (entries.firsts, entries.columns, entries.values), x.tolist())
        return graph.call("add_benefits", (entries,), x.tolist())


class _OfRows(Objective):
    """A weighted sum over the rows of a table. It keeps those that have an entry."""

    def __init__(self, entries: Compressed, weights: Vector, items: Labels) -> None:
        super().__init__(items)
        counts = np.diff(entries.firsts)
        self._columns, self._entries = entries.columns, entries.values
        self._counts, self._weights = counts[counts > 0], weights[counts > 0]

    def _by_row(self, ufunc: np.ufunc, values: Vector) -> Vector:
        rows: Vector = ufunc.reduceat(values, np.cumsum(self._counts) - self._counts)
        return rows


def _rows_of(matrix: Any, name: str, weights: Any, most: float) -> tuple[Compressed, Vector, Labels]:
    table = table_of(matrix, name, 0, most)
    return table.compressed(), vector_of(1 if weights is None else weights, table.rows, "weights", 0), table.columns


class Coverage(_OfRows):
    """The weighted chance that each row is covered, if each chosen column covers it with its own chance.

    Each repeat of a column is another try. A fraction is the chance that its column is chosen.
    """

    def __init__(self, chances: Any, weights: Any = None) -> None:
        super().__init__(*_rows_of(chances, "chances", weights, most=1))

    def _value(self, x: Vector) -> float:
        tries, fractions = np.divmod(x[self._columns], 1)
        missed = self._by_row(np.multiply, (1 - self._entries) ** tries * (1 - self._entries * fractions))
        return float(self._weights @ (1 - missed))

    def _write(self, graph: Graph, x: Nodes) -> int:
        self._refuse_amounts_above_one(graph, x, whole_ones_too=False)
        one, amounts = graph.constant(1), x[self._columns]
        repeats = np.isin(amounts, graph.variables[graph.upper > 1])
        sure = ~repeats & (self._entries == 1)
        unsure = ~repeats & ~sure
        misses = np.empty_like(amounts)
        misses[repeats] = graph.each("power", graph.constants(1 - self._entries[repeats]), amounts[repeats])
        misses[sure] = graph.each("subtract", one, x)[self._columns[sure]]
        misses[unsure] = graph.each("subtract", one, graph.scaled(self._entries[unsure], amounts[unsure]))
        return graph.total(self._weights, graph.each("subtract", one, graph.products(self._counts, misses)))


class Influence(Coverage):
    """The mean number of nodes that the chosen seeds reach, in so many sampled independent cascades.

    `probability` is that of every edge, or the name of the edges' attribute. A certificate is for these cascades.
    """

    def __init__(self, graph: Any, probability: float | str, scenarios: int = 100, seed: int | None = 0) -> None:
        if not isinstance(scenarios, Integral) or scenarios < 1:
            raise ValueError(f"scenarios is {scenarios!r}, but must be a whole number from 1 up")
        edges = edges_of(graph, probability, "probability", least=0, most=1)
        _OfRows.__init__(self, *cascades(edges, scenarios, seed), edges.nodes)
        self._scenarios: int = scenarios

    @property
    def _caveats(self) -> list[str]:
        return [f"The certificate is for the {self._scenarios} sampled cascades, and not for their distribution."]


# Each as a function of numbers, and of nodes.
_CURVES: dict[str, tuple[Callable[[Vector], Vector], Callable[[Graph, Nodes], Nodes]]] = {
    "sqrt": (np.sqrt, lambda g, t: g.each("sqrt", t)),
    "log1p": (np.log1p, lambda g, t: g.each("log", g.each("add", g.constant(1), t))),
    "exp": (
        lambda t: -np.expm1(-t),
        lambda g, t: g.each("subtract", g.constant(1), g.each("exp", g.each("negative", t))),
    ),
    "logit": (lambda t: t / (1 + t), lambda g, t: g.each("divide", t, g.each("add", g.constant(1), t))),
}


class Saturating(_OfRows):
    """The weighted sum over the rows of a curve of the chosen columns' total t.

    The curves are sqrt(t), log(1 + t), 1 - exp(-t) and t / (1 + t).
    """

    def __init__(self, amounts: Any, curve: Literal["sqrt", "log1p", "exp", "logit"], weights: Any = None) -> None:
        if not isinstance(curve, str) or curve not in _CURVES:
            raise ValueError(f"curve is {curve!r}, but must be one of {', '.join(map(repr, _CURVES))}")
        super().__init__(*_rows_of(amounts, "amounts", weights, most=np.inf))
        self._curve = curve

    def _value(self, x: Vector) -> float:
        return float(self._weights @ _CURVES[self._curve][0](self._by_row(np.add, self._entries * x[self._columns])))

    def _write(self, graph: Graph, x: Nodes) -> int:
        totals = graph.sums(self._counts, graph.scaled(self._entries, x[self._columns]))
        return graph.total(self._weights, _CURVES[self._curve][1](graph, totals))


class _Design(Objective):
    def __init__(self, design: Any, ridge: float = 0) -> None:
        table = table_of(design, "design")
        super().__init__(table.rows)
        if not 0 <= ridge < np.inf:
            raise ValueError(f"ridge is {ridge}, but must be at least 0, and finite")
        self._vectors, self._ridge = table.full().copy(), float(ridge)
        if self._factor(np.ones(len(self.items))) is None:
            raise ValueError(
                "the columns of design depend on each other, so no choice can estimate them all; drop a column, or "
                "give a ridge"
            )

    @property
    def _fewest_items(self) -> int:
        return 0 if self._ridge > 0 else int(self._vectors.shape[1])

    def _factor(self, x: Vector) -> Vector | None:
        """The triangular R with R'R = M, unless that is singular."""
        d = self._vectors.shape[1]
        root = np.vstack([np.sqrt(x[x != 0, None]) * self._vectors[x != 0], np.sqrt(self._ridge) * np.eye(d)])
        r = np.asarray(np.linalg.qr(root, "r"))
        return r if (abs(r.diagonal()) > 8 * d * np.finfo(float).eps * np.linalg.norm(root, axis=0)).all() else None

    def _call(self, name: str, graph: Graph, x: Nodes) -> int:
        return graph.call("add_criterion", (name, self._vectors), [graph.constant(self._ridge), *x.tolist()])


class DOptimal(_Design):
    """log det M, where M is the ridge times I plus the sum of v v' over the chosen rows v of the design."""

    def _value(self, x: Vector) -> float:
        r = self._factor(x)
        return -np.inf if r is None else float(2 * np.log(abs(r.diagonal())).sum())

    def _write(self, graph: Graph, x: Nodes) -> int:
        return self._call("log_det", graph, x)


class AOptimal(_Design):
    """Minus the trace of the inverse of the M of `DOptimal`: minus the sum of the estimates' variances."""

    def _value(self, x: Vector) -> float:
        r = self._factor(x)
        return -np.inf if r is None else -float((np.linalg.inv(r) ** 2).sum())

    def _write(self, graph: Graph, x: Nodes) -> int:
        return graph.node("negative", [self._call("trace_inverse", graph, x)])


class Entropy(Objective):
    """The log det of the chosen items' covariances. Fractions give the softmax extension."""

    def __init__(self, covariance: Any) -> None:
        table = table_of(covariance, "covariance")
        super().__init__(table.rows)
        if len(table.rows) != len(table.columns):
            raise ValueError(
                f"covariance has {len(table.rows)} rows and {len(table.columns)} columns; it must be square"
            )
        c = table.full()
        if set(table.rows) == set(table.columns):
            c = c[:, places_of(table.rows, table.columns, "covariance")]
        noise = _KERNEL_ROUNDING * np.linalg.norm(c)
        i, j = divmod(int(np.argmax(c - c.T)), len(c))
        if c[i, j] - c[j, i] > noise:
            raise ValueError(
                f"covariance is not symmetric: it has {c[i, j]} for {self.items[i]!r} and {self.items[j]!r}, but "
                f"{c[j, i]} the other way round; take (C + C.T) / 2"
            )
        self._covariance = np.ascontiguousarray((c + c.T) / 2)
        if (least := np.linalg.eigvalsh(self._covariance)[0]) < -noise:
            raise ValueError(
                f"covariance is not positive semidefinite: it has the eigenvalue {least:.3g}; correct it, or add "
                f"at least {-1.01 * least:.3g} to its diagonal"
            )

    def _value(self, x: Vector) -> float:
        chosen = np.flatnonzero(x)
        sign, value = np.linalg.slogdet(x[chosen] * self._covariance[np.ix_(chosen, chosen)] + np.diag(1 - x[chosen]))
        return float(value) if sign > 0 else -np.inf

    def _write(self, graph: Graph, x: Nodes) -> int:
        self._refuse_amounts_above_one(graph, x)
        return graph.call("add_criterion", ("softmax", self._covariance), x.tolist())


class Cut(Objective):
    """The weight of the edges between the chosen nodes and the others; if directed, of those that leave the chosen.

    An edge without the attribute `weight` weighs 1.
    """

    def __init__(self, graph: Any, weight: str | None = "weight") -> None:
        self._edges = edges_of(graph, 1 if weight is None else weight, "the weights", default=1)
        super().__init__(self._edges.nodes)

    def _value(self, x: Vector) -> float:
        tails, heads = x[self._edges.tails], x[self._edges.heads]
        return float(
            self._edges.values @ (tails * (1 - heads) + (0 if self._edges.is_directed else heads * (1 - tails)))
        )

    def _write(self, graph: Graph, x: Nodes) -> int:
        self._refuse_amounts_above_one(graph, x)
        edges = self._edges
        degrees = np.bincount(edges.tails, edges.values, x.size)
        if not edges.is_directed:
            degrees += np.bincount(edges.heads, edges.values, x.size)
        weights = np.append(degrees, (-1 if edges.is_directed else -2) * edges.values).astype(float)
        return graph.total(weights, np.append(x, graph.each("multiply", x[edges.tails], x[edges.heads])))
