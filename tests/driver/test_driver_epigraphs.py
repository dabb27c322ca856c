"""Objectives that are reached through a variable. F is 3x + 2y - 4xy, whose maximum is 3."""

import pyomo.environ as pyo
import pytest


@pytest.fixture
def solve(drmax, write, peaks):
    """Solves a model whose objective and rows are functions of t and F."""

    def solve_form(goal, *rows, bounds=(None, None), sense=pyo.maximize, domain=pyo.Reals):
        peaks.t = t = pyo.Var(bounds=bounds, domain=domain)
        f = peaks.gain.expr
        peaks.links = pyo.ConstraintList()
        for row in rows:
            peaks.links.add(row(t, f))
        peaks.gain.expr, peaks.gain.sense = goal(t, f), sense
        return drmax(write(peaks), "mipgap=1e-7").report

    return solve_form


def expect(report, objective, t):
    assert report["status"] == "optimal", report["message"]
    assert (report["objective"], report["bound"]) == pytest.approx((objective, objective), abs=1e-5)
    assert report["solution"]["t"] == pytest.approx(t, abs=1e-5)


def just_t(t, f):
    return t


@pytest.mark.parametrize(
    ("row", "sense", "t"),
    [
        (lambda t, f: t <= f, pyo.maximize, 3),
        (lambda t, f: f >= 2 * t + 1, pyo.maximize, 1),
        (lambda t, f: t == f, pyo.maximize, 3),
        (lambda t, f: (-4, t - f, 1), pyo.maximize, 4),
        (lambda t, f: t >= -f, pyo.minimize, -3),
        (lambda t, f: t + f == 0, pyo.minimize, -3),
    ],
)
def test_each_form_and_sense(solve, row, sense, t):
    expect(solve(lambda t, f: 2 * t + 10, row, sense=sense), 2 * t + 10, t)


@pytest.mark.parametrize(("bounds", "t"), [((0, None), 3), ((3, 100), 3), ((0, 2.5), 2.5)])
def test_bounds_on_t_that_leave_an_optimum(solve, bounds, t):
    expect(solve(just_t, lambda t, f: t <= f, bounds=bounds), t, t)


def test_a_floor_out_of_reach_is_infeasible(solve):
    assert solve(just_t, lambda t, f: t <= f, bounds=(3.1, None))["status"] == "infeasible"


@pytest.mark.parametrize(("slope", "sense"), [(1, pyo.maximize), (3, pyo.maximize), (-2, pyo.minimize)])
@pytest.mark.parametrize("cap", [2.5, 4])
def test_a_bound_that_constrains_f_is_a_row_and_bounds_the_objective(solve, slope, sense, cap):
    report = solve(lambda t, f: slope * t + 7, lambda t, f: t == f, bounds=(0, cap), sense=sense)
    expect(report, slope * min(cap, 3) + 7, min(cap, 3))
    assert report["nodes"] < 100


def test_a_floor_that_binds_beside_other_terms_is_a_row(solve, peaks):
    expect(solve(lambda t, f: t + 5 * peaks.y, lambda t, f: t <= f, bounds=(2.5, None)), 3.75, 2.5)


def test_a_capped_term_beside_others(solve, peaks):
    expect(solve(lambda t, f: t - peaks.x, lambda t, f: t <= pyo.sqrt(1 + 8 * peaks.x), bounds=(None, 2)), 1.625, 2)


def test_the_least_of_two_ceilings(solve, peaks):
    expect(solve(just_t, lambda t, f: t <= pyo.sqrt(1 + 6 * peaks.x), lambda t, f: t <= 3 - 2 * peaks.x), 2, 2)


@pytest.mark.parametrize("upper", [None, 2])
def test_a_reported_value_that_limits_the_domain_is_kept(solve, peaks, upper):
    peaks.u = pyo.Var(bounds=(0, upper))
    report = solve(lambda t, f: f + peaks.u, lambda t, f: t == pyo.log(1 - peaks.u))
    assert (report["status"], report["bound"]) == ("optimal", pytest.approx(4)), report["message"]
    assert report["solution"]["u"] < 1


def test_a_variable_that_only_reports_a_value(solve, peaks):
    expect(solve(lambda t, f: f, lambda t, f: t == pyo.cos(peaks.y) + f), 3, 4)


@pytest.mark.parametrize(
    ("rows", "domain", "t"),
    [
        ([lambda t, f: t <= f - 0.5], pyo.Integers, 2),
        ([lambda t, f: t * t <= f], pyo.Reals, 3**0.5),
        ([lambda t, f: t <= f, lambda t, f: t >= f - 1], pyo.Reals, 3),
    ],
)
def test_other_forms_stay_rows(solve, rows, domain, t):
    expect(solve(just_t, *rows, domain=domain), t, t)


def test_a_row_that_holds_nothing_back(solve):
    assert solve(just_t, lambda t, f: t >= f)["status"] == "unbounded"


@pytest.mark.parametrize("bounds", [(0, 2.5e-7), (None, 2.5e-7)])
def test_a_tiny_t_does_not_hide_its_bound_in_the_tolerance(solve, peaks, bounds):
    report = solve(lambda t, f: 1e7 * t, lambda t, f: t == 1e-7 * f, bounds=bounds)
    expect(report, 2.5, 2.5e-7)
    x, y = report["solution"]["x"], report["solution"]["y"]
    assert 3 * x + 2 * y - 4 * x * y == pytest.approx(2.5, abs=1e-5)


@pytest.mark.parametrize("bounds", [(None, None), (0, 1.5)])
def test_the_papers_methods_take_the_least_of_ceilings(drmax, write, peaks, bounds):
    peaks.t = pyo.Var(bounds=bounds)
    peaks.links = pyo.Constraint([1, 2], rule=lambda m, k: m.t <= pyo.sqrt(k + 3 * m.x))
    peaks.gain.expr = peaks.t + 0.1 * peaks.y
    report = drmax(write(peaks), "method=sbb", "mipgap=0.01").report
    assert report["status"] == "optimal", report["message"]
    assert report["objective"] == pytest.approx(2.05 if bounds[1] is None else 1.6, rel=0.01)


def test_a_tiny_floor_out_of_reach_is_infeasible(solve):
    assert solve(lambda t, f: 1e7 * t, lambda t, f: t <= 1e-7 * f, bounds=(5e-7, None))["status"] == "infeasible"


def test_a_point_at_the_cap_needs_no_other_bound(solve, peaks):
    peaks.z = pyo.Var(bounds=(0, None))
    expect(solve(just_t, lambda t, f: t <= pyo.log(1 + peaks.z), bounds=(None, 2)), 2, 2)
