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
