"""Small models in which one rounding, one tolerance or one missing value can turn the answer."""

import math
import random

import pyomo.environ as pyo
import pytest

UNIT, FREE, POSITIVE = (0, 1), (None, None), (0, None)


@pytest.fixture
def solve(drmax, write):
    """Maximises `goal`. It and the rows are functions of the variables, of which those listed are integer."""

    def solve_model(bounds, goal, *rows, integers=(), options=()):
        model = pyo.ConcreteModel()
        model.x = pyo.Var(range(len(bounds)), bounds=lambda _, i: bounds[i])
        for i in integers:
            model.x[i].domain = pyo.Integers
        x = list(model.x.values())
        model.rows = pyo.ConstraintList()
        for row in rows:
            model.rows.add(row(*x))
        model.goal = pyo.Objective(expr=goal(*x), sense=pyo.maximize)
        return drmax(write(model), *options).report

    return solve_model


def expect(report, optimum, assumption="proved"):
    assert report["status"] == "optimal", report["message"]
    assert report["objective"] == pytest.approx(optimum, rel=1e-4, abs=1e-6)
    assert report["bound"] >= optimum - 1e-9 * abs(optimum)
    assert report["assumption"] == assumption


@pytest.mark.parametrize("options", [(), ("structure=0",), ("concave=1",), ("evallim=40",), ("mipgapabs=1e9",)])
def test_a_bend_among_huge_values_is_no_certificate_of_a_class(solve, options):
    report = solve([(-80, 120)], lambda x: -((pyo.exp(x) - 3) ** 2), options=options)
    assert report["bound"] is None or (report["class"] == "general" and report["bound"] >= 0)
    assert (report["status"] == "outside_class") == ("structure=0" in options)


def test_a_refutation_stands_though_no_sample_can_show_it(solve):
    report = solve([UNIT] * 2, lambda x, y: 1e-3 * x**2 - 1e12 * x - y**2, options=["mipgapabs=1e3"])
    assert (report["status"], report["class"]) == ("optimal", "general")


def test_a_refutation_of_one_sign_leads_to_the_reflection(solve):
    report = solve([UNIT] * 2, lambda x, y: 1e-3 * x * y - 1e12 * (x + y), options=["mipgapabs=1e3"])
    assert (report["status"], report["assumption"], len(report["reflected"])) == ("optimal", "proved", 1)


@pytest.mark.parametrize("options", [(), ("structure=0",)])
def test_a_reported_value_exists_within_the_bounds(solve, options):
    report = solve(
        [(2, 5), UNIT, FREE],
        lambda y, z, t: y - z**2,
        lambda y, z, t: t == pyo.log(y + z - 1),
        integers=[1],
        options=options,
    )
    expect(report, 5, "sampled" if options else "proved")
    assert report["solution"]["x[2]"] == pytest.approx(math.log(4))


def test_whole_points_without_a_reported_value_are_left_out_and_no_others(solve):
    rows = [lambda y, z, t: t == pyo.log(y - 2.5)]
    expect(solve([(0, 6), UNIT, FREE], lambda y, z, t: -y - z**2, *rows, integers=[0, 1]), -3)


def test_a_face_on_which_a_reported_value_exists_only_in_a_window_is_not_dropped(solve):
    report = solve(
        [UNIT, UNIT, FREE],
        lambda y, z, t: -(z**2) - (y - 0.5) ** 2,
        lambda y, z, t: t == pyo.sqrt(1e12 * z + 1e-4 - (y - 0.1) ** 2),
        integers=[1],
        options=["nodelim=200"],
    )
    assert report["bound"] is None or report["bound"] >= -(0.39**2)


@pytest.mark.parametrize("bounds", [(2.9999999999, 2.9999999999), (2.5, 2.9999999999), (3.0000000001, 3.5)])
def test_an_almost_whole_bound_is_whole_everywhere(solve, bounds):
    expect(solve([UNIT, UNIT, bounds], lambda x, y, z: x + 1.2 * y - 3 * x * y + z, integers=[2]), 4.2)


def test_duals_that_cancel_in_a_column_with_a_tiny_cost(solve):
    report = solve(
        [(0, 2), (0, 2), POSITIVE, POSITIVE, POSITIVE],
        lambda x, y, a, b, c: 1e4 * (5 * x + 3 * y - 2 * x * y - x**2 - a) + 2e-6 * c,
        lambda x, y, a, b, c: x - a + b + c == 1.25,
        lambda x, y, a, b, c: y + a - b - c == 0.75,
    )
    expect(report, 60000)


@pytest.mark.parametrize("weight", [0.95, 0.07, 49, 1.9])
@pytest.mark.parametrize("options", [(), ("structure=0",)])
def test_the_rounding_of_an_epigraph_is_no_ray(solve, weight, options):
    report = solve(
        [(0, 4), POSITIVE, FREE],
        lambda x, y, t: weight * t + y,
        lambda x, y, t: weight * t + y <= pyo.sqrt(x),
        options=options,
    )
    expect(report, 2, "sampled" if options else "proved")


@pytest.mark.parametrize("options", [(), ("structure=0",), ("check=0",)])
def test_kinks_that_cancel_in_a_large_sum(solve, options):
    def goal(x, y, z):
        quantity = x + 1e8 * z
        first, second = pyo.Expr_if(quantity <= 1e8, quantity, 1e8), (abs(quantity - 1e8) + quantity - 1e8) / 2
        return 3 * first + second - 2e8 * z - 1e8 - 2 * x + 2 * y - x * y

    report = solve([UNIT] * 3, goal, options=options)
    assert report["bound"] is None or report["bound"] >= 2 - 1e-7


@pytest.mark.parametrize("unit", [1e-4, 1, 1e5, 1e9])
def test_variables_with_no_bounds_in_any_units(solve, unit):
    expect(solve([POSITIVE] * 2, lambda x, y: pyo.log(1 + x / unit) - x / unit * (0.6 + y) + 4 * y - y**2), 4)


def test_a_negated_factor_under_a_root(solve):
    expect(solve([(0, 4), (-1, 0)], lambda x, y: pyo.sqrt(x * -y) - x), 0.25)


def test_rows_of_one_variable_give_its_bounds_exactly(solve):
    rows = [lambda x, y: pyo.inequality(0, x, 4), lambda x, y: pyo.inequality(1, 10 * y, 20)]
    expect(solve([(-1e3, 1e3)] * 2, lambda x, y: pyo.sqrt(x) + pyo.sqrt(y - 0.1), *rows), 2 + math.sqrt(1.9))


@pytest.mark.parametrize("excess", [1e-9, 1e-8, 1e-7, 1e-6])
@pytest.mark.parametrize("most_links", [5, 9])
def test_supplies_and_demands_that_miss_each_other_by_rounding(solve, excess, most_links):
    draw = random.Random(4)
    supplies, demands = [310.0, 245.0, 420.0], [205.0, 330.0, 440.0]
    costs, charges = [draw.uniform(1, 5) for _ in range(9)], [draw.uniform(50, 400) for _ in range(9)]

    def solve_with(extra):
        rows = [lambda *v, i=i: sum(v[3 * i : 3 * i + 3]) == supplies[i] + (i == 0) * extra for i in range(3)]
        rows += [lambda *v, j=j: sum(v[j:9:3]) == demands[j] for j in range(3)]
        rows += [lambda *v, k=k: v[k] <= 500 * v[9 + k] for k in range(9)]
        rows += [lambda *v: sum(v[9:]) <= most_links]
        return solve(
            [(0, 500)] * 9 + [UNIT] * 9,
            lambda *v: -sum(price * t for price, t in zip(costs + charges, v, strict=True)),
            *rows,
            integers=range(9, 18),
        )

    expect(solve_with(excess), solve_with(0)["objective"])


def test_a_side_that_is_a_trace_of_rounding_forces_no_integer_up(solve):
    expect(
        solve([UNIT, (0, 10)], lambda x, n: pyo.sqrt(x) - 5 * n, lambda x, n: 20 * n >= 0.1 + 0.2 - 0.3, integers=[1]),
        1,
    )


def test_an_underflow_is_no_missing_value(solve):
    report = solve(
        [(0, 10)] * 2,
        lambda x, y: -pyo.log(pyo.exp(-100 * x) + pyo.exp(-100 * y)),
        lambda x, y: x + y <= 18,
        integers=[0, 1],
    )
    assert report["bound"] is None or report["bound"] >= 900 - math.log(2)


def test_no_variable_is_sent_to_a_bound_at_which_a_reported_value_is_missing(solve):
    report = solve(
        [UNIT, UNIT, UNIT, FREE],
        lambda x, y, z, t: -x - x * y + y + z - y * z / 2,
        lambda x, y, z, t: t == pyo.sqrt(x - 0.2),
        integers=[2],
        options=["nodelim=2000"],
    )
    assert report["bound"] is None or report["bound"] >= 1.1 - 1e-9


@pytest.mark.parametrize("structure", [0, 1])
def test_one_convex_direction_among_many_variables_is_found(solve, structure):
    """The matrix is the identity, less 1.2 times the square of a dense unit vector."""
    n = 80
    signs = [random.Random(i).choice([-1, 1]) for i in range(n)]
    report = solve(
        [(-1, 1)] * n,
        lambda *x: 1.2 / n * sum(s * t for s, t in zip(signs, x, strict=True)) ** 2 - sum(t**2 for t in x),
        options=["concave=1", f"structure={structure}"],
    )
    assert (report["status"], report["class"]) == (("optimal", "general") if structure else ("outside_class", None))


@pytest.mark.parametrize("cyclic", [False, True])
def test_rows_give_bounds_however_long_their_chain(solve, cyclic):
    """Each stock is 1, plus an effort, plus half of the next stock. All effort is worth its cost."""
    n = 400
    rows = [
        lambda *v, t=t: v[t] == 1 + v[n + t] + (0.5 * v[(t + 1) % n] if cyclic or t + 1 < n else 0) for t in range(n)
    ]
    report = solve([FREE] * n + [UNIT] * n, lambda *v: sum(pyo.log(v[t]) - 0.1 * v[n + t] for t in range(n)), *rows)
    expect(report, sum(math.log(4 if cyclic else 4 - 2 * 0.5**t) - 0.1 for t in range(n)))


def test_bounds_that_the_class_needs_are_sought_beyond_the_budget(solve):
    """Each pair of variables lies in a diamond, which only a linear program can see."""
    n = 400
    rows = [lambda *v, i=i: pyo.inequality(4, v[i] + v[n + i], 6) for i in range(n)]
    rows += [lambda *v, i=i: pyo.inequality(-1, v[i] - v[n + i], 1) for i in range(n)]
    expect(solve([FREE] * 2 * n, lambda *v: sum(map(pyo.log, v)), *rows), 2 * n * math.log(3))


def test_concavity_gets_a_longer_proof_before_a_refusal(solve):
    def goal(*x):
        pairs = sum(x[i] * x[j] for i in range(5) for j in range(i))
        return 0.45 * pairs - pyo.exp(math.prod(x)) / 2 - sum(t**2 for t in x)

    report = solve([UNIT] * 5, goal)
    expect(report, -0.5)
    assert report["class"] == "concave"


def test_a_strictly_concave_quadratic_needs_no_bounds(solve):
    """The second differences of a chain with fixed ends are not diagonally dominant."""
    n = 1500

    def goal(*x):
        y = [0, *x, 0]
        bend = sum((y[i - 1] - 2 * y[i] + y[i + 1]) ** 2 for i in range(1, n + 1))
        return -bend - sum(0.01 * (t - 1) ** 2 for t in x)

    report = solve([FREE] * n, goal)
    assert (report["status"], report["assumption"], report["nodes"]) == ("optimal", "proved", 1)


def test_nor_does_a_sum_of_concave_curves_with_whole_variables(solve):
    draw = random.Random(1)
    centres = [draw.uniform(-50, 50) for _ in range(60)]
    report = solve(
        [FREE] * 60,
        lambda *x: -sum((t - c) ** 4 for t, c in zip(x, centres, strict=True)),
        integers=range(0, 60, 2),
    )
    expect(report, -sum((round(c) - c) ** 4 for c in centres[::2]))


def test_relative_entropy_is_proved_concave(solve):
    report = solve(
        [(1e-6, None)] * 3,
        lambda *x: -sum(t * (c + pyo.log(t / sum(x))) for t, c in zip(x, (0, 1, 2), strict=True)),
        lambda *x: sum(x) == 2,
    )
    expect(report, 2 * math.log(1 + math.exp(-1) + math.exp(-2)))


def test_a_formula_gets_greedys_point_within_a_few_evaluations(solve):
    n, draw = 2000, random.Random(1)
    weights = [draw.uniform(1, 2) for _ in range(n // 2)]
    report = solve(
        [UNIT] * n,
        lambda *x: sum(w * (1 - (1 - 0.9 * x[2 * k]) * (1 - 0.9 * x[2 * k + 1])) for k, w in enumerate(weights)),
        lambda *x: sum(x) <= 100,
        integers=range(n),
        options=["evallim=40"],
    )
    assert report["objective"] == pytest.approx(0.9 * sum(sorted(weights)[-100:]))
    assert report["objective"] <= report["bound"] <= 1.05 * report["objective"]


def test_rows_that_miss_each_other_by_a_trace_are_widened_by_no_more(solve):
    report = solve(
        [FREE, FREE, UNIT],
        lambda x, y, z: z,
        lambda x, y, z: x + y == 1,
        lambda x, y, z: x - y == 0.5,
        lambda x, y, z: x + 3 * y == 1.5 + 1e-11,
        lambda x, y, z: z <= x,
    )
    assert report["status"] == "optimal"
    assert report["objective"] == pytest.approx(0.75, abs=1e-9)


@pytest.mark.parametrize("side", [0, 1])
def test_a_cut_that_is_undefined_at_one_of_two_twins_keeps_the_other(drmax, write, side):
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(range(3), domain=pyo.Binary)
    cut = sum(w * (x[0] + x[j] - 2 * x[0] * x[j]) for j, w in ((1, 5), (2, 3)))
    divisor = x[1] + x[2] if side else 2 - x[1] - x[2]
    model.gain = pyo.Objective(expr=cut + divisor / divisor, sense=pyo.maximize)
    report = drmax(write(model), "disable=local").report
    assert (report["status"], report["objective"]) == ("optimal", pytest.approx(9))
