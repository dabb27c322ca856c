"""Times drmax, on the plain formula, beside what a knowing user would run. Exits with 1 if the two contradict."""

import argparse
import sys
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

from bench.checks import exit_status, faults_of
from bench.field import draw
from bench.instances import Instance
from bench.markdown import duration, figure, markdown, show_section
from bench.processes import in_own_process
from bench.rivals import answer_to, rival_for
from bench.runs import TIGHT, Run, gap_between
from bench.solvers import Job, drmax_at
from bench.tables import ratio, time_or_gap

MODELS = (
    *("covering-50-2000-8", "covering-100-20000-15", "covering-200-20000-25", "influence-300-20-8"),
    *("median-50-100-5", "median-200-200-15", "capture-30-60-4", "capture-100-400-10", "sensors-50-100-6"),
    *("sensors-200-400-8", "weapons-10-10-2", "weapons-50-100-2", "effort-100-400-10", "effort-1000-2000-30"),
    *("media-10-1-60", "media-4-10-50"),
)


@dataclass(frozen=True)
class Heat:
    ours: Run
    theirs: Run


def _rival(name: str, solver: str, limit: float) -> Run:
    answer = in_own_process(answer_to, name, limit)
    closed = gap_between(answer.objective, answer.bound) <= 1.01 * TIGHT and answer.seconds <= limit
    status, seconds = ("optimal", answer.seconds) if closed else ("limit", limit)
    return Run(name, solver, TIGHT, limit, status, seconds, objective=answer.objective, bound=answer.bound)


def race(name: str, limit: float, folder: Path) -> Heat:
    choice, path = draw(name), folder / f"{name}.nl"
    choice.write(path)
    kind, seed = name.rsplit("-", 1)
    ours = drmax_at(Job(Instance("field", kind, path, int(seed)), "auto", limit), TIGHT)
    return Heat(ours, _rival(name, rival_for(choice), limit))


def report(heats: Sequence[Heat]) -> str:
    rows = [
        [
            f"`{h.ours.model}`",
            h.theirs.solver,
            time_or_gap(h.ours),
            h.ours.nodes,
            time_or_gap(h.theirs),
            ratio([h.theirs], [h.ours]),
        ]
        for h in heats
    ]
    losses = ", ".join(f"`{h.ours.model}`" for h in heats if h.theirs.rank() < h.ours.rank()) or "none"
    both = [h.theirs.seconds / h.ours.seconds for h in heats if h.ours.closed and h.theirs.closed]
    ours, theirs = [h.ours for h in heats], [h.theirs for h in heats]
    return (
        f"Within {duration(ours[0].limit)} each, drmax closes {sum(run.closed for run in ours)} of {len(ours)} and the "
        f"rivals {sum(run.closed for run in theirs)}. The geometric mean of their time over ours is "
        f"{ratio(theirs, ours)},\nand {figure(geometric_mean(both)) if both else '-'} on the models that both close. "
        f"Losses: {losses}.\n\n{markdown(['Model', 'Rival', 'drmax', 'Nodes', 'The rival', 'Ratio'], rows, labels=2)}"
    )


def main(words: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.race", description=__doc__)
    parser.add_argument("models", nargs="*", default=MODELS, metavar="FAMILY-A-B-C", help="see bench/field.py")
    parser.add_argument("--seed", type=int, default=11)
    parser.add_argument("--seconds", type=float, default=20, help="the limit of each run (default: 20)")
    parser.add_argument("--page", type=Path, help="the page to put the table in, such as docs/benchmarks.md")
    given = parser.parse_args(words)
    with tempfile.TemporaryDirectory() as folder:
        heats = [race(f"{model}-{given.seed}", given.seconds, Path(folder)) for model in given.models]
    show_section("race", report(heats), given.page)
    return exit_status(faults_of([heat.ours, heat.theirs] for heat in heats))


if __name__ == "__main__":
    sys.exit(main())
