"""Random DR-submodular terms. Each maker takes a Draft, and gives a term that is DR-submodular in its `rise`.

Most are a concave function of a linear form whose coefficients share a sign, or a concave non-decreasing function of
a non-decreasing DR-submodular one.
"""

from itertools import product as choices
from math import sqrt as root

from tests.random.expression import (
    Expr,
    absolute,
    exp,
    log,
    maximum,
    minimum,
    product,
    sin,
    sqrt,
    tanh,
    total,
    variable,
    where,
)


def of_a_form(shape, rising=False):
    """Applies shape(s, c) to a random linear form s >= 0, with a constant c in [0.1, 1]."""
    return lambda d: shape(d.form(d.rise if rising or d.chance(0.7) else d.fall), d.number(0.1, 1))


def failure(d, j, linear):
    """One minus a concave, rising chance."""
    r, a = d.rise[j], d.number(0.1, 2)
    straight = [d.fall[j], 1 - min(a, 1) * r]
    return d.choice(straight if linear else [*straight, 1 - r / (r + a), a / (r + a), exp(-a * r), (a / 2.5) ** r])


def coverage(d, linear=False):
    return 1 - product(failure(d, j, linear) for j in d.some(2, 4))


def contest(d):
    return 1 - product(1 - d.rise[j] / (d.rise[j] + d.number(0.1, 2)) for j in d.some(2, 3))


def rivalry(d):
    return -d.number(1, 3) * product(d.rise[j] for j in d.some(2, 2))


def cut(d):
    first, *others = d.some(2, 2)
    return total(d.rise[first] * d.fall[j] + d.fall[first] * d.rise[j] for j in others) if others else d.rise[first]


def over_subsets(d, linear=True):
    """The expectation of a submodular set function, written with a term for each set."""
    outcomes = [(q := failure(d, j, linear), 1 - q) for j in d.some(2, 4)]
    weights, cap = [d.number(0.2, 2) for _ in outcomes], d.number(0.5, 3)
    shape = d.choice([root, lambda w: min(w, cap), *([lambda w: w * (cap - w)] if linear else [])])
    return total(
        shape(sum(w for w, bit in zip(weights, bits, strict=True) if bit))
        * product(outcome[bit] for outcome, bit in zip(outcomes, bits, strict=True))
        for bits in choices((0, 1), repeat=len(outcomes))
    )


def convex_factors(d):
    side = d.choice([d.rise, d.fall])
    factors = (d.choice([r, r**2, r * r + r + 1, exp(r), (r + 0.5) ** 1.5]) for r in (side[j] for j in d.some(2, 3)))
    return -0.5 * product(factors)


def log_determinant(d):
    """Of a 2 by 2 information matrix, multiplied out."""
    vectors = [(d.rise[j], d.number(-2, 2), d.number(-2, 2)) for j in d.some(2, 3)]
    a, c = 0.5 + total(u * u * r for r, u, _ in vectors), 0.5 + total(v * v * r for r, _, v in vectors)
    return log(a * c - total(u * v * r for r, u, v in vectors) ** 2)


def cancelling_squares(d):
    x, y = d.choice(d.rise), d.choice(d.rise)
    return (x - y) ** 2 - (x + y) ** 2


def piecewise(d):
    (j,) = d.some(1, 1)
    slopes = sorted((d.uniform(-3, 3) / abs(d.span[j]) for _ in range(3)), reverse=True)
    breaks = sorted(d.origin[j] + share * d.span[j] for share in d.sample([0, 0.25, 0.5, 0.7, 1], 2))
    return Expr("piecewise", slopes[0], breaks[0], slopes[1], breaks[1], slopes[2], variable(j))


def kink_at_a_bound(d):
    """The piece beyond the bound has quite another slope, and ASL may report that one."""
    r = d.choice(d.choice([d.rise, d.fall]))
    return d.choice([absolute(r), -absolute(r), absolute(-r), maximum(0.0, r), maximum(r, 0.0), minimum(0.0, -r)])


SATURATING = (
    lambda s, c: log(c + s),
    lambda s, c: Expr("log10", 1 + s / c),
    lambda s, c: sqrt(c + s),
    lambda s, c: (s + c) ** 0.3,
    lambda s, c: 1 - exp(-s / c),
    lambda s, c: -((c / 2) ** s),
    lambda s, c: s / (s + c),
    lambda s, c: -c / (s + c),
    lambda s, c: tanh(s / c),
    lambda s, c: Expr("atan", s / c),
    lambda s, c: Expr("asinh", s / c),
)
PEAKED = (
    lambda s, c: -((s - c) ** 2),
    lambda s, c: s * (2 * c - s),
    lambda s, c: -((s - c) ** 4),
    lambda s, c: -c * s**3,
    lambda s, c: 2 * s - exp(c * s),
    lambda s, c: sin(s),
    lambda s, c: Expr("cos", s - 1.5),
    lambda s, c: -Expr("cosh", s - c),
    lambda s, c: -(s + c) * log(s + c),
    lambda s, c: -sqrt(c + (s - c) ** 2),
)


def of_coverage(d):
    return d.choice(SATURATING)(coverage(d), d.number(0.1, 1))


RISING_FOR_EVER = (*(of_a_form(shape, rising=True) for shape in SATURATING), contest, contest)
MONOTONE = (
    *RISING_FOR_EVER,
    log_determinant,
    *[coverage] * 6,
    *[of_coverage] * 3,
    *[lambda d: over_subsets(d, linear=False)] * 3,
)
CONCAVE = tuple(map(of_a_form, SATURATING + PEAKED))
MULTILINEAR = (rivalry, cut, over_subsets, lambda d: coverage(d, linear=True))
QUADRATIC = (rivalry, rivalry, rivalry, cut, cancelling_squares, *map(of_a_form, PEAKED[:2]))
INTERACTING = (
    *MULTILINEAR,
    rivalry,
    coverage,
    of_coverage,
    convex_factors,
    lambda d: -exp(product(d.rise[j] for j in d.some(2, 2))),
)
SMOOTH = (*CONCAVE, *MONOTONE, *INTERACTING * 4)

STEEP = (
    of_a_form(lambda s, c: sqrt(s)),
    of_a_form(lambda s, c: s**0.5),
    of_a_form(lambda s, c: s ** (0.9 * c)),
    of_a_form(lambda s, c: c * s - s**1.5),
    lambda d: sqrt(d.rise[j := d.some()[0]] * d.fall[j]),
    lambda d: 1 - product(1 - 0.9 * sqrt(d.rise[j]) for j in d.some(2, 3)),
    lambda d: log(1 + total(sqrt(d.rise[j]) for j in d.some())),
)
UNDEFINED = (
    of_a_form(lambda s, c: c * log(s)),
    of_a_form(lambda s, c: -c / s),
    of_a_form(lambda s, c: -0.1 * s**-c),
    of_a_form(lambda s, c: -s * log(s)),
    of_a_form(lambda s, c: s * log(c / s)),
    lambda d: 0.3 * log(product(d.rise[j] for j in d.some())),
)
KINKED = (
    of_a_form(lambda s, c: minimum(c, s)),
    of_a_form(lambda s, c: -absolute(s - c)),
    of_a_form(lambda s, c: -maximum(0.0, s - c)),
    of_a_form(lambda s, c: -(maximum(s - c, 0.0) ** 2)),
    of_a_form(lambda s, c: minimum(3 * s, s + c, 2 - s)),
    of_a_form(lambda s, c: log(1 + minimum(s, c))),
    lambda d: minimum(coverage(d), d.number(0.2, 0.9)),
    lambda d: 1 - product(1 - minimum(1.0, 2 * d.rise[j]) for j in d.some(2, 3)),
    piecewise,
    kink_at_a_bound,
)
GUARDED = (
    of_a_form(lambda s, c: where(s > 0, -s * log(s), 0.0)),
    of_a_form(lambda s, c: where(s <= 0, 0.0, sqrt(s))),
    of_a_form(lambda s, c: where(s > 0, s * (2 * c - s), 0.0)),
    of_a_form(lambda s, c: where(s > 0, log(1 + s), -5 * s)),
    of_a_form(lambda s, c: where(s >= 0, log(c + s), 100.0)),
    of_a_form(lambda s, c: where(s < c, s, c + 0.5 * log(1 + s - c))),
    of_a_form(lambda s, c: -where(s <= c, s**2, c * (2 * s - c))),
    of_a_form(lambda s, c: -s * log(maximum(s, 1e-12))),
)
# These leave the class, but only on a sliver beside a bound. A refusal is fair; a false bound is not.
GUARDED_BY_A_MARGIN = (
    of_a_form(lambda s, c: where(s > 1e-9**c * 1e-4, -s * log(s), 0.0)),
    of_a_form(lambda s, c: where(s < 1e-9**c * 1e-4, 0.0, sqrt(s))),
    of_a_form(lambda s, c: sqrt(maximum(s, 1e-9**c * 1e-4))),
    of_a_form(lambda s, c: 0.3 * log(maximum(s, 1e-9**c * 1e-4))),
)
