"""What an infeasible model is told."""

import itertools
import random

import pyomo.environ as pyo
import pytest


def test_the_conflict_is_in_the_message_the_report_and_the_suffix(drmax_exe, drmax, write, peaks):
    peaks.z = pyo.Var(bounds=(0, 5))
    peaks.spare = pyo.Constraint(expr=peaks.z + peaks.y <= 4)
    peaks.demand = pyo.Constraint(expr=pyo.sqrt(peaks.x) + peaks.y >= 1.9)
    report = drmax(write(peaks)).report
    assert (report["status"], sorted(report["conflict"]["rows"])) == ("infeasible", ["budget", "demand"])
    assert "z" not in report["conflict"]["lower_bounds"] + report["conflict"]["upper_bounds"]
    assert "No point meets all of these: the rows" in report["message"]

    peaks.demand.set_value(peaks.y - peaks.x >= 1.2)
    peaks.iis = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = pyo.SolverFactory("asl:drmax", executable=str(drmax_exe)).solve(peaks, load_solutions=False)
    assert results.solver.termination_condition == pyo.TerminationCondition.infeasible
    sol = drmax(write(peaks), "-AMPL").sol
    assert sol.endswith("suffix 0 2 4 0 0\niis\n0 1\n1 3\nsuffix 1 1 4 0 0\niis\n2 4\n")


def test_a_feasible_model_has_none(drmax, write, peaks):
    assert drmax(write(peaks)).report["conflict"] is None


@pytest.mark.parametrize("seed", range(12))
def test_the_rows_of_a_conflict_are_infeasible_and_all_needed(drmax, write, seed):
    draw, model = random.Random(seed), pyo.ConcreteModel()
    model.x = pyo.Var(range(5), domain=pyo.Binary)
    rows = [([draw.choice([-2, -1, 1, 2]) for _ in range(5)], draw.randint(-2, 0)) for _ in range(20)]
    model.row = pyo.Constraint(
        range(20), rule=lambda m, k: sum(a * m.x[j] for j, a in enumerate(rows[k][0])) <= rows[k][1] - 0.5
    )
    model.gain = pyo.Objective(expr=pyo.sqrt(1 + sum(model.x.values())), sense=pyo.maximize)
    kept = {int(name[4:-1]) for name in drmax(write(model)).report["conflict"]["rows"]}

    def is_feasible(some):
        points = itertools.product((0, 1), repeat=5)
        return any(
            all(sum(a * t for a, t in zip(rows[k][0], x, strict=True)) < rows[k][1] for k in some) for x in points
        )

    assert not is_feasible(kept)
    assert all(is_feasible(kept - {k}) for k in kept)


def test_the_message_of_the_sol_file_is_one_line_for_jump(drmax, write, peaks):
    first, second, *_ = drmax(write(peaks), "-AMPL").sol.splitlines()
    assert "optimal solution; objective 3; bound 3" in first
    assert ". The bound rests on" in first
    assert second == ""
