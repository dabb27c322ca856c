"""Objectives just outside the class: a DR-submodular one, plus a flaw that barely outweighs it at one feasible point.

No reflection mends them, and none is concave, so no proof of either class can be right.
"""

import numpy as np

from tests.random import terms
from tests.random.expression import Expr, absolute, evaluate, exp, log, maximum, minimum, sin, sqrt, total, where

STEP = 0.1

# Each is convex somewhere within a step h of t = 0.
CONVEX = (
    lambda t, h: t**2,
    lambda t, h: (t + h) ** 3,
    lambda t, h: (t + 1) ** 1.1,
    lambda t, h: exp(3 * t),
    lambda t, h: -sqrt(t + 1),
    lambda t, h: -log(t + 1),
    lambda t, h: (t + 1) / (2 - t),
    lambda t, h: sin(10 * t - 1.5),
    lambda t, h: 1 / (1 + exp(3 - 20 * t)),
    lambda t, h: absolute(t),
    lambda t, h: maximum(t, 0.0),
    lambda t, h: -minimum(t, 0.5 * t),
    lambda t, h: where(t > 0, 2 * t, t),
    lambda t, h: where(t >= h / 2, 1.0, 0.0),
    lambda t, h: Expr("floor", t + 1 - h / 2),
)
NARROW = (
    lambda t, h: exp(-(((t - h) * (3 / h)) ** 2)),
    lambda t, h: 1 / (1 + ((t - h) * (3 / h)) ** 2),
    lambda t, h: maximum(0.0, 1 - absolute(t - h) / h),
)
# In each, s and t complement each other near s = t = 0.
COMPLEMENTS = (
    lambda s, t: s * t,
    lambda s, t: minimum(s, t),
    lambda s, t: -maximum(s, t),
    lambda s, t: -((s - t) ** 2),
    lambda s, t: log(2 + s - t),
    lambda s, t: sqrt((s + 1) * (t + 1)),
    lambda s, t: -exp(s) * exp(-t),
    lambda s, t: -log(exp(s) + exp(t)),
    lambda s, t: -((s + 1) ** 2) * (1 - t),
)


def outweigh(d, flaw, steps):
    """Adds just enough of the flaw to make the second difference along the two steps positive at the anchor."""
    first, second = steps
    corners = d.anchor + np.array([first + second, -first - second, first - second, second - first]) / 2
    base, flawed = (float(evaluate(f, corners) @ [1, 1, -1, -1]) for f in (total(d.terms), flaw))
    assert flawed > 0, flaw
    excess = 10 ** d.uniform(-3, 1)
    d.terms.append((abs(base) * (1 + excess) + 0.01 * excess) / flawed * flaw)


def add_loose_budget(d):
    d.add_row(dict.fromkeys(range(len(d.rise)), 1.0), above=d.number(2 * STEP, 0.6))


def offset(d, j):
    return d.rise[j] - (d.anchor[j] - d.origin[j]) / d.span[j]


def convex_spot(d, shapes, h):
    d.add_variables()
    d.add_terms(terms.SMOOTH)
    j, *others = d.some(1, 2)
    flaw = d.choice(shapes)(offset(d, j), h)
    if others and shapes is NARROW:
        flaw *= exp(-((offset(d, others[0]) / h) ** 2))
    step = h * np.diag(d.span)[j]
    outweigh(d, flaw, (step, step))


def odd_triangle(d):
    """Two complements that both compete with a third variable, in which the objective is linear."""
    d.add_variables(least=3)
    d.add_terms(terms.MULTILINEAR)
    i, j, k = d.some(3, 3)
    d.terms.append(-d.rise[k] * (d.rise[i] + d.rise[j]))
    outweigh(d, d.choice(COMPLEMENTS)(offset(d, i), offset(d, j)), STEP * np.diag(d.span)[[i, j]])


def fixed_charge(d):
    """A price for leaving a bound, by which the value at the bound stands above all its neighbours."""
    d.add_variables(reflect=d.chance(0.3))
    d.add_terms(terms.SMOOTH)
    s = d.form(most=2)
    jump = d.choice([where(s > 0, -1.0, 0.0), where(s <= 0, 1.0, 0.0), Expr("floor", -s / 4)])
    d.terms.append(10 ** d.uniform(-3, 0) * jump)


def dwarfed(d):
    """A smooth flaw, beside a term that is harmless near it and vast elsewhere."""
    convex_spot(d, CONVEX[:9], STEP)
    d.terms.append(-exp(d.randint(60, 600) * (offset(d, d.some()[0]) - 2 * STEP)))


def near_miss(add_flawed_objective):
    def draw(d):
        add_flawed_objective(d)
        d.add_slopes()
        if d.chance(0.7):
            add_loose_budget(d)
        d.model.outside_class = True
        return d.finish()

    return draw


NEAR_MISSES = {
    "near_convex": near_miss(lambda d: convex_spot(d, CONVEX, STEP)),
    "near_bump": near_miss(lambda d: convex_spot(d, NARROW, 10 ** d.uniform(-5, -1))),
    "near_dwarfed": near_miss(dwarfed),
    "near_complements": near_miss(odd_triangle),
    "near_jump": near_miss(fixed_charge),
}
