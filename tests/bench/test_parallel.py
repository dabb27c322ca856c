"""The benchmark of threads and workers."""

from dataclasses import replace

import pytest

from bench.parallel import NETWORK, Traffic, main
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


def test_short_run_fills_its_section_of_the_page(tmp_path):
    page = tmp_path / "page.md"
    page.write_text("above\n<!-- begin parallel -->\nold\n<!-- end parallel -->\nbelow\n")
    main([str(hard_file(tmp_path, 20)), "--seconds", "0.8", "--page", str(page)])
    lines = page.read_text().splitlines()
    assert (lines[0], lines[-1], "old" in lines) == ("above", "below", False)
    assert sum(line.startswith("| `hard` |") for line in lines) == 5
