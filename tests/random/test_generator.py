"""The check is only as good as its models, its brute force and its judge."""

import math

import numpy as np
import pytest

from tests.random.brute_force import best_point
from tests.random.expression import log, variable
from tests.random.judge import DEFAULTS, fault_of_point, judge
from tests.random.kinds import GROUPS, draw
from tests.random.model import Model, Row, Variable

# These have no value in parts of their boxes.
WITH_ROWS = ("targets", "chances", "rough_targets", "quadratic_targets", "names", "domain")
x, y = variable(0), variable(1)


def largest_second_difference(model, rng):
    """F(a + s + t) - F(a + s) - F(a + t) + F(a), over random steps s, t >= 0, as a share of the values."""
    low, high = np.array([(v.high, v.low) if v.reflected else (v.low, v.high) for v in model.variables]).T
    a, s, t, _ = rng.dirichlet(np.ones(4), (200, len(low))).transpose(2, 0, 1)
    s, t = s * (rng.random(s.shape) < 0.5), t * (rng.random(t.shape) < 0.5)
    values = np.array([model.values(low + z * (high - low)) for z in (a + s + t, a + s, a + t, a)])
    return ([1, -1, -1, 1] @ values / (model.scale + np.abs(values).max(axis=0))).max()


@pytest.mark.parametrize("kind", sorted(set(GROUPS["continuous"]) - {"infeasible", "sliver", *WITH_ROWS}))
def test_models_are_in_the_class_and_feasible(kind):
    for seed in range(5):
        model = draw(kind + seed % 2 * "+int", seed)
        assert largest_second_difference(model, np.random.default_rng(seed)) < 1e-11, seed
        assert fault_of_point(model, best_point(model)[0].tolist(), None, feastol=1e-9) is None, seed


def test_infeasible_models_have_no_point():
    assert not any(best_point(draw(kind, seed)) for kind in ("infeasible", "infeasible+int") for seed in range(20))


@pytest.mark.parametrize(("integer", "optimum"), [(False, math.log(1.5 * 3**2)), (True, math.log(2 * 2.5**2))])
def test_brute_force_finds_an_optimum_inside_a_face(integer, optimum):
    rows = [Row({0: 1, 1: 1}, 2.5, 2.5), Row({0: -2, 1: -2}, -5, -5)]
    model = Model([Variable(0, 3, integer), Variable(0, 3)], rows, log(1 + x) + 2 * log(1 + y))
    assert optimum - 1e-9 < best_point(model)[1] < optimum + 1e-12


@pytest.mark.parametrize(
    ("change", "outcome"),
    [
        ({}, "closed"),
        ({"code": 402, "bound": 4}, "open"),
        ({"code": 500, "bound": None}, "refused"),
        ({"objective": 2, "bound": 2, "solution": {"x0": 0, "x1": 1}}, "false"),
        ({"code": 402, "bound": 3 - 1e-7}, "false"),
        ({"bound": 3.1}, "false"),
        ({"objective": 3.0001, "bound": 3.0001}, "false"),
        ({"code": 402, "objective": 1, "solution": {"x0": 1, "x1": 1}}, "false"),
        ({"code": 200}, "false"),
        ({"code": 300}, "false"),
    ],
)
def test_the_judge_sees_each_kind_of_lie(change, outcome):
    model = Model([Variable(0, 1), Variable(0, 1)], [Row({0: 1, 1: 1}, upper=1.5)], 3 * x + 2 * y - 4 * x * y)
    report = {"code": 0, "objective": 3, "bound": 3, "solution": {"x0": 1, "x1": 0}, "message": ""}
    assert judge(model, best_point(model), report | change, DEFAULTS)[0] == outcome
