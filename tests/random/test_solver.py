"""A few hundred random models, solved by the executable. `python -m tests.random` runs as many as one likes."""

import pytest

from tests.random.judge import check
from tests.random.kinds import GROUPS, KINDS

SEEDS = range(6)
# A bound is never reported below the best point, so local search can hide a false one.
OPTION_SETS = ("", "structure=0", "disable=local nodelim=20")


@pytest.mark.parametrize("kind", KINDS)
def test_no_answer_is_false_and_the_class_is_solved(drmax_exe, kind):
    verdicts = [verdict for seed in SEEDS for verdict in check(drmax_exe, OPTION_SETS, kind, seed)]
    assert [v for v in verdicts if v.outcome == "false"] == []
    if kind not in GROUPS["near"]:
        assert [v for v in verdicts if not v.options and v.outcome in ("open", "refused")] == []


@pytest.mark.parametrize("seed", [300360, 312024, 318666])
def test_a_guard_that_reaches_far_from_its_bound_gives_no_false_bound(drmax_exe, seed):
    assert [v for v in check(drmax_exe, OPTION_SETS, "sliver", seed) if v.outcome == "false"] == []


def test_a_ray_is_reported_though_the_search_for_its_point_has_no_bound(drmax_exe):
    assert [v.outcome for v in check(drmax_exe, [""], "unbounded", 301882)] == ["closed"]
