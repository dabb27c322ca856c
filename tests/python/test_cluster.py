"""The search on a local Dask cluster, which these tests start and own."""

import functools
import os
import signal
from pathlib import Path

import distributed
import numpy as np
import psutil
import pytest
from scipy.optimize import NonlinearConstraint

import drmax
from drmax import _cluster, _core
from drmax._models import FileModel
from drmax._packed_file import PackedFile
from drmax.pyomo import softmax
from tests.python.problems import GUARDS, guards, hard_file, model_of, quadratic

# Without its formula, a quadratic of this size takes some hundred nodes, however good the bounds from formulas get.
SIZE = 5
CALLS_BEFORE_SEARCH = 600  # more than a worker takes to check the class
solve = functools.partial(drmax.solve, structure=0)


@pytest.fixture(scope="module")
def client():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_cluster, "_HEAD_START", 0.0)  # so that even the first node goes to a worker
        patch.setattr(_cluster, "_SHORTEST_SLICE", 0.005)  # so that no machine ends the search in one slice
        patch.setattr(_cluster, "_SLICE_SHARE", 0.01)
        with _cluster.connection(2) as connected:
            yield connected


@pytest.fixture(autouse=True)
def two_workers(client):
    client.wait_for_workers(2, timeout=60)


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    return hard_file(tmp_path_factory.mktemp("model"), SIZE)


@pytest.fixture(scope="module")
def alone(model):
    return solve(model, threads=1)


def assert_same_optimum(result, alone):
    assert result.success, result.message
    assert result.fun == pytest.approx(alone.fun, rel=1e-4)
    assert min(step.bound for step in result.trace if step.bound is not None) >= alone.fun - 1e-9


def test_workers_search_nonlinear_rows_and_named_variables(client):
    path = Path(__file__).parents[1] / "checkpoint" / "version_2.nl"
    alone, shared = drmax.solve(path), drmax.solve(path, client=client)
    assert shared.success, shared.message
    assert shared.x == pytest.approx(alone.x, abs=1e-3)


def test_workers_search_a_nonlinear_constraint(client):
    row = NonlinearConstraint(
        lambda x: 3 * x[0] + 2 * x[1] - 4 * x[0] * x[1], 1.9, np.inf, jac=lambda x: [3 - 4 * x[1], 2 - 4 * x[0]]
    )
    result = drmax.minimize(lambda x: (1.6 * x[0] + x[1], [1.6, 1]), [(0, 1)] * 2, row, client=client)
    assert (result.status, result.fun) == ("optimal", pytest.approx(0.95, rel=1e-4))


def test_workers_reach_the_same_optimum_and_keep_nothing(client, model, alone):
    with distributed.get_task_stream(client) as stream:
        assert_same_optimum(solve(model, client=client), alone)
    assert len({task["worker"] for task in stream.data}) == 2
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not [name for names in plugins.values() for name in names if name.startswith("drmax")]


def test_workers_use_the_formula_too(client, model, alone):
    result = drmax.solve(model, client=client)
    assert_same_optimum(result, alone)
    assert result.assumption == "proved"


def test_function_travels_to_the_workers_of_an_address(client):
    fun, bounds, constraints = quadratic(4, budget=2)
    calls_here = []

    def counted(x):
        calls_here.append(1)
        return fun(x)

    result = drmax.maximize(counted, bounds, constraints, client=client.scheduler.address)
    assert_same_optimum(result, drmax.maximize(fun, bounds, constraints))
    assert result.nfev > len(calls_here)


def test_killed_worker_costs_time_and_not_truth(client, tmp_path):
    fun, bounds, constraints = quadratic(SIZE, budget=2)
    home, killed, calls_abroad = os.getpid(), tmp_path / "killed", []

    def dies_once_abroad(x):
        if os.getpid() != home:
            calls_abroad.append(1)
        if len(calls_abroad) > CALLS_BEFORE_SEARCH and not killed.exists():
            killed.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return fun(x)

    result = drmax.maximize(dies_once_abroad, bounds, constraints, client=client)
    assert_same_optimum(result, drmax.maximize(fun, bounds, constraints))
    assert killed.exists()


def test_search_is_saved_with_its_lent_nodes_and_resumed_anywhere(client, model, alone, tmp_path, monkeypatch):
    saved, collect = tmp_path / "search", _cluster._Lender._collect

    def interrupt_while_nodes_are_lent(lender):
        if lender._session.nodes > 0 and lender._tickets:
            signal.raise_signal(signal.SIGINT)
        else:
            collect(lender)

    with monkeypatch.context() as patch:
        patch.setattr(_cluster._Lender, "_collect", interrupt_while_nodes_are_lent)
        first = solve(model, client=client, checkpoint=saved)
    assert first.status == "interrupted"
    assert first.bound >= alone.fun
    second = solve(model, resume=saved, checkpoint=saved, nodelim=5)
    assert (second.status, second.fun >= first.fun, second.bound <= first.bound) == ("node_limit", True, True)
    assert_same_optimum(solve(model, client=client, resume=saved), alone)


def test_time_limit_ends_the_search(client, tmp_path):
    result = drmax.solve(hard_file(tmp_path), client=client, timelim=1)
    assert (result.status, result.success) == ("time_limit", False)


def test_exception_on_a_worker_reaches_the_caller(client):
    fun, bounds, constraints = quadratic(4, budget=2)
    home = os.getpid()

    def fails_abroad(x):
        if os.getpid() != home:
            raise LookupError("abroad")
        return fun(x)

    with pytest.raises(LookupError, match="abroad"):
        drmax.maximize(fails_abroad, bounds, constraints, client=client)


def test_failure_on_a_worker_withdraws_the_bound(client):
    fun, bounds, constraints = quadratic(4, budget=2)
    home = os.getpid()

    def fails_abroad(x):
        if os.getpid() != home:
            raise _core.ObjectiveError("abroad")  # as an imported function's error arrives
        return fun(x)

    result = drmax.maximize(fails_abroad, bounds, constraints, client=client)
    assert (result.status, result.bound) == ("objective_failed", None)
    assert "abroad" in result.message


def test_worker_with_another_function_is_refused(client):
    fun, bounds, constraints = quadratic(4, budget=2)
    home = os.getpid()

    def lower_abroad(x):
        return fun(x)[0] - (os.getpid() != home), fun(x)[1]

    with pytest.raises(ValueError, match="another"):
        drmax.maximize(lower_abroad, bounds, constraints, client=client)


def test_search_goes_on_without_workers(model, alone):
    with _cluster.connection(0) as deserted:
        assert_same_optimum(solve(model, client=deserted), alone)


def test_local_cluster_listens_on_loopback_only(client):
    processes = [psutil.Process(pid) for pid in (os.getpid(), *client.run(os.getpid).values())]
    sockets = [each for process in processes for each in process.net_connections() if each.status == "LISTEN"]
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}


def test_packed_file_needs_nothing_of_this_disk(tmp_path):
    here, there = tmp_path / "here", tmp_path / "there"
    here.mkdir(), there.mkdir()
    np.savetxt(here / "kernel.csv", [[2, 1], [1, 3]], delimiter=",", fmt="%d")
    model_of(lambda x: softmax(here / "kernel.csv", x), 2, budget=1).write(str(here / "model.nl"))
    packed = PackedFile.of(FileModel(here / "model.nl"))
    here.rename(tmp_path / "gone")
    assert drmax.solve(packed.unpack(there).path).fun == pytest.approx(np.log(3), rel=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"workers": 0}, "positive"),
        ({"client": 2}, "address"),
        ({"client": "tcp://127.0.0.1:1", "workers": 1}, "either"),
    ],
)
def test_bad_cluster_is_named(arguments, words):
    with pytest.raises((ValueError, TypeError), match=words):
        drmax.maximize(guards, *GUARDS, **arguments)


def test_an_adaptive_cluster_is_asked_for_a_worker(tmp_path):
    with _cluster.local_cluster(0) as cluster, distributed.Client(cluster, set_as_default=False) as own:
        cluster.adapt(minimum=0, maximum=1, interval="50ms")
        harder = hard_file(tmp_path, 40)
        result = solve(harder, client=own, timelim=60, callback=lambda _: bool(cluster.workers))
        assert result.status == "interrupted"


def test_workers_take_an_objective_from_data(client):
    design = drmax.objectives.DOptimal(np.random.default_rng(0).random((30, 6)))
    assert_same_optimum(drmax.select(design, 9, client=client), drmax.select(design, 9))
