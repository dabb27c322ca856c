"""Random models with imported functions: designs, and black boxes with and without derivatives."""

from math import ceil, floor, inf

import numpy as np

from tests.random import terms
from tests.random.expression import Call, sqrt, variable
from tests.random.model import Row, Variable

SHAPES = {
    "cover": lambda t: 1 - (1 - t).prod(axis=1),
    "log": lambda t: np.log(0.5 + t.sum(axis=1)),
    "cap": lambda t: np.minimum(1, t.sum(axis=1)),
    "best": lambda t: (t * np.arange(1, t.shape[1] + 1)).max(axis=1),  # of the class at whole points only
}


def black_box(function, shapes=("cover", "cover", "log", "cap"), least=1, most=3):
    def make(d):
        shape = d.choice(shapes)
        return Call(function, shape, SHAPES[shape])(*(d.rise[j] for j in d.some(least, most)))

    return make


def in_parts(function, others=terms.SMOOTH + terms.INTERACTING):
    def draw(d):
        d.add_variables(4, least=2, plain=d.chance(0.6), reflect=function == "smooth" and d.chance(0.15))
        d.add_terms([black_box(function)], 1, 4)
        d.add_terms(others, 0, 2)
        d.add_slopes()
        d.add_usual_rows()
        return d.finish()

    return draw


def hill(d):
    t = d.form() ** 2
    return t / (d.number(0.1, 1) + t)


def beside_hills(d):
    d.add_variables(3, least=2, plain=True)
    d.add_terms([black_box("smooth", ("cover", "log"))], 1, 2)
    d.add_terms([hill], 1, 2)
    d.add_slopes(-1, 0)
    d.add_usual_rows()
    return d.finish()


def add_items(d, least, most, widths):
    """Whole variables from 0, with at most some thousands of points."""
    points = 1
    for _ in range(d.randint(least, most)):
        width = d.choice(widths) if points < 50 else 1
        points *= width + 1
        d.add_variable(Variable(0.0, float(width), integer=True))


def add_count(d):
    n = len(d.rise)
    count = float(d.randint(1, n - 1))
    if d.chance(0.7):
        d.model.rows.append(Row(dict.fromkeys(range(n), 1.0), d.choice([count, -inf]), count))
    else:
        d.add_usual_rows()


def set_function(d):
    """One black box of binaries, since all its calls have the same variables."""
    add_items(d, 6, 11, [1])
    function = d.choice(["blind", "blind", "smooth"])
    for _ in range(d.randint(1, 5)):
        shape = d.choice(["cover", "log", "cap", *["best"] * 3 * (function == "blind")])
        d.terms.append(Call(function, shape, SHAPES[shape])(*(d.weighted(d.rise[j], 0.05, 1) for j in d.some(99, 99))))
    d.add_slopes(-0.3, 0.1)
    add_count(d)
    return d.finish()


def arguments(d, held):
    """Each variable once, in any order, and perhaps some numbers."""
    chosen = [variable(j) for j in d.some(len(d.rise) - 1, 99)] + [d.choice(held) for _ in range(d.choice([0, 0, 2]))]
    d.shuffle(chosen)
    return chosen


def random_matrix(d, rows, columns):
    matrix = np.array([[d.number(-2, 2) for _ in range(columns)] for _ in range(rows)])
    if d.chance(0.3):
        matrix[-1] = matrix[0]
    return matrix


def experiments(d, function, ridges):
    weights = arguments(d, [0.0, 1.0, 2.5])
    v = random_matrix(d, len(weights), d.randint(1, 6))

    def value(t):
        m = np.einsum("pi,ij,ik->pjk", t[:, 1:], v, v) + t[:, :1, None] * np.eye(v.shape[1])
        e = np.linalg.eigvalsh(np.nan_to_num(m))
        e[e < 1e-11] = np.nan
        return np.log(e).sum(axis=1) if function == "drmax_log_det" else (1 / e).sum(axis=1)

    return Call(function, v, value)(d.choice(ridges), *weights)


def entropy(d):
    chances = arguments(d, [0.0, 1.0])
    n = len(chances)
    root = random_matrix(d, n, d.randint(2, n + 2)) * np.exp([[d.number(-1, 1)] for _ in range(n)])
    c = root @ root.T + d.choice([1e-3, 0.1, 1]) * np.eye(n)

    def value(t):
        return np.linalg.slogdet(t[:, :, None] * (c - np.eye(n)) + np.eye(n))[1]

    return Call("drmax_softmax", (c + c.T) / 2, value)(*chances)


def designs(*makers, widths=(1, 1, 2, 3)):
    def draw(d):
        add_items(d, 4, 10, d.choice([[1], widths]))
        d.add_terms(makers, 1, d.choice([1, 1, 2]))
        d.add_terms([lambda d: sqrt(0.1 + d.form())], 0, d.choice([0, 0, 1]))
        if d.chance(0.5):
            d.add_slopes(-2, 1)
        add_count(d)
        d.model.noise = 1e-7
        return d.finish()

    return draw


def log_det(d):
    return experiments(d, "drmax_log_det", [1e-4, 0.1, 1.0])


def minus_trace(d):
    return -experiments(d, "drmax_trace_inverse", [0.01, 0.1, 1.0])


def mixed_design(d):
    """Some weights are continuous."""
    for _ in range(d.randint(3, 5)):
        d.add_variable(Variable(d.choice([0.0, 0.0, 1.0]), d.choice([2.0, 3.0]), integer=d.chance(0.5)))
    d.add_terms([log_det, minus_trace], 1, 2)
    d.add_slopes(-2, 0)
    d.add_usual_rows()
    d.model.noise = 1e-7
    return d.finish()


def dense_quadratic(d):
    """It has no call, but is large enough for the inequalities of the semidefinite bound."""
    whole, n = d.chance(0.6), d.randint(7, 10)
    for _ in range(n + 2 * whole):
        low = d.choice([0.0, 0.0, -1.0])
        d.add_variable(Variable(low, low + 1, integer=whole or d.chance(0.2)))
    weight = d.choice([lambda: float(d.randint(-3, 3)), lambda: float(d.randint(0, 2)), lambda: d.number(-2, 2)])
    r, is_cut = d.rise, d.chance(0.5)
    for i in range(len(r)):
        d.terms += [weight() * (r[i] + r[j] - 2 * r[i] * r[j] if is_cut else r[i] * r[j]) for j in range(i)]
        d.terms += [weight() * r[i] * d.choice([1.0, r[i]])] * (not is_cut)
    if d.chance(0.5):
        row = d.add_budget()
        if d.chance(0.4):
            row.lower, row.upper = floor(row.upper - 1), ceil(row.upper - 1)
    return d.finish()


CALLS = {
    "parts": in_parts("smooth"),
    "blind_parts": in_parts("blind"),
    "beside_hills": beside_hills,
}
MATRICES = {
    "set_function": set_function,
    "d_optimal": designs(log_det),
    "a_optimal": designs(minus_trace),
    "entropy": designs(entropy, entropy, log_det, widths=(1,)),
    "mixed_design": mixed_design,
    "dense_quadratic": dense_quadratic,
}
