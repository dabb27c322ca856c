"""Designs through Pyomo, at sizes that only their own bounds and exchanges manage."""

import itertools
from functools import partial

import numpy as np
import pyomo.environ as pyo
import pytest

import drmax
from drmax.pyomo import log_det, softmax, trace_inverse


def quadratic_model(factors):
    levels = itertools.product((-1.0, 0.0, 1.0), repeat=factors)
    return np.array([[1, *p, *(a * b for a, b in itertools.combinations_with_replacement(p, 2))] for p in levels])


@pytest.fixture
def solve(tmp_path):
    def run(matrix, criterion, runs, most, sense=pyo.maximize, **options):
        np.savetxt(tmp_path / "matrix.csv", matrix, fmt="%.17e", delimiter=",")
        model = pyo.ConcreteModel()
        model.x = pyo.Var(range(len(matrix)), domain=pyo.Integers, bounds=(0, most))
        model.runs = pyo.Constraint(expr=sum(model.x.values()) == runs)
        model.goal = pyo.Objective(expr=criterion(tmp_path / "matrix.csv", model.x), sense=sense)
        model.write(str(tmp_path / "model.nl"))
        return drmax.solve(tmp_path / "model.nl", threads=1, **options)

    return run


def test_the_root_has_the_bound_of_the_continuous_design(solve):
    vectors = np.random.default_rng(1).random((80, 8))
    criterion = partial(log_det, ridge=1e-6)
    whole, relaxed = solve(vectors, criterion, 12, 4, nodelim=1), solve(vectors, criterion, 12, 4, relax=1)
    assert whole.assumption == "proved"
    assert whole.bound - relaxed.fun < 0.15 * (relaxed.fun - whole.fun)


def test_exchanges_find_the_best_known_design_in_four_factors(solve):
    result = solve(quadratic_model(4), partial(log_det, ridge=1e-6), 18, 18, nodelim=2000)
    assert result.fun == pytest.approx(31.54, abs=0.005)


def test_an_a_optimal_design_of_shares_is_proved(solve):
    vectors = quadratic_model(2)
    result = solve(vectors, lambda file, x: trace_inverse(file, [w / 8 for w in x.values()], 0), 8, 8, pyo.minimize)
    matrices = (vectors[list(s)].T @ vectors[list(s)] / 8 for s in itertools.combinations_with_replacement(range(9), 8))
    best = min(np.trace(np.linalg.inv(m)) for m in matrices if np.linalg.det(m) > 1e-9)
    assert (result.status, result.assumption, result.fun) == ("optimal", "proved", pytest.approx(best))


def test_singular_choices_of_a_large_kernel_are_passed_over(solve):
    features = 1e3 * np.random.default_rng(0).normal(size=(9, 3))
    features[3:6] = features[:3]
    kernel = features @ features.T
    best = max(np.linalg.slogdet(kernel[s, :][:, s])[1] for s in itertools.combinations(range(9), 3))
    result = solve(kernel, softmax, 3, 1)
    assert (result.status, result.fun) == ("optimal", pytest.approx(best))


@pytest.mark.parametrize("count", [8, 52])
def test_maximum_entropy_sampling_closes_for_few_and_for_most(solve, count):
    places = np.random.default_rng(2).random((60, 1, 2))
    covariance = np.exp(-np.linalg.norm(places - places.swapaxes(0, 1), axis=2)) + np.diag(places[:, 0, 0])
    result = solve(covariance, softmax, count, 1, nodelim=3000)
    assert (result.status, result.assumption) == ("optimal", "proved")
    chosen = np.flatnonzero(result.x)
    assert result.fun == pytest.approx(np.linalg.slogdet(covariance[chosen][:, chosen])[1])
