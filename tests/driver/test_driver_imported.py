"""Imported functions: how they are found, and how their flaws are told."""

import re
import shutil

import pyomo.environ as pyo
import pytest


@pytest.fixture(scope="module")
def library(build_dir, tmp_path_factory):
    return shutil.copy(build_dir / "tests" / "libflawed_functions.so", tmp_path_factory.mktemp("my functions"))


@pytest.fixture
def solve(drmax, write, peaks, library):
    peaks.f = pyo.ExternalFunction(library=str(library), function="peaks")

    def solve_flawed(flaw, *options, libraries=library):
        peaks.gain.expr = 1 + 2 * peaks.f(flaw, peaks.x, peaks.y)
        return drmax(write(peaks), *options, env={"AMPLFUNC": str(libraries)} if libraries else None)

    return solve_flawed


def test_a_sound_function_is_solved_inside_a_formula(solve, library):
    report = solve("", libraries=f"/no/such/library.so\n{library}").report
    assert (report["status"], report["assumption"]) == ("optimal", "sampled")
    assert report["objective"] == pytest.approx(7)


@pytest.mark.parametrize("flaw", ["no derivatives", "declines derivatives"])
def test_a_function_with_no_derivatives_is_solved_from_its_values(solve, flaw):
    run = solve(flaw)
    assert (run.report["status"], run.report["assumption"]) == ("optimal", "sampled")
    assert (run.report["objective"], run.report["bound"]) == (pytest.approx(7), pytest.approx(7, rel=1e-4))
    assert "bounds use values alone" in run.stdout


def test_each_call_is_a_term_beside_a_formula_of_any_shape(drmax, write, library):
    model = pyo.ConcreteModel()
    model.x = x = pyo.Var(range(41), bounds=(0, 1))
    model.f = pyo.ExternalFunction(library=str(library), function="peaks")
    calls = sum(model.f("", x[i], x[i + 1]) for i in range(0, 40, 2))
    model.gain = pyo.Objective(expr=calls + pyo.sin(7 * x[40]), sense=pyo.maximize)
    run = drmax(write(model), env={"AMPLFUNC": str(library)})
    assert (run.report["status"], run.report["class"], run.report["assumption"]) == ("optimal", "general", "sampled")
    assert run.report["objective"] == pytest.approx(61, rel=1e-4)
    assert "20 terms with no formula" in run.stdout


def test_calls_that_have_the_class_only_together_are_one_term(drmax, write, peaks, library):
    peaks.f = pyo.ExternalFunction(library=str(library), function="peaks")
    peaks.gain.expr = -peaks.f("", peaks.x, peaks.y) + 2 * (3 * peaks.x + 2 * peaks.y - 4 * peaks.x * peaks.y)
    report = drmax(write(peaks), env={"AMPLFUNC": str(library)}).report
    assert (report["status"], report["objective"]) == ("optimal", pytest.approx(3))


def test_a_call_in_a_row_leaves_the_objective_its_general_bounds(drmax, write, peaks, library):
    peaks.f = pyo.ExternalFunction(library=str(library), function="peaks")
    peaks.enough = pyo.Constraint(expr=peaks.f("", peaks.x, peaks.y) >= 1.5)
    peaks.gain.expr = -pyo.sqrt(peaks.x + 0.25) - pyo.sqrt(peaks.y + 0.25)
    report = drmax(write(peaks), env={"AMPLFUNC": str(library)}).report
    assert (report["status"], report["objective"]) == ("optimal", pytest.approx(-(0.75**0.5) - 0.5, rel=1e-4))


def test_a_namesake_of_a_shipped_function_is_only_sampled(drmax, write, peaks, library, build_dir):
    peaks.f = pyo.ExternalFunction(library=str(library), function="drmax_facility_location")
    peaks.gain.expr = peaks.f("", peaks.x, peaks.y)
    report = drmax(write(peaks), env={"AMPLFUNC": f"{library}\n{build_dir / 'libdrmax_functions.so'}"}).report
    assert (report["assumption"], report["objective"]) == ("sampled", pytest.approx(3))


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ("wrong derivative", "for its argument 3"),
        ("fails", "reports: row 7 of the data is ragged"),
        ("fails later", "reports: row 7 of the data is ragged"),
        ("noisy", "changes between calls"),
        ("noisy", "It is noisy, by about 1e-06"),
        ("drifts", "changes between calls"),
    ],
)
def test_a_flaw_is_named_and_gives_no_bound(solve, flaw, cause):
    run = solve(flaw)
    assert (run.status, run.report["code"], run.report["bound"]) == (6, 540, None)
    assert cause in run.report["message"]


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        ("single", "computes in single precision: .* by about 0.0001"),
        ("single inside", r"values .* are imprecise: .* by about \de-05"),
        ("rounded", r"values .* are imprecise: .* by about 0.00\d,"),
        ("tens", "stays at 1000 .* If it is rounded"),
        ("rough", r"values .* are imprecise: .* by about 0.000?\d,"),
        ("differences", r"imprecise derivative .* by about 0.01\. Finite differences"),
        ("factor", "gives the derivative 3.4 .* at the rate 1.7"),
    ],
)
def test_imprecision_is_not_called_wrong(drmax, write, peaks, library, error, cause):
    peaks.f = pyo.ExternalFunction(library=str(library), function="line")
    peaks.gain.expr = peaks.f(error, peaks.x)
    report = drmax(write(peaks), env={"AMPLFUNC": str(library)}).report
    assert (report["code"], report["bound"]) == (540, None)
    assert re.search(cause, report["message"])
    assert ("wrong" in report["message"]) == (error == "factor")


def test_an_unset_derivative_that_the_check_cannot_see_is_not_taken_for_zero(drmax, write, peaks, library):
    peaks.f = pyo.ExternalFunction(library=str(library), function="peaks")
    peaks.gain.expr = peaks.f("no derivatives", pyo.Expr_if(peaks.x < 0.01, peaks.x, 0.01), 0) - peaks.x
    report = drmax(write(peaks), env={"AMPLFUNC": str(library)}).report
    assert report["bound"] is None or report["bound"] >= 0.02
    assert report["status"] != "optimal" or report["objective"] == pytest.approx(0.02, abs=1e-5)


def test_a_call_in_a_condition_needs_no_derivatives(drmax, write, peaks, library):
    peaks.f = pyo.ExternalFunction(library=str(library), function="peaks")
    value = peaks.f("", peaks.x, peaks.y)
    peaks.gain.expr = pyo.Expr_if(value <= 5, peaks.f("", peaks.x, peaks.y), 5)
    report = drmax(write(peaks), env={"AMPLFUNC": str(library)}).report
    assert (report["status"], report["objective"]) == ("optimal", pytest.approx(3))


def test_a_function_that_ends_the_process_is_no_success(solve):
    run = solve("exits")
    assert (run.status, run.report["code"]) == (1, 500)
    assert "ended the process" in run.sol


@pytest.mark.parametrize("limit", [3, 12])
def test_the_check_counts_towards_the_limit_on_evaluations(solve, limit):
    report = solve("", f"evallim={limit}").report
    assert report["status"] == "evaluation_limit"
    assert 0 < report["evaluations"] <= limit


def test_a_library_in_the_working_directory_is_loaded_only_on_request(solve, library, tmp_path):
    shutil.copy(library, tmp_path / "amplfunc.dll")
    message = solve("", libraries=None).report["message"]
    assert "The imported function peaks is not loaded" in message
    assert "AMPLFUNC" in message
    assert solve("", libraries=".").status == 0


def test_a_library_that_cannot_be_loaded_is_named(solve):
    assert "model.col" in solve("", libraries="model.col").report["message"]


def test_a_wrong_number_of_arguments_is_named(drmax, write, peaks, library):
    peaks.f = pyo.ExternalFunction(library=str(library), function="peaks")
    peaks.gain.expr = peaks.f("", peaks.x)
    assert "takes 3 arguments, and the model gives it 2" in drmax(write(peaks), env={"AMPLFUNC": str(library)}).stderr


@pytest.mark.parametrize("text", ["", "my data # 1.csv", "größe.csv"])
def test_a_string_arrives_whole(drmax, write, peaks, library, text):
    peaks.length = pyo.ExternalFunction(library=str(library), function="length")
    peaks.gain.expr = peaks.length(text, peaks.x)
    assert drmax(write(peaks), env={"AMPLFUNC": str(library)}).report["objective"] == len(text.encode())
