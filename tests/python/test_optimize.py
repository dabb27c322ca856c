"""drmax.maximize, minimize and solve."""

import itertools
import json
import math
import os
import pickle
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import drmax
from tests.python.problems import GUARDS, OPTIMUM, SQUARE, guards, guards_model, hard_file, quadratic


def assert_optimal(result, sign=1):
    assert result.success, result.message
    assert result.status == "optimal"
    assert sign * result.fun == pytest.approx(OPTIMUM, rel=1e-4)
    assert OPTIMUM - 1e-9 <= sign * result.bound <= OPTIMUM * (1 + 1.1e-4)
    assert result.x == pytest.approx([0.5, 1], abs=1e-3)


def assert_stopped(result, fun):
    assert (result.status, result.success) == ("interrupted", False)
    assert result.fun == pytest.approx(fun(result.x)[0])
    assert result.bound > result.fun


def test_result_has_the_point_the_bound_and_the_counts():
    calls = []
    result = drmax.maximize(lambda x: calls.append(x) or guards(x), *GUARDS)
    assert_optimal(result)
    assert result.gap == pytest.approx((result.bound - result.fun) / result.fun)
    assert result.nfev == len(calls)
    assert result.assumption == "sampled"
    assert result.duals == pytest.approx([0.125], abs=1e-3)
    assert (result.trace[-1].fun, result.trace[-1].bound) == (result.fun, result.bound)
    assert len({tuple(x) for x in calls}) > 1  # each call has an array of its own
    assert pickle.loads(pickle.dumps(result)).bound == result.bound


def test_the_best_five_of_thirty_take_under_a_tenth_of_the_calls_of_enumeration():
    benefits, calls = np.random.default_rng(0).random((31, 30)), []

    def served(x):
        calls.append(x)
        return benefits[:, x == 1].max(axis=1, initial=0).sum()

    result = drmax.maximize(served, [(0, 1)] * 30, (np.ones(30), 0, 5), integrality=1, jac=False)
    best = benefits[:, list(itertools.combinations(range(30), 5))].max(axis=2).sum(axis=0).max()
    assert (result.status, result.fun) == ("optimal", pytest.approx(best, rel=1e-4))
    assert result.bound >= best
    assert np.isin(calls, (0, 1)).all()
    assert result.nfev == len(calls) < math.comb(30, 5) / 10


@pytest.mark.parametrize("ends", [(0, 10), (0, 1e12), (1, None)])
def test_values_alone_serve_integers_with_a_pole_and_any_range(ends):
    def fun(x):
        return (np.log(x).sum() if x.all() else -np.inf) - x @ [0.25, 0.125]

    result = drmax.maximize(fun, [ends] * 2, integrality=1, jac=False, nodelim=2000)
    assert (result.status, result.x.tolist()) == ("optimal", [4, 8]), result.message


def test_values_alone_serve_continuous_variables():
    assert_optimal(drmax.maximize(lambda x: guards(x)[0], *GUARDS, jac=False))


@pytest.mark.parametrize("jac", [True, False])
def test_a_list_of_summands_stands_for_their_sum(jac):
    pair = (lambda x, c: (-c * guards(x)[0], -c * np.array(guards(x)[1]))) if jac else lambda x, c: -c * guards(x)[0]
    rows = (np.kron(np.eye(20), [1, 1]), 0, 1.5)
    result = drmax.minimize(
        [(pair, [k + 1, k]) for k in range(0, 40, 2)], [(0, 1)] * 40, rows, jac=jac, args=0.05, mipgap=0.03
    )
    assert result.success, result.message
    assert result.bound <= -OPTIMUM + 1e-9 <= result.fun + 1e-6
    assert result.x == pytest.approx([1, 0.5] * 20, abs=1e-3)


def test_minimize_with_a_separate_gradient_and_arguments():
    fun, jac = lambda x, c: c * guards(x)[0], lambda x, c: c * np.array(guards(x)[1])
    assert_optimal(drmax.minimize(fun, *GUARDS, jac=jac, args=(-1,), x0=[0, 0]), sign=-1)
    assert_optimal(drmax.minimize(fun, *GUARDS, jac=jac, args=-1), sign=-1)


@pytest.mark.parametrize(
    ("bounds", "constraints"),
    [
        (Bounds(0, 1), LinearConstraint([1, 1], ub=1.5)),
        (Bounds([0, 0], [1, 1]), [LinearConstraint(scipy.sparse.csr_array([[1, 1]]), 1.5, 1.5)]),
        (np.array(SQUARE), LinearConstraint(scipy.sparse.coo_matrix(([0.5, 0.5, 1], ([0, 0, 0], [0, 0, 1]))), 0, 1.5)),
        ([(0, None), (None, 1)], [([[-1, -1], [0, 1]], [-1.5, 0], None), LinearConstraint([1, 0], ub=1)]),
        (SQUARE, (([1, 1], 0, 1.5), ([1, 0], 0, 1), ([0, 1], 0, 1))),
        (zip([0, 0], [1, 1], strict=True), (np.ones((2, 3), order="F", dtype=np.float32)[:, :2], None, 1.5)),
    ],
)
def test_scipys_ways_to_state_the_domain(bounds, constraints):
    assert_optimal(drmax.maximize(guards, bounds, constraints))


def test_integers_match_enumeration():
    fun, bounds, constraints = quadratic(8, budget=3)
    best = max(fun(np.array(x))[0] for x in itertools.product((0, 1), repeat=8) if sum(x) <= 3)
    result = drmax.maximize(fun, bounds, constraints, integrality=1)
    assert result.fun == pytest.approx(best)
    assert set(result.x) <= {0, 1}


def test_function_may_change_its_argument():
    def careless(x):
        answer = guards(x)
        x[:] = 99
        return answer

    assert_optimal(drmax.maximize(careless, *GUARDS))


@pytest.mark.parametrize(
    ("change", "error", "words"),
    [
        ({"fun": lambda x: 1.0}, ValueError, r"must return \(value, gradient\)"),
        ({"fun": lambda x: (1.0, [1, 2, 3])}, ValueError, r"gradient has shape \(3,\), but must have shape \(2,\)"),
        ({"fun": lambda x: (x, x)}, ValueError, r"value of fun has shape \(2,\)"),
        ({"fun": lambda x: (None, x)}, ValueError, "value of fun must consist of real numbers"),
        ({"fun": lambda x: (1j, x)}, ValueError, "value of fun must consist of real numbers"),
        ({"fun": "model.nl"}, TypeError, "drmax.solve takes an .nl file"),
        ({"fun": []}, ValueError, "fun is an empty list"),
        ({"fun": [guards]}, TypeError, r"fun\[0\] must be a pair"),
        ({"fun": [(guards, [0, 2])]}, ValueError, "only 2 variables"),
        ({"fun": [(guards, [0.0, 1.0])]}, TypeError, "must be the numbers of its variables"),
        ({"jac": "2-point"}, ValueError, "needs exact gradients"),
        ({"bounds": (0, 1)}, ValueError, "a pair .* for each variable"),
        ({"bounds": []}, ValueError, "bounds is empty"),
        ({"bounds": [(0, 1), (0, math.nan)]}, ValueError, "upper bound is NaN at index 1"),
        ({"constraints": ([1, 1, 1], 0, 1)}, ValueError, "3 columns, but there are 2 variables"),
        ({"constraints": ([1, math.nan], 0, 1)}, ValueError, "row 0 has a coefficient"),
        ({"constraints": NonlinearConstraint(sum, 0, 1)}, TypeError, "needs an exact Jacobian"),
        ({"constraints": {"type": "ineq", "fun": sum}}, TypeError, "or NonlinearConstraint"),
        ({"constraints": NonlinearConstraint(sum, 0, 1, jac=sum)}, ValueError, "Jacobian of shape"),
        ({"integrality": [0, 2]}, ValueError, "semi-continuous"),
        ({"x0": [0]}, ValueError, "x0 has shape"),
        ({"callback": 3}, TypeError, "callback is a int"),
        ({"mipgapp": 0.1}, ValueError, "Did you mean mipgap"),
        ({"timelim": -1}, ValueError, "timelim must be"),
        ({"wantsol": 1}, ValueError, r"\.sol file"),
    ],
)
def test_bad_arguments_are_named(change, error, words):
    with pytest.raises(error, match=words):
        drmax.maximize(**{"fun": guards, "bounds": SQUARE, **change})


def test_wrong_gradient_is_named():
    result = drmax.maximize(lambda x: (guards(x)[0], [guards(x)[1][0], 0.1]), *GUARDS)
    assert (result.status, result.success, result.bound) == ("objective_failed", False, None)
    assert "x[1]" in result.message


def test_refusal_and_infeasibility_are_results():
    convex = drmax.maximize(lambda x: (x[0] * x[0], [2 * x[0]]), [(0, 1)])
    assert (convex.status, convex.bound) == ("outside_class", None)
    empty = drmax.maximize(guards, SQUARE, ([1, 1], 3, None))
    assert (empty.status, empty.x, empty.fun) == ("infeasible", None, None)


@pytest.mark.parametrize("threads", [1, 2])
def test_exception_reaches_the_caller_from_every_phase(threads):
    fun, bounds, constraints = quadratic(3, budget=1)
    calls_of_a_solve = drmax.maximize(fun, bounds, constraints).nfev

    for failing_call in np.linspace(0, 0.8 * calls_of_a_solve, 8).astype(int):
        calls = itertools.count()

        def failing(x, calls=calls, failing_call=failing_call):
            if next(calls) == failing_call:
                raise LookupError(failing_call)
            return fun(x)

        with pytest.raises(LookupError, match=str(failing_call)):
            drmax.maximize(failing, bounds, constraints, threads=threads)
        assert next(calls) == failing_call + 1


def test_solve_within_an_objective_is_refused():
    with pytest.raises(RuntimeError, match="within an objective"):
        drmax.maximize(lambda x: (drmax.maximize(guards, *GUARDS).fun, 0 * x), SQUARE)


def has_bound(progress):
    return progress.bound is not None and progress.fun is not None


def stop_iteration(progress):
    if has_bound(progress):
        raise StopIteration


@pytest.mark.parametrize("callback", [has_bound, stop_iteration])
def test_callback_stops_with_the_best_point(callback):
    fun, bounds, constraints = quadratic(60, budget=30)
    seen = []
    result = drmax.maximize(fun, bounds, constraints, callback=lambda p: seen.append(p) or callback(p), timelim=60)
    assert_stopped(result, fun)
    assert fun(seen[-1].x)[0] == pytest.approx(seen[-1].fun)


def test_exception_in_the_callback_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        drmax.maximize(guards, *GUARDS, callback=lambda _: 1 / 0)


def test_ctrl_c_within_the_function_returns_the_best_point():
    fun, bounds, constraints = quadratic(60, budget=30)
    ready, sent = [], []

    def interrupted(x):
        if any(ready) and not sent:
            sent.append(os.kill(os.getpid(), signal.SIGINT))
            time.sleep(60)
        return fun(x)

    result = drmax.maximize(interrupted, bounds, constraints, callback=lambda p: ready.append(has_bound(p)), timelim=30)
    assert_stopped(result, fun)
    assert_optimal(drmax.maximize(guards, *GUARDS))  # the next solve knows nothing of it
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_ctrl_c_stops_the_solve_of_a_file(tmp_path):
    timer = threading.Timer(0.01, os.kill, (os.getpid(), signal.SIGINT))

    def press_once(progress):
        if has_bound(progress) and timer.ident is None:
            timer.start()

    result = drmax.solve(hard_file(tmp_path), callback=press_once, timelim=60)
    assert result.status == "interrupted"
    assert result.bound > result.fun


def test_threads_get_the_answers_of_single_calls(tmp_path):
    path = tmp_path / "guards.nl"
    guards_model().write(str(path))

    def solve(k):
        result = drmax.solve(path) if k % 3 == 0 else drmax.maximize(*quadratic(4, budget=2, seed=k), nodelim=10)
        return result.fun, result.bound, result.nodes

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solve, range(12))) == list(map(solve, range(12)))


def test_solve_reads_a_file_with_its_names(tmp_path):
    path = tmp_path / "zwei Wächter.nl"
    guards_model().write(str(path), io_options={"symbolic_solver_labels": True})
    result = drmax.solve(path)
    assert_optimal(result)
    assert (result.names, result.assumption) == (["effort[0]", "effort[1]"], "proved")
    assert_optimal(drmax.solve(str(path.with_suffix("")), structure=False, mipgap=np.float32(1e-5), timelim=None))
    assert not list(tmp_path.glob("*.sol"))


@pytest.mark.parametrize("content", [b"", b"var x;\n", b"g3 1 1 0\n 2 1 1 0 0\n"])
def test_bad_file_raises_and_spares_the_process(tmp_path, content):
    (tmp_path / "bad.nl").write_bytes(content)
    with pytest.raises(ValueError, match=r"bad\.nl"):
        drmax.solve(tmp_path / "bad.nl")
    with pytest.raises(FileNotFoundError):
        drmax.solve(tmp_path / "missing.nl")


def test_log_and_report_appear_only_when_asked_for(tmp_path, capfd):
    drmax.maximize(guards, *GUARDS)
    assert capfd.readouterr() == ("", "")
    result = drmax.maximize(guards, *GUARDS, outlev=1, logfile=tmp_path / "log", report=tmp_path / "report.json")
    printed = capfd.readouterr().out
    assert printed == (tmp_path / "log").read_text()
    assert printed.startswith(f"drmax {drmax.__version__}")
    assert printed.endswith(result.message + "\n")
    assert json.loads((tmp_path / "report.json").read_text())["bound"] == result.bound


def test_unwritable_report_is_found_before_the_search(tmp_path):
    with pytest.raises(FileNotFoundError):
        drmax.maximize(lambda _: pytest.fail("evaluated"), SQUARE, report=tmp_path / "no" / "report.json")


@pytest.mark.parametrize("option", ["report", "logfile", "checkpoint"])
def test_no_output_replaces_the_model(tmp_path, option):
    guards_model().write(str(tmp_path / "guards.nl"))
    with pytest.raises(ValueError, match="same file"):
        drmax.solve(tmp_path / "guards", **{option: f"{tmp_path}/./guards.nl"})
    assert_optimal(drmax.solve(tmp_path / "guards.nl"))


@pytest.mark.parametrize("matrix", [np.array, scipy.sparse.csr_array])
def test_nonlinear_constraints_keep_their_place_among_the_duals(matrix):
    def reach(x):
        return [3 * np.sqrt(x[0]) + 4 * np.sqrt(x[1]), (x[0] - x[1]) ** 2]

    def slopes(x):
        return matrix([[1.5 / np.sqrt(x[0]), 2 / np.sqrt(x[1])], [2 * (x[0] - x[1]), 2 * (x[1] - x[0])]])

    rows = [([1, 1], 0, 90), NonlinearConstraint(reach, [25, -np.inf], [np.inf, 100], jac=slopes), ([1, 0], 2, 50)]
    result = drmax.minimize(lambda x: (x.sum(), np.ones(2)), [(1, 100)] * 2, rows)
    assert (result.status, result.assumption) == ("optimal", "sampled")
    assert result.x == pytest.approx([9, 16], abs=1e-3)
    assert result.duals == pytest.approx([0, 2, 0, 0], abs=1e-3)


@pytest.mark.parametrize(
    "constraints",
    [
        [[1, 1], 0, 1.5],
        [np.ones((1, 2)), [0], [1.5]],
        [np.ones((3, 2)), [0, 0, 0], [1.5, 2, 3]],
        (scipy.sparse.dok_array(np.ones((1, 2))), 0, 1.5),
        [[[1, 1], 0, 1.5], [[1, 0], 0, 1], [[0, 1], 0, 1]],
        [([1, 1], 0, 1.5), ([1, 0], 0, 1), ([0, 1], 0, 1)],
    ],
)
def test_constraints_as_milp_takes_them(constraints):
    assert_optimal(drmax.maximize(guards, SQUARE, constraints))


def test_progress_can_be_shown(capsys):
    assert_optimal(drmax.maximize(guards, *GUARDS, progress=True))
    assert "nodes" in capsys.readouterr().err
