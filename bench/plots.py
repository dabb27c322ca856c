"""The plots of docs/benchmarks.md, all on the paper's settings."""

import math
from collections.abc import Sequence
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullLocator

from bench.results import Results
from bench.runs import GAPS, TIGHT, Run
from bench.tables import GAP_NAMES

# The colour-blind can tell these apart. The first line is wide, so that it shows where the second lies on it.
STYLES: dict[str, dict[str, Any]] = {
    "auto": {"label": "drmax", "color": "#0072B2", "linewidth": 3.5},
    "black box": {"label": "drmax, structure=0", "color": "#56B4E9"},
    "sbb": {"label": "drmax, method=sbb (the paper)", "color": "#009E73"},
    "SCIP": {"label": "SCIP, the better form", "color": "#D55E00"},
}
SHORTEST = 1e-3  # seconds
SECONDS = FuncFormatter(lambda seconds, _: f"{1000 * seconds:g} ms" if seconds < 1 else f"{seconds:g} s")


def _panels(titles: Sequence[str], width: float, rows: int = 1) -> tuple[Figure, list[Axes]]:
    figure = Figure(figsize=(width, 0.9 + 2.8 * rows), layout="constrained")
    panels = list(figure.subplots(rows, len(titles), sharex=True, sharey="row", squeeze=False).flat)
    for panel, title in zip(panels, titles, strict=False):
        panel.set_title(title, fontsize="medium")
    for panel in panels:
        panel.grid(alpha=0.25)
        panel.spines[["top", "right"]].set_visible(False)
    return figure, panels


def _time_axis(panel: Axes, results: Results) -> None:
    panel.set(xscale="log", xlim=(SHORTEST, 1.3 * max(run.limit for run in results.all_runs())), xlabel="time")
    panel.xaxis.set(major_formatter=SECONDS, minor_locator=NullLocator())


def _with_legend(figure: Figure) -> Figure:
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def solved(results: Results) -> Figure:
    """A line ends at its solver's time limit."""
    figure, panels = _panels([f"to a gap of {GAP_NAMES[gap]}" for gap in GAPS], width=9)
    for panel, gap in zip(panels, GAPS, strict=True):
        for solver, style in STYLES.items():
            runs = results.best(solver, gap)
            times = sorted(run.seconds for run in runs if run.closed)
            end = max([*times, *(run.limit for run in runs)])
            panel.step([0, *times, end], [*range(len(times) + 1), len(times)], where="post", **style)
        _time_axis(panel, results)
    panels[0].set_ylabel(f"models solved, of {len(results.instances)}")
    panels[0].yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    return _with_legend(figure)


def _gap_at(run: Run, moment: float) -> float:
    if run.closed and moment >= run.seconds:
        return TIGHT
    # A trace counts from inside the process, so a closed run's last entry comes before its measured time.
    return min((gap for seconds, gap in run.trace if seconds <= moment and gap > TIGHT), default=math.inf)


def gaps(results: Results) -> Figure:
    """The median gap. A line starts when half of the models have a point and a bound; a dot ends it at 1e-4."""
    families = results.split(lambda instance: instance.family)
    figure, panels = _panels(list(families), width=11)
    for panel, family in zip(panels, families.values(), strict=True):
        for solver, style in STYLES.items():
            runs = family.best(solver)
            moments = np.geomspace(SHORTEST, min(run.limit for run in runs), 200)
            medians = [median(_gap_at(run, moment) for run in runs) for moment in moments]
            end = next((k for k, gap in enumerate(medians) if gap <= TIGHT), len(medians))
            panel.step(moments[: end + 1], medians[: end + 1], where="post", **style)
            panel.scatter(moments[end : end + 1], medians[end : end + 1], color=style["color"], zorder=3)
        _time_axis(panel, results)
    panels[0].set(yscale="log", ylabel="median gap")
    panels[0].yaxis.set(major_formatter=FuncFormatter(lambda gap, _: f"{100 * gap:g}%"), minor_locator=NullLocator())
    return _with_legend(figure)


def size(results: Results) -> Figure:
    """Geometric means at the tight gap. A mark is hollow where a run was stopped, so that its true cost is higher."""
    families = results.split(lambda instance: instance.family)
    figure, panels = _panels(list(families), width=11, rows=2)
    fields = [(field, family) for field in ("seconds", "nodes") for family in families.values()]
    for panel, (field, family) in zip(panels, fields, strict=True):
        for solver, style in STYLES.items():
            by_n = {n: part.best(solver) for n, part in family.split(lambda instance: instance.n).items()}
            means = [geometric_mean(getattr(run, field) or 1 for run in runs) for runs in by_n.values()]
            fills = [style["color"] if all(run.closed for run in runs) else "white" for runs in by_n.values()]
            panel.plot(list(by_n), means, **style)
            panel.scatter(
                list(by_n),
                means,
                s=18 * style.get("linewidth", 1.2),
                facecolors=fills,
                edgecolors=style["color"],
                zorder=3,
            )
        panel.set(yscale="log", xlabel="variables" if field == "nodes" else "")
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.yaxis.set_minor_locator(NullLocator())
    for panel in panels[: len(families)]:
        panel.yaxis.set_major_formatter(SECONDS)
    panels[0].set_ylabel("time")
    panels[len(families)].set_ylabel("nodes")
    return _with_legend(figure)


def draw(results: Results, folder: Path) -> None:
    compared = results.of_groups("paper").having(*STYLES)
    folder.mkdir(exist_ok=True)
    for plot in (solved, gaps, size) if compared.instances else ():
        plot(compared).savefig(folder / f"benchmark_{plot.__name__}.png", dpi=110)
