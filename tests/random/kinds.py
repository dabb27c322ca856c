"""The kinds of random model. A kind's name and a seed determine a model; "+int" in the name adds integer variables."""

from dataclasses import replace
from math import ceil, floor, inf

import numpy as np

from tests.random import terms
from tests.random.calls import CALLS, MATRICES
from tests.random.draft import Draft
from tests.random.expression import evaluate, exp, log, sqrt, substituted, total, variable
from tests.random.formulas import GENERAL
from tests.random.model import Demand, Row, Variable
from tests.random.near_misses import NEAR_MISSES
from tests.random.selections import SELECTIONS

REACH = 4  # where a bound is missing, brute force searches this many times the unit range


def add_objective(d, special=(), usual=terms.SMOOTH):
    d.add_terms(usual, 1, 3)
    d.add_terms(terms.INTERACTING, 0, 2)
    if special:
        d.add_terms(special, 1, 2)
    d.add_slopes()


def with_terms(special):
    def draw(d):
        d.add_variables()
        add_objective(d, special)
        d.add_usual_rows()
        return d.finish()

    return draw


def purely(makers, most_variables, slopes=(-2, 3)):
    def draw(d):
        d.add_variables(most_variables, plain=d.chance(0.6))
        d.add_terms(makers, 2, 2 * most_variables - 3)
        d.add_slopes(*slopes)
        d.add_usual_rows()
        return d.finish()

    return draw


def counting(d):
    """One row that counts the variables, under which an optimum may or may not be whole."""
    d.add_variables(6, least=3, plain=True)
    d.add_terms(terms.MULTILINEAR, 3, 8)
    d.add_terms((*terms.QUADRATIC, *terms.INTERACTING), 0, 1)
    d.add_slopes(0, 4)
    row = d.add_row(dict.fromkeys(d.some(3, 9), d.choice([1.0, 1.0, -2.0])))
    count = sum(a * d.anchor[j] for j, a in row.coefficients.items())
    row.lower, row.upper = d.choice([(-inf, ceil(count)), (floor(count), inf), (round(count),) * 2, (count, count)])
    return d.finish()


def network(d):
    """As many variables as brute force can take, which some bounds need."""
    d.add_variables(10, least=8, plain=d.chance(0.6))
    d.add_terms(d.choice([(terms.cut, terms.rivalry), (terms.cut,), (terms.coverage,)]), 10, 25)
    d.add_slopes(-1, 1)
    if d.chance(0.4):
        d.add_budget()
    return d.finish()


def linear(d):
    d.add_variables(fixed=True)
    d.model.objectives = d.choice([0, 1, 1, 2, 2])
    if d.model.objectives and d.chance(0.8):
        d.add_slopes()
    add_awkward_rows(d)
    return d.finish(constant=d.number(-5, 5) if d.model.objectives else 0.0)


def times(row, factor):
    lower, upper = sorted((factor * row.lower, factor * row.upper))
    return replace(row, coefficients={j: factor * a for j, a in row.coefficients.items()}, lower=lower, upper=upper)


def add_awkward_rows(d):
    first = d.add_any_row()
    for _ in range(d.randint(0, 2)):
        d.choice(
            [
                d.add_any_row,
                d.add_budget,
                lambda: d.model.rows.append(times(first, d.choice([1, -1, 3, 0.1]))),
                lambda: d.add_row({j: d.number(-2, 2) for j in d.some()}),
                lambda: d.add_row({d.some()[0]: d.number(-2, 2)}, above=d.number(0, 0.5)),
                lambda: d.add_row(dict.fromkeys(d.some(), 1.0), 0, 0),
                lambda: d.model.rows.append(Row({}, -1.0, d.choice([0.0, inf]))),
            ]
        )()
    for row in d.model.rows:
        row.as_expression = d.chance(0.25)


def rows(d):
    d.add_variables(fixed=True)
    add_objective(d)
    add_awkward_rows(d)
    return d.finish()


def sliver(d):
    d.model.may_refuse = d.model.borderline = True
    return with_terms(terms.GUARDED_BY_A_MARGIN)(d)


def epigraph(d):
    d.model.epigraph = d.choice(["<=", "="])
    return with_terms(())(d)


def add_demand(d, makers):
    """The anchor meets it, often exactly. Its function has a reflection of its own, and may be a ratio."""
    f = total(d.weighted(d.choice(makers)(d)) for _ in range(d.randint(1, 3)))
    if d.chance(0.3):
        f = substituted(f, {j: v.low + v.high - variable(j) for j in d.some() for v in [d.model.variables[j]]}, {})
    if d.chance(0.3):
        f = f / (0.5 + d.form()) if d.chance(0.5) else f - d.form()
    side = float(evaluate(f, np.array([d.anchor]))[0]) - d.choice([0, d.number(0.01, 0.3), d.uniform(0, 0.1)])
    if side > -inf:
        d.model.demands.append(Demand(f, side, d.choice(Demand.FORMS)))


def with_demands(makers, plain=False):
    def draw(d):
        d.add_variables(plain=plain, fixed=d.chance(0.1))
        if d.chance(0.5):
            d.add_slopes(-3, -0.2)
        else:
            add_objective(d)
        for _ in range(d.choice([1, 1, 2, 3])):
            add_demand(d, makers)
        if d.chance(0.4):
            d.add_usual_rows()
        return d.finish()

    return draw


def quadratic_with_demands(d):
    """The semidefinite bounds meet variables that are nonlinear in rows alone."""
    d.add_variables(7, least=6, plain=True)
    d.add_terms(terms.QUADRATIC, 1, 6)
    d.add_slopes(-1, 4)
    add_demand(d, terms.SMOOTH)
    add_demand(d, terms.SMOOTH)
    return d.finish()


def names(d):
    d.model.names = d.randint(1, 8)
    return d.choice([with_terms(()), with_demands(terms.SMOOTH)])(d)


def domain(d):
    """Roots and logarithms of what only a row keeps positive."""
    d.add_variables(least=2)
    d.add_terms(terms.CONCAVE, 0, 2)
    d.add_slopes()
    for _ in range(d.randint(1, 2)):
        row = d.add_budget()
        room = row.upper + d.choice([0.01, 0.3]) - total(a * variable(j) for j, a in row.coefficients.items())
        d.terms.append(d.weighted(d.choice([log, sqrt, lambda s: s**0.7])(room)))
    return d.finish()


def reflected(d):
    d.add_variables(least=2, reflect=True)
    add_objective(d)
    d.add_usual_rows()
    return d.finish()


def finish_scaled(d):
    d.model.rows = [times(row, 10.0 ** d.choice([0, 0, -3, 3, 8])) for row in d.model.rows]
    scale = 10.0 ** d.choice([0, d.randint(-8, 21)])
    return d.finish(scale, d.choice([0.0, 0.0, 1e3, -1e6, 1e9]) * scale)


def scaled(d):
    d.add_variables(scale=True)
    add_objective(d)
    d.add_usual_rows()
    return finish_scaled(d)


def mixed(d):
    scale = d.chance(0.3)
    d.add_variables(reflect=d.chance(0.3), scale=scale, fixed=d.chance(0.3))
    add_objective(d, terms.STEEP + terms.UNDEFINED + terms.KINKED + terms.GUARDED)
    d.choice([add_awkward_rows, Draft.add_usual_rows])(d)
    d.model.epigraph, d.model.objectives = d.choice([None, None, None, "<=", "="]), d.choice([1, 1, 2])
    return finish_scaled(d) if scale else d.finish()


def drop_bounds(d, v, lower=False, by=inf):
    reach = (REACH - 1) * (v.high - v.low) if not v.integer or len(d.rise) <= 2 else 1
    v.high, v.above = v.high + reach, by
    if lower:
        v.low, v.below = v.low - reach, by


def bounded_by_rows(d):
    d.add_variables(3)
    d.add_terms((*terms.RISING_FOR_EVER, *[terms.rivalry] * 8), 2, 4)
    d.add_slopes()
    d.add_budget()
    if d.chance(0.4):
        d.add_any_row()
    for v in d.model.variables:
        drop_bounds(d, v)
    return d.finish()


def bounded_by_slopes(d):
    d.add_variables(3)
    free = d.chance(0.3)
    anywhere = (lambda d: -((d.form() - 1) ** 2), lambda d: -exp(d.form()))
    d.add_terms(anywhere if free else (*terms.RISING_FOR_EVER, terms.rivalry, lambda d: sqrt(d.form())), 1, 4)
    for r, v in zip(d.rise, d.model.variables, strict=True):
        d.terms.append(-((r - d.number(-1, 2)) ** 2) if free or d.chance(0.3) else -d.number(0.3, 2) * r)
        drop_bounds(d, v, lower=free)
    if d.chance(0.4):
        row = d.add_any_row()
        # Bounds from slopes need a first point, and an equation in unbounded integers can hide one for ever.
        d.model.may_refuse = d.integers and row.lower == row.upper
    return d.finish()


def loosely_bounded(d):
    """Bounds that were written only to have some, far beyond the optimum."""
    d.add_variables(3)
    d.add_terms((*terms.RISING_FOR_EVER, *[terms.rivalry] * 8, lambda d: sqrt(d.form())), 2, 4)
    d.add_slopes(-2, -0.2)
    if d.chance(0.4):
        d.add_any_row()
    for v in d.model.variables:
        drop_bounds(d, v, by=10.0 ** d.randint(2, 12))
    return d.finish()


def add_linear_variable(d, slope, has_lower=False):
    d.model.variables.append(Variable(-50.0, 50.0, below=0.0 if has_lower else inf, above=inf, slope=slope))
    return len(d.model.variables) - 1


def free_linear(d):
    """A variable with no bounds that a row holds, or two that only their difference ties to the rest."""
    d.add_variables(3)
    add_objective(d)
    d.add_usual_rows()
    tie = d.add_row({j: d.number(-2, 2) for j in d.some()}, d.choice([0, inf]), 0)
    slope = d.number(0.1, 2)
    tie.coefficients[add_linear_variable(d, slope)] = 1.0
    if d.chance(0.3):
        tie.coefficients[add_linear_variable(d, -slope - d.choice([0, 0.5]), has_lower=True)] = -1.0
    return d.finish()


def add_contradiction(d):
    """Two rows that miss each other by a margin, or a row that the box or the integers cannot meet."""
    weights, margin = {j: d.number(0.5, 2) for j in d.some(2, 4)}, 10 ** d.uniform(-3.5, 0)
    v = d.model.variables[0]
    match d.randrange(4):
        case 0:
            d.add_row(weights, above=0)
            d.add_row(weights, below=-margin)
        case 1:
            row = d.add_row(weights)
            row.upper = sum(a * d.origin[j] for j, a in row.coefficients.items()) - margin
        case 2 if v.integer:
            whole = [j for j, other in enumerate(d.model.variables) if other.integer]
            d.model.rows.append(Row({j: d.choice([2.0, -2.0, 4.0]) for j in whole}, 1.0, 1.0))
        case 2:
            v.low = v.high + margin
        case _:
            d.add_row(weights, 0, 0)
            d.add_row({j: 2 * weight for j, weight in weights.items()}, -margin, margin)


def infeasible(d):
    d.add_variables()
    add_objective(d)
    if d.chance(0.5):
        d.add_any_row()
    add_contradiction(d)
    if d.chance(0.2):  # a ray must not make it "unbounded"
        add_linear_variable(d, 1.0)
    return d.finish()


def unbounded(d):
    d.add_variables(3)
    add_objective(d)
    d.add_usual_rows()
    up = add_linear_variable(d, d.number(0.1, 2), has_lower=d.chance(0.5))
    if d.chance(0.5):
        tie = d.add_row({j: d.number(-2, 2) for j in d.some()}, d.choice([0, inf]), 0)
        tie.coefficients |= {up: 1.0, add_linear_variable(d, -0.9 * d.model.variables[up].slope): -1.0}
    d.model.unbounded = True
    return d.finish()


def no_optimum(d):
    """A variable with no bound, along which the objective rises ever more slowly, to a limit or to none."""
    d.add_variables(3)
    add_objective(d)
    d.add_usual_rows()
    z = variable(len(d.rise))
    d.model.variables.append(Variable(0.0, 1e9, above=inf))
    d.model.may_refuse, d.model.unbounded = True, d.chance(0.5)
    d.terms.append(d.choice([log(1 + z), 1e-3 * sqrt(z)] if d.model.unbounded else [-exp(-z), z / (z + 1e3)]))
    return d.finish()


IN_CLASS = {
    "smooth": with_terms(()),
    "monotone": purely(terms.MONOTONE, 4, slopes=(0, 0.5)),
    "concave": purely(terms.CONCAVE, 4),
    "multilinear": purely(terms.MULTILINEAR, 6),
    "quadratic": purely(terms.QUADRATIC, 6, slopes=(0, 6)),
    "counting": counting,
    "network": network,
    "linear": linear,
    "steep": with_terms(terms.STEEP),
    "undefined": with_terms(terms.UNDEFINED),
    "kinked": with_terms(terms.KINKED),
    "guarded": with_terms(terms.GUARDED),
    "sliver": sliver,
    "rows": rows,
    "epigraph": epigraph,
    "reflected": reflected,
    "scaled": scaled,
    "bounded_by_rows": bounded_by_rows,
    "bounded_by_slopes": bounded_by_slopes,
    "loosely_bounded": loosely_bounded,
    "free_linear": free_linear,
    "infeasible": infeasible,
    "unbounded": unbounded,
    "no_optimum": no_optimum,
    "mixed": mixed,
    "targets": with_demands(terms.SMOOTH),
    "chances": with_demands((terms.coverage, lambda d: terms.coverage(d, linear=True)), plain=True),
    "rough_targets": with_demands(terms.STEEP + terms.UNDEFINED + terms.KINKED + terms.GUARDED),
    "quadratic_targets": quadratic_with_demands,
    "names": names,
    "domain": domain,
}
GROUPS = {
    "continuous": list(IN_CLASS),
    "integer": [f"{kind}+int" for kind in IN_CLASS],
    "general": [kind + integers for integers in ("", "+int") for kind in GENERAL],
    "selections": list(SELECTIONS),
    "calls": [kind + integers for integers in ("", "+int") for kind in CALLS],
    "matrices": list(MATRICES),
    "near": list(NEAR_MISSES),
}
KINDS = [kind for group in GROUPS.values() for kind in group]


def draw(kind, seed):
    name, integers, _ = kind.partition("+int")
    return (IN_CLASS | GENERAL | SELECTIONS | CALLS | MATRICES | NEAR_MISSES)[name](
        Draft(f"{kind} {seed}").begin(bool(integers))
    )
