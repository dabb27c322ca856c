"""The library as Pyomo loads it, against the definitions of its functions."""

import itertools
import math
import os
import time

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


def trace_case(rng, n):
    v = rng.normal(size=(n, 3))
    return "trace_inverse", v, lambda x: np.trace(np.linalg.inv(x[0] * np.eye(3) + v.T * x[1:] @ v))


def kernel_case(rng, n):
    root = rng.normal(size=(n, n + 1))
    kernel = root @ root.T
    return "softmax", kernel, lambda p: math.log(expectation(lambda s: np.linalg.det(kernel[s][:, s]), p))


@pytest.mark.parametrize("n", [1, 2, 5])
@pytest.mark.parametrize("case", [table_case, listed_table_case, facility_case, design_case, trace_case, kernel_case])
def test_values_and_derivatives_are_those_of_the_definition(load, case, n):
    rng = np.random.default_rng(n)
    name, numbers, definition = case(rng, n)
    f = load(name, numbers)
    inside, corner = rng.uniform(0.1, 0.9, n), rng.integers(0, 2, n).astype(float)
    for point in (inside, corner):
        x = np.append(0.3, point) if name in ("log_det", "trace_inverse") else point
        value, gradient, hessian = f(x)
        steps = 1e-6 * np.eye(len(x))
        assert value == pytest.approx(definition(x), abs=1e-12)
        assert gradient == pytest.approx([(definition(x + h) - definition(x - h)) / 2e-6 for h in steps], abs=1e-7)
        assert hessian == pytest.approx(np.array([(f(x + h)[1] - f(x - h)[1]) / 2e-6 for h in steps]), 1e-6, 1e-7)
        assert (np.linalg.eigvalsh(-hessian) if name == "trace_inverse" else hessian).max() <= 1e-12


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


@pytest.fixture
def total(library):
    function = pyo.ExternalFunction(library=str(library), function="drmax_facility_location")
    return lambda data, *options: function.evaluate((str(data), *options, 1.0))


def test_a_rewrite_of_the_same_size_and_time_is_seen(total, tmp_path):
    data = tmp_path / "data.csv"
    for benefit in range(100, 400):
        data.write_text(f"{benefit}\n")
        os.utime(data, ns=(1, 1))
        assert total(data) == benefit
        if benefit % 100 == 0:  # until the file is trusted without being read
            time.sleep(0.1)
            assert total(data) == benefit


def test_a_file_may_come_and_go(total, tmp_path):
    data = tmp_path / "data.csv"
    for text, expected in ((None, math.nan), ("7\n", 7), ("-7\n", math.nan), ("9\n", 9), (None, math.nan)):
        data.unlink(missing_ok=True)
        if text:
            data.write_text(text)
        assert total(data) == pytest.approx(expected, nan_ok=True)


def test_each_word_on_the_header_has_its_own_reading(total, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("7\n9\n")
    assert [total(data, "header=yes"), total(data, "header=no"), total(data)] == [9, 16, 16]
    assert math.isnan(total(data, "header"))
