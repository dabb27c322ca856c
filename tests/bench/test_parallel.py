"""The benchmark of threads and workers."""

from dataclasses import replace

import pytest

from bench.parallel import NETWORK, Traffic, report, with_threads, with_workers
from tests.python.problems import hard_file

FREE = Traffic(tasks=10, batch_bytes=0, result_bytes=0, busy=50, idle=0, coordinator=0, empty_task=0)


@pytest.mark.parametrize(
    ("traffic", "speedup"),
    [
        (FREE, 256),
        (replace(FREE, idle=50), 128),  # each worker waits half of the time
        (replace(FREE, coordinator=1, empty_task=0.1), 50),  # the coordinator serves 50 tasks in a slice
        (replace(FREE, result_bytes=5 * NETWORK), 10),  # the network carries 10
    ],
)
def test_estimate_follows_the_bottleneck(traffic, speedup):
    assert traffic.speedup(256) == pytest.approx(speedup)


def test_runs_are_measured_and_reported(tmp_path, monkeypatch):
    monkeypatch.setattr("drmax._cluster._HEAD_START", 0.0)
    path = hard_file(tmp_path, 6)
    alone, shared = with_threads(path, 1, seconds=60), with_workers(path, 1, seconds=60)
    assert shared.result.fun == pytest.approx(alone.result.fun, rel=1e-4)
    assert min(shared.traffic.batch_bytes, shared.traffic.result_bytes, shared.traffic.busy) > 0
    lines = report({"model": {"1 thread": alone, "2 workers": shared}}, seconds=60).splitlines()
    assert sum(line.startswith("| model |") for line in lines) == 3
