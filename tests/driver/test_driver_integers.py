"""Whole variables beside singular bounds, overflows and rounded coefficients, against enumeration."""

import itertools
import math

import pyomo.environ as pyo
import pytest


@pytest.fixture
def solve(drmax, write):
    """Maximises over variables with these upper bounds; one that is an int makes its variable an integer."""

    def solve_form(uppers, goal, *rows):
        model = pyo.ConcreteModel()
        model.x = pyo.VarList()
        x = [model.x.add() for _ in uppers]
        for variable, upper in zip(x, uppers, strict=True):
            variable.bounds, variable.domain = (0, upper), pyo.Integers if isinstance(upper, int) else pyo.Reals
        model.rows = pyo.ConstraintList()
        for row in rows:
            model.rows.add(row(*x))
        model.gain = pyo.Objective(expr=goal(*x), sense=pyo.maximize)
        return drmax(write(model), "nodelim=300").report

    return solve_form


def expect(report, optimum):
    assert report["status"] == "optimal", report["message"]
    assert report["objective"] == pytest.approx(optimum, rel=1e-4)
    assert report["bound"] >= optimum - 1e-9


@pytest.mark.parametrize("budget", range(8, 40, 3))
def test_a_singularity_that_cancels_costs_only_its_face(solve, budget):
    def goal(x, y, w):
        return x * (14 - 3 / x) + 9 * y + 9 * w

    def row(x, y, w):
        return 8 * x + 5 * y + 3 * w <= budget

    points = itertools.product(range(1, 6), range(6), range(6))
    expect(solve((5, 5, 5), goal, row), max(goal(*point) for point in points if row(*point)))


def test_a_continuous_variable_steps_off_a_singularity_that_cancels(solve):
    def goal(x, y, z):
        return z * pyo.log(x) + x + 9 * y

    expect(solve((5.0, 5, 1), goal, lambda x, y, z: 8 * x + 2 * y <= 11, lambda x, y, z: z <= 0), 45.125)
    expect(solve((5.0, 5, 1), lambda x, y, z: goal(x, y, z) - 2 * x, lambda x, y, z: z <= 0), 45)


def test_an_overflow_is_not_taken_for_a_point_with_no_value(solve):
    report = solve((900, 900), lambda x, y: 2 * x - pyo.log(1 + pyo.exp(x)) + pyo.log(1 + y), lambda x, y: x + y <= 900)
    assert (report["status"], "overflows" in report["message"]) == ("stalled", True)
    assert report["bound"] >= 900


def test_a_full_row_leaves_no_sliver_at_a_singular_bound(solve):
    report = solve((1.0, 2), lambda x, z: -1 / (2 * x) - 0.9 * x + 2.3 * z, lambda x, z: 5 * z + x <= 10)
    expect(report, 2.3 - 2 * math.sqrt(0.45))


def test_rounded_fractions_in_a_row_of_integers_are_met_within_the_tolerance(solve):
    def row(x, y, w):
        return 0.07692308 * x + 0.33333333 * y + 0.14285714 * w == 2.43223443

    expect(solve((6, 6, 6), lambda x, y, w: pyo.log(1 + x + y + w), row), math.log(15))


def test_binary_squares_do_not_hide_a_reflection(solve):
    def goal(a, b, c):
        return 2 * a * a - b * b + 3 * c * c + 4 * a * b - 5 * a * c - 2 * b

    expect(solve((1, 1, 1), goal), 3)


def test_a_wide_integer_does_not_take_over_the_branching(solve):
    def goal(x, y, n):
        return 3 * x * (1.4 - x) + 3 * y * (1.2 - y) - 4 * x * y + pyo.log(1 + n / 1e6)

    def row(x, y, n):
        return 0.7 * x + 0.9 * y + n / 1e6 == 1.0000003

    expect(solve((1.0, 1.0, 10**6), goal, row), solve((1.0, 1.0, 1e6), goal, row)["objective"] - 1e-6)


@pytest.mark.parametrize("size", [1.0, 1e4])
def test_a_face_with_no_value_still_covers_the_points_next_to_it(solve, size):
    def goal(x, y, z, b, w):
        x, y, z = x / size, y / size, z / size
        entropy = sum(-t * pyo.log(t) for t in (x, y, z))
        return x + 2 * y + 2 * z - 6 * x * y - 3 * x * z - 5 * y * z + b + w * entropy

    expect(solve((size, size, size, 1, 0.0), goal, lambda x, y, z, b, w: x + y + z == 2 * size), 1)


@pytest.mark.parametrize("size", [1.0, 1e4])
def test_entropy_behind_switches_does_not_depend_on_the_units(solve, size):
    def goal(x, y, z, w):
        return -(x / size) * pyo.log(x / size) - (y / size) * pyo.log(y / size) - 0.1 * z - 3 * w

    rows = (lambda x, y, z, w: x <= size * z, lambda x, y, z, w: y <= size * w, lambda x, y, z, w: x + y == size)
    expect(solve((size, size, 1, 1), goal, *rows), -0.1)


def test_a_variable_that_cancels_is_not_taken_out_of_its_bounds(drmax, write):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(1, 2)), pyo.Var(bounds=(0, 3), domain=pyo.Integers)
    model.e = pyo.Expression(expr=pyo.log(model.x + model.y))
    model.gain = pyo.Objective(expr=model.e - model.e + model.x - model.y**2 - model.y, sense=pyo.maximize)
    for structure in "01":
        expect(drmax(write(model), f"structure={structure}").report, 2)


def test_a_division_by_a_variable_fixed_at_zero_is_named(solve):
    assert solve((1, 0.0), lambda x, y: x / y)["status"] == "objective_failed"


def test_a_reflection_is_found_far_from_the_origin(drmax, write):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(range(3), bounds=(1000, 1001), domain=pyo.Integers)
    a, b, c = 1001 - model.x[0], model.x[1] - 1000, model.x[2] - 1000
    gain = 0.8 * a + b + 1.1 * c - 0.1 * a * a - 0.7 * a * b - 0.3 * b * b - 0.8 * a * c - 0.7 * b * c - 0.3 * c * c
    model.gain = pyo.Objective(expr=gain, sense=pyo.maximize)
    expect(drmax(write(model)).report, 0.8)


@pytest.mark.parametrize(("peak", "start", "domain"), [(50000, None, pyo.Integers), (4, 1e4, pyo.Reals)])
def test_bounds_are_derived_when_the_optimum_is_far_from_the_start(drmax, write, peak, start, domain):
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var(bounds=(0, None), domain=domain, initialize=start), pyo.Var(bounds=(0, None))
    model.gain = pyo.Objective(expr=pyo.log(1 + model.y) - model.y / 2 - (model.x - peak) ** 2, sense=pyo.maximize)
    expect(drmax(write(model)).report, math.log(2) - 0.5)
