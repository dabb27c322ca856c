"""A few hundred random models, solved under audit. `python -m tests.random` runs as many as one likes."""

import pytest

from tests.random.duals import duals_and_differences
from tests.random.judge import check
from tests.random.kinds import GROUPS, KINDS

SEEDS = range(6)
# A bound is never reported below the best point, so local search can hide a false one.
OPTION_SETS = ("", "structure=0", "disable=local nodelim=20")


@pytest.fixture(scope="module")
def audited(build_dir):
    return build_dir / "drmax_audit"


@pytest.mark.parametrize("kind", KINDS)
def test_no_answer_is_false_and_the_class_is_solved(audited, kind):
    verdicts = [verdict for seed in SEEDS for verdict in check(audited, OPTION_SETS, kind, seed)]
    assert [v for v in verdicts if v.outcome == "false"] == []
    if kind not in GROUPS["near"]:
        assert [v for v in verdicts if not v.options and v.outcome in ("open", "refused")] == []


@pytest.mark.parametrize("kind", KINDS)
def test_equal_models_have_equal_answers(audited, kind):
    verdicts = [
        verdict for seed in range(100, 108) for verdict in check(audited, OPTION_SETS, kind, seed, rewrite=True)
    ]
    assert [v for v in verdicts if v.outcome == "false"] == []
    assert any(v.checks > 0 for v in verdicts) or kind.startswith("infeasible")


@pytest.mark.parametrize("seed", [300360, 312024, 318666])
def test_a_guard_that_reaches_far_from_its_bound_gives_no_false_bound(audited, seed):
    assert [v for v in check(audited, OPTION_SETS, "sliver", seed) if v.outcome == "false"] == []


@pytest.mark.parametrize("kind", ["targets", "chances", "names", "targets+int"])
def test_duals_match_differences(kind):
    found = [duals_and_differences(kind, seed) for seed in range(12)]
    assert [fault for _, faults in found for fault in faults] == []
    assert sum(compared for compared, _ in found) >= 8


def test_a_row_that_jumps_at_a_mixed_corner_gives_no_false_bound(audited):
    assert [v.outcome for v in check(audited, [""], "rough_targets", 403828)] == ["closed"]


def test_an_epigraph_of_fixed_variables_may_be_huge(audited):
    assert [v.outcome for v in check(audited, [""], "mixed", 304673)] == ["closed"]


def test_a_ray_is_reported_though_the_search_for_its_point_has_no_bound(audited):
    assert [v.outcome for v in check(audited, [""], "unbounded", 301882)] == ["closed"]


def test_no_point_lies_far_out_along_a_flat_direction(audited):
    assert [v.outcome for v in check(audited, [""], "free_linear", 17950, rewrite=True)] == ["closed"]
