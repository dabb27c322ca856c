"""A few hundred random models, solved by the executable. `python -m tests.random` runs as many as one likes."""

import pytest

from tests.random.judge import check
from tests.random.kinds import GROUPS, KINDS

SEEDS = range(6)
# The limit of one node leaves the root's bound to be judged, which no incumbent has made safe.
OPTION_SETS = ("", "structure=0", "structure=0 nodelim=1")


@pytest.mark.parametrize("kind", KINDS)
def test_no_answer_is_false_and_the_class_is_solved(drmax_exe, kind):
    verdicts = [verdict for seed in SEEDS for verdict in check(drmax_exe, OPTION_SETS, kind, seed)]
    assert [v for v in verdicts if v.outcome == "false"] == []
    if kind not in GROUPS["near"]:
        assert [v for v in verdicts if not v.options and v.outcome != "closed"] == []
