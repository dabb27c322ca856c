"""Functions that are traced, against NumPy itself."""

import math
import random

import numpy as np
import pandas as pd
import pytest
import scipy.special
from scipy.optimize import NonlinearConstraint

import drmax
from drmax.objectives import Coverage

A = np.array([[1.0, 0, -2], [0.5, 3, 0], [0, 1, 1]])
UNARY = [
    *(np.sin, np.cos, np.tanh, np.arctan, np.arcsinh, np.negative, abs, np.square, np.floor, scipy.special.expit),
    *(np.cumsum, np.flip, np.zeros_like, np.copy),
    *(lambda a, f=f: f(1 + abs(a)) for f in (np.log, np.log1p, np.log2, np.log10, np.sqrt, np.reciprocal)),
    *(lambda a, f=f: f(np.sin(a)) for f in (np.exp, np.expm1, np.exp2, np.sinh, np.cosh, np.tan, np.arcsin)),
    *(lambda a, f=f: a + f(a) for f in (np.sum, np.mean, np.max, np.min, np.prod, np.linalg.norm, np.var)),
    lambda a: A @ a,
    lambda a: a.dot(A),
    lambda a: np.clip(a, -0.3, None),
    lambda a: a.clip(0.1, 0.6),
    lambda a: np.array([a[2], 1.5, np.exp(np.sin(a[0]))]) * a,
    lambda a: np.concatenate([a[1:], [2.0]]),
    lambda a: np.outer(a, [1, 2]).sum(axis=1),
    lambda a: (a[:, None] * A).max(axis=0),
    lambda a: np.convolve(a, [1, 0.5])[:3],
    lambda a: np.append(np.diff(a), sum(a)),
    lambda a: 2 ** np.sin(a) / 3,
]
BINARY = [
    *(np.add, np.subtract, np.multiply, np.minimum, np.maximum, np.hypot),
    lambda a, b: a / (1 + b**2),
    lambda a, b: (1 + abs(a)) ** np.sin(b),
    lambda a, b: np.where((a > 0.31) & ~(b <= 0.27), a, 2 * b),
    lambda a, b: a * (a @ b),
    lambda a, b: np.logaddexp(np.sin(a), np.sin(b)),
    lambda a, b: np.einsum("i,ij,j->i", a, A, b),
]


def random_function(draw, depth):
    if depth == 0:
        return lambda x: x
    operation = draw.choice(UNARY + BINARY)
    operands = [random_function(draw, draw.randrange(depth)) for _ in range(1 if operation in UNARY else 2)]
    return lambda x: operation(*(operand(x) for operand in operands))


def test_random_expressions_have_the_value_that_numpy_gives():
    for seed in range(600):
        draw = random.Random(seed)
        inner, x = random_function(draw, 4), np.array([draw.uniform(-1, 1) for _ in range(3)])
        result = drmax.maximize(lambda x, f=inner: f(x) @ [1, 2, 3], np.column_stack([x, x]), jac="trace")
        assert result.fun == pytest.approx(inner(x) @ [1, 2, 3], rel=1e-10, abs=1e-10), (seed, result.message)


def test_hill_curves_from_a_frame_are_proved():
    c = pd.DataFrame({"top": [3, 2.0], "a": [2, 1.5], "half": [1, 0.5]})
    result = drmax.maximize(
        lambda x: np.sum(c.top * x**c.a / (c.half**c.a + x**c.a)), [(0, 2)] * 2, ([1, 1], 0, 1.5), jac="trace"
    )
    t = np.linspace(0, 1.5, 3001)
    best = (3 * t**2 / (1 + t**2) + 2 * (1.5 - t) ** 1.5 / (0.5**1.5 + (1.5 - t) ** 1.5)).max()
    assert (result.status, result.assumption, result.fun) == ("optimal", "proved", pytest.approx(best, rel=1e-4))


@pytest.mark.parametrize("traced", ["both", "objective", "constraint"])
def test_traces_and_gradients_mix(traced):
    jac = {"both": "2-point", "objective": lambda x: 2 * x, "constraint": "trace"}[traced]
    disc = NonlinearConstraint(lambda x: x @ x, -np.inf, 1, jac=jac)
    result = drmax.maximize(np.sum, [(0, 1)] * 2, disc, jac=np.ones_like if traced == "constraint" else "trace")
    assert (result.status, result.fun) == ("optimal", pytest.approx(2**0.5, rel=1e-4))
    assert result.assumption == ("proved" if traced == "both" else "sampled")


def test_an_objective_from_data_can_be_part_of_a_trace():
    reach = Coverage([[0.5, 0.75]])
    assert drmax.maximize(lambda x: reach(x) - 0.3 * x[0], [(0, 1)] * 2, jac="trace").fun == pytest.approx(0.75)


def branching(x):
    if x[0] > 0.5:
        return x[1]
    return x[0]


@pytest.mark.parametrize(
    ("fun", "words"),
    [
        (branching, r"line \d+ of .*test_trace.py, in `if x\[0\] > 0.5:`: it branches on x"),
        (lambda x: math.exp(x[0]), "not math's"),
        (lambda x: np.asarray(x, float).sum(), "plain number"),
        (lambda x: np.sign(x).sum(), "no bounds for sign"),
    ],
)
def test_what_cannot_be_traced_is_named(fun, words):
    with pytest.raises(TypeError, match=words):
        drmax.maximize(fun, [(0, 1)] * 2, jac="trace")


def test_a_function_that_is_not_its_trace_gets_no_certificate():
    factors = iter([1, 2])
    result = drmax.maximize(lambda x: next(factors) * x[0], [(0, 1)], jac="trace")
    assert (result.status, result.bound, result.x.tolist()) == ("objective_failed", None, [1])
    assert "fun gives 2.0 at the best point, but its trace gives 1.0" in str(result)


@pytest.mark.parametrize(
    ("fun", "words"),
    [
        (lambda x: 4.0 * ((x[0] > 0) + (x[1] > 0)), "adds conditions"),
        (lambda x: np.sum((x > 0) * (x < 1) + (x > 0.5)), "adds conditions"),
        (lambda x: (x > 0) @ (x < 1), "adds conditions"),
        (lambda x: np.fmax(np.sqrt(x[0] - 1), 0), "NaN"),
        (lambda x: np.nan_to_num(np.sqrt(x - 1)).sum(), "NaN"),
        (lambda x: np.sum(x, dtype=int), "dtype"),
        (lambda x: Coverage([[0.5]])(x[:1] + x[1:]), "a variable of its own"),
    ],
)
def test_what_numpy_would_compute_otherwise_is_not_traced(fun, words):
    with pytest.raises(TypeError, match=words):
        drmax.maximize(fun, [(0, 2)] * 2, jac="trace")


@pytest.mark.parametrize(
    ("fun", "best"),
    [
        (lambda x: np.max(x, initial=np.int64(1)) - 0.8 * x.sum(), 1),
        (lambda x: np.max(x[:1], initial=x[1]) - 2 * x[0], 2),
        (lambda x: sum(x > 0) + np.sum(x > 1) - 0.25 * x.sum(), 3),
    ],
)
def test_initial_values_and_counts_of_conditions_are_traced(fun, best):
    assert drmax.maximize(fun, [(0, 2)] * 2, integrality=1, jac="trace").fun == pytest.approx(best)


@pytest.mark.parametrize(
    "bonus",
    [
        lambda x: {7: 10}.get(x[0], 0),
        lambda x: 10 * (x[0] in {7, 8}),
        lambda x: pd.Series(x).map({7: 10}).fillna(0).sum(),
        lambda x: 10 * pd.Series(x).isin([7]).sum(),
        lambda x: 10 * (pd.Series(x) == 7).sum(),
    ],
)
def test_a_look_up_of_x_is_not_taken_for_a_miss(bonus):
    with pytest.raises(TypeError, match=r"test_trace.py, in `lambda x: .* write np.where"):
        drmax.maximize(lambda x: bonus(x) - x[0], [(0, 9)], integrality=1, jac="trace")
