"""Figures and tables as docs/benchmarks.md shows them."""

import math
from collections.abc import Iterable, Sequence
from pathlib import Path

NOTHING = "Not measured."


def markdown(headings: Sequence[str], rows: Iterable[Sequence[object]], labels: int = 1) -> str:
    """The first `labels` columns are aligned left, and the others right."""
    body = [[str(cell).replace("|", r"\|") for cell in row] for row in rows]
    rule = ["---" if column < labels else "---:" for column in range(len(headings))]
    return "\n".join(f"| {' | '.join(row)} |" for row in (headings, rule, *body)) if body else NOTHING


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    return f"{figure(1000 * seconds)} ms" if seconds < 1 else f"{figure(seconds)} s"


def percent(gap: float) -> str:
    return f"{figure(100 * gap)}%" if math.isfinite(gap) else "∞"


def replace_section(page: str, name: str, text: str) -> str:
    """Puts the text between the two comments that bear this name."""
    begin, end = f"<!-- begin {name} -->", f"<!-- end {name} -->"
    return f"{page[: page.index(begin)]}{begin}\n{text}\n{page[page.index(end) :]}"


def show_section(name: str, text: str, page: Path | None) -> None:
    """Prints the text, and puts it in the page if there is one."""
    print(text, end="\n\n")
    if page:
        page.write_text(replace_section(page.read_text(encoding="utf-8"), name, text), encoding="utf-8")
