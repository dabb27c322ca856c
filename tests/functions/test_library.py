"""The library as Pyomo loads it, against the definitions of its functions."""

import itertools
import math

import numpy as np
import pyomo.environ as pyo
import pytest

from models.functions.common import save


@pytest.fixture
def load(library, tmp_path):
    """Saves the numbers, and gives the function of x: its value, gradient and Hessian."""

    def loaded(name, numbers):
        data = tmp_path / "data.csv"
        save(data, np.array(numbers, float), "column")
        function = pyo.ExternalFunction(library=str(library), function=f"drmax_{name}")

        def evaluate(x):
            value, gradient, packed = function.evaluate_fgh((str(data), *map(float, x)))
            hessian = np.zeros((len(x) + 1, len(x) + 1))
            hessian[np.tril_indices(len(x) + 1)] = packed
            return value, np.array(gradient[1:]), (hessian + np.tril(hessian, -1).T)[1:, 1:]

        return evaluate

    return loaded


def subsets(n):
    """In the table's order: the first item changes fastest."""
    return np.array(list(itertools.product((False, True), repeat=n)))[:, ::-1]


def expectation(f, p):
    return sum(f(chosen) * np.where(chosen, p, 1 - p).prod() for chosen in subsets(len(p)))


def table_case(rng, n):
    weights = rng.random(n)

    def f(chosen):
        return math.sqrt(weights @ chosen) - 0.4 * chosen.sum() - 1

    return "multilinear", [[f(chosen)] for chosen in subsets(n)], lambda p: expectation(f, p)


def listed_table_case(rng, n):
    name, values, definition = table_case(rng, n)
    return name, rng.permutation(np.hstack([subsets(n), values])), definition


def facility_case(rng, n):
    benefits = rng.integers(0, 4, (7, n)) / 3
    return "facility_location", benefits, lambda p: expectation(lambda s: (benefits * s).max(axis=1).sum(), p)


def design_case(rng, n):
    v = rng.normal(size=(n, 3))
    return "log_det", v, lambda x: np.linalg.slogdet(x[0] * np.eye(3) + v.T * x[1:] @ v)[1]


def kernel_case(rng, n):
    root = rng.normal(size=(n, n + 1))
    kernel = root @ root.T
    return "softmax", kernel, lambda p: math.log(expectation(lambda s: np.linalg.det(kernel[s][:, s]), p))


@pytest.mark.parametrize("n", [1, 2, 5])
@pytest.mark.parametrize("case", [table_case, listed_table_case, facility_case, design_case, kernel_case])
def test_values_and_derivatives_are_those_of_the_definition(load, case, n):
    rng = np.random.default_rng(n)
    name, numbers, definition = case(rng, n)
    f = load(name, numbers)
    inside, corner = rng.uniform(0.1, 0.9, n), rng.integers(0, 2, n).astype(float)
    for point in (inside, corner):
        x = np.append(0.3, point) if name == "log_det" else point
        value, gradient, hessian = f(x)
        steps = 1e-6 * np.eye(len(x))
        assert value == pytest.approx(definition(x), abs=1e-12)
        assert gradient == pytest.approx([(definition(x + h) - definition(x - h)) / 2e-6 for h in steps], abs=1e-7)
        assert hessian == pytest.approx(np.array([(f(x + h)[1] - f(x - h)[1]) / 2e-6 for h in steps]), 1e-6, 1e-7)
        assert hessian.max() <= 1e-12


def test_a_tiny_ridge_keeps_its_digits(load):
    value, gradient, _ = load("log_det", [[3, 4], [4, -3]])([1e-14, 1, 0])
    assert value == pytest.approx(math.log(25 * 1e-14), abs=1e-7)
    assert gradient[1:] == pytest.approx([1, 25e14], rel=1e-7)


@pytest.mark.parametrize(
    ("name", "numbers", "x"),
    [("log_det", [[0.1, 0.7], [0.3, 2.1]], [0, 1, 1]), ("softmax", [[0.01, 0.07], [0.07, 0.49]], [1, 1])],
)
def test_a_singular_matrix_is_a_pole(load, name, numbers, x):
    value, gradient, _ = load(name, numbers)(x)
    assert value == -math.inf
    assert np.isnan(gradient).all()


def test_bad_data_give_no_value(load):
    assert math.isnan(load("multilinear", [[0], [1], [1], [3]])([0.5, 0.5])[0])
