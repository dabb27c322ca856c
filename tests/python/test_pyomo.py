"""SolverFactory("drmax"), and the shipped functions."""

import itertools
import math
import re
import signal

import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

import drmax
from drmax.pyomo import facility_location, log_det, multilinear, softmax
from tests.python.problems import OPTIMUM, guards_model, model_of, quadratic_model

Condition = pyo.TerminationCondition


@pytest.fixture
def solver(monkeypatch):
    monkeypatch.setenv("PATH", "/nonexistent")  # as in an environment that is not activated
    return pyo.SolverFactory("drmax")


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_optimum_lies_between_the_bounds(solver, sense):
    model = guards_model(sense)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = solver.solve(model)
    optimum = -int(sense) * OPTIMUM
    assert pyo.check_optimal_termination(results)
    assert pyo.value(model.value) == pytest.approx(optimum, rel=1e-4)
    assert optimum - 1e-4 <= results.problem.lower_bound <= optimum + 1e-6
    assert optimum - 1e-6 <= results.problem.upper_bound <= optimum + 1e-4
    assert model.dual[model.budget] == pytest.approx(-int(sense) * 0.125, abs=1e-3)
    assert "\\x3a" not in results.solver.message


@pytest.mark.parametrize("sense", [pyo.maximize, pyo.minimize])
def test_node_limit_keeps_the_point_and_the_bound(solver, sense):
    model = quadratic_model(40, 20, sense=sense)
    results = solver.solve(model, options={"nodelim": 1, "structure": 0})
    assert results.solver.termination_condition == Condition.maxIterations
    assert results.problem.lower_bound < results.problem.upper_bound < math.inf
    attained = results.problem.lower_bound if sense == pyo.maximize else results.problem.upper_bound
    assert pyo.value(model.value) == pytest.approx(attained)


def test_time_limit_is_passed_on_and_told_from_other_limits(solver):
    model = quadratic_model(70, 35)
    assert solver.solve(model, timelimit=0.3).solver.termination_condition == Condition.maxTimeLimit
    assert solver.solve(model, options={"evallim": 5}).solver.termination_condition == Condition.maxEvaluations
    assert pyo.check_optimal_termination(solver.solve(guards_model()))  # neither limit stays with the solver


def test_refusal_has_the_models_own_names(solver):
    model = guards_model()
    model.circle = pyo.Constraint(expr=pyo.sin(9 * model.effort[0]) * pyo.sin(9 * model.effort[1]) >= 0.99)
    solver.options["structure"] = 0
    with pytest.raises(ValueError, match="circle"):
        solver.solve(model)
    results = solver.solve(model, load_solutions=False)
    assert results.solver.termination_condition == Condition.invalidProblem
    assert "circle" in results.solver.message


def test_bad_option_is_named(solver):
    with pytest.raises(ValueError, match="Did you mean mipgap"):
        solver.solve(guards_model(), options={"mipgapp": 0.1})


def test_infeasible_model(solver):
    model = guards_model()
    model.more = pyo.Constraint(expr=sum(model.effort.values()) >= 1.75)
    assert solver.solve(model).solver.termination_condition == Condition.infeasible


def test_plain_asl_interface_still_works(drmax_exe):
    model = guards_model()
    assert pyo.check_optimal_termination(pyo.SolverFactory("asl:drmax", executable=str(drmax_exe)).solve(model))
    assert pyo.value(model.value) == pytest.approx(OPTIMUM, rel=1e-4)


MATRIX = np.array([[2, 1, 0], [1, 3, 1], [0, 1, 1.5]])


def best_sites(x):
    return (MATRIX * x).max(axis=1).sum()


@pytest.mark.parametrize(
    ("function", "data", "at_corner"),
    [
        (multilinear, [best_sites(np.array(x[::-1])) for x in itertools.product((0, 1), repeat=3)], best_sites),
        (facility_location, MATRIX, best_sites),
        (softmax, MATRIX, lambda x: np.linalg.slogdet(np.diag(x) @ (MATRIX - np.eye(3)) + np.eye(3))[1]),
        (
            lambda file, x: log_det(file, x, ridge=0.5),
            MATRIX,
            lambda x: np.linalg.slogdet(np.eye(3) / 2 + MATRIX.T @ np.diag(x) @ MATRIX)[1],
        ),
    ],
)
def test_shipped_functions_match_enumeration(solver, tmp_path, monkeypatch, function, data, at_corner):
    monkeypatch.chdir(tmp_path)
    np.savetxt("data.csv", data, delimiter=",", fmt="%.2f")
    model = model_of(lambda x: function("data.csv", x), 3, budget=2)
    model.effort.domain = pyo.Binary
    best = max(at_corner(np.array(x)) for x in itertools.product((0, 1), repeat=3) if sum(x) <= 2)

    assert solver.solve(model).problem.lower_bound == pytest.approx(best)
    assert pyo.value(model.value) == pytest.approx(best)

    model.write("model.nl")
    monkeypatch.delenv("AMPLFUNC", raising=False)
    assert drmax.solve("model.nl").fun == pytest.approx(best)


def test_a_header_of_numbers_must_be_declared(solver, tmp_path):
    data = tmp_path / "data.csv"
    data.write_text("Scenario,101,205\na,5,1\nb,4,2\n")
    with pytest.raises(ValueError, match="may be a header or data"):
        solver.solve(model_of(lambda x: facility_location(data, x), 2, budget=1))
    for header, best in ((True, 9), (False, 208)):
        model = model_of(lambda x, header=header: facility_location(data, x, header=header), 2, budget=1)
        assert solver.solve(model).problem.lower_bound == pytest.approx(best)


def test_ctrl_c_keeps_the_point(solver, monkeypatch):
    model = quadratic_model(60, 30)
    sent = []

    def press_once(line, **_):
        if not sent and re.match(r"\s*\d+\.\d+(\s+\d+){3}\s+-?\d", line):  # the log has a point
            sent.append(line)
            signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("drmax.pyomo.print", press_once, raising=False)
    results = solver.solve(model, tee=True, warmstart=True, timelimit=100, options={"structure": 0})
    assert results.solver.termination_condition == Condition.userInterrupt
    assert pyo.value(model.value) == pytest.approx(results.problem.lower_bound)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_shipped_functions_take_arrays_and_frames(solver):
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["b", "a"], domain=pyo.Binary)
    model.one = pyo.Constraint(expr=sum(model.x.values()) <= 1)
    frame = pd.DataFrame({"a": [0, 3], "b": [1, 1]})
    model.value = pyo.Objective(
        expr=facility_location(frame, model.x) + multilinear([0, 0.5, 0, 0.5], model.x), sense=pyo.maximize
    )
    solver.solve(model)
    assert (model.x["a"].value, pyo.value(model.value)) == (1, pytest.approx(3))


def _sites(names, data, **keywords):
    """The value of each site alone."""
    model = pyo.ConcreteModel()
    model.x = pyo.Var(names, initialize=0)
    value = facility_location(data, model.x, **keywords)
    alone = {}
    for name in names:
        model.x.set_values({each: int(each == name) for each in names})
        alone[name] = pyo.value(value)
    return alone


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_variables_are_matched_with_the_header_of_a_file(tmp_path, separator):
    frame = pd.DataFrame({"north": [9, 2], "east": [5, 7], "south": [0, 3]}, index=["Ash", "Elm"])
    frame.to_csv(tmp_path / "a.csv", sep=separator)
    assert _sites(["east", "north", "south"], tmp_path / "a.csv") == {"east": 12, "north": 11, "south": 3}
    assert _sites(["p", "q", "r"], tmp_path / "a.csv") == {"p": 11, "q": 12, "r": 3}
    for data in frame, tmp_path / "a.csv":
        with pytest.raises(ValueError, match="'south', which is no index"):
            _sites(["east", "north", "South"], data)


def test_labels_that_are_numbers_match_as_text_but_data_never_do(tmp_path):
    (tmp_path / "a.csv").write_text("30,10,20\n1.5,2.5,3.5\n")
    assert _sites([10, 20, 30], pd.read_csv(tmp_path / "a.csv")) == {10: 2.5, 20: 3.5, 30: 1.5}
    assert _sites([10, 20, 30], tmp_path / "a.csv", header=True) == {10: 2.5, 20: 3.5, 30: 1.5}
    assert _sites([10, 20, 30], tmp_path / "a.csv", header=False) == {10: 31.5, 20: 12.5, 30: 23.5}
    assert _sites([1, 2, 3], pd.DataFrame([[4, 5, 6]])) == {1: 4, 2: 5, 3: 6}


def test_variables_are_matched_with_the_names_of_a_design(tmp_path):
    (tmp_path / "a.csv").write_text("run,effect\nlow,1\nhigh,3\n")
    model = pyo.ConcreteModel()
    model.x = pyo.Var(["high", "low"], initialize={"high": 1, "low": 0})
    assert pyo.value(drmax.pyomo.trace_inverse(tmp_path / "a.csv", model.x, 0)) == pytest.approx(1 / 9)
