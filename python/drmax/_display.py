"""Results as text, as HTML and as frames, and progress bars. pandas and tqdm are imported only when they are used."""

import contextlib
import html
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

_MOST_ROWS = 12


def shown(value: Any) -> str:
    if value is None:
        return "none"
    return f"{value:.7g}" if isinstance(value, float) else str(value)


@dataclass
class Summary:
    lines: list[str]
    rows: list[list[str]] = field(default_factory=list)  # the first is the header
    left_out: int = 0

    @staticmethod
    def of(result: Any) -> "Summary":
        parts = [] if result.fun is None else [f"objective {shown(result.fun)}"]
        parts += [] if result.bound is None else [f"bound {shown(result.bound)} ({result.assumption})"]
        parts += [] if result.gap is None else [f"gap {100 * result.gap:.2g}%"]
        parts.append(f"{result.nodes:,} node{'s' * (result.nodes != 1)} in {result.seconds:.2g} s")
        reasons = (
            result.message.splitlines()[1:] if result.bound is None or result.status == "stalled" else result.notes
        )
        return Summary([f"{result.status.replace('_', ' ')}: {', '.join(parts)}", *reasons])

    def table(self, header: list[str], rows: Iterable[Iterable[Any]]) -> "Summary":
        listed = list(rows)
        self.rows = [header, *([shown(cell) for cell in row] for row in listed[:_MOST_ROWS])]
        self.left_out = max(0, len(listed) - _MOST_ROWS)
        return self

    def _rest(self) -> list[str]:
        return [f"and {self.left_out} more; to_frame() has all"] if self.left_out else []

    def text(self) -> str:
        rows = [[cell if cell.isprintable() else repr(cell) for cell in row] for row in self.rows]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        aligned = ("  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows)
        return "\n".join([*self.lines, *aligned, *self._rest()])

    def html(self) -> str:
        def tagged(tag: str, texts: Iterable[str]) -> str:
            return "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts)

        rows = "".join(f"<tr>{tagged('td' if k else 'th', row)}</tr>" for k, row in enumerate(self.rows))
        # The two classes keep notebooks from reading dollar signs in labels as mathematics.
        body = f"{tagged('p', self.lines)}<table>{rows}</table>{tagged('p', self._rest())}"
        return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


class Summarised(ABC):
    """It prints as its summary, also in a notebook."""

    @abstractmethod
    def _summary(self) -> Summary: ...

    def __repr__(self) -> str:
        return self._summary().text()

    def _repr_html_(self) -> str:
        return self._summary().html()


def frame(columns: Mapping[str, Any], index: Sequence[Hashable]) -> Any:
    try:
        import pandas as pd
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError("to_frame() needs pandas: install it", name=error.name) from error
    return pd.DataFrame(columns, index=pd.Index(list(index)))


@contextlib.contextmanager
def progress_bar(wanted: bool, **style: Any) -> Iterator[Callable[[int, str], None]]:
    """Yields a function that takes the count so far and a remark. Without tqdm it shows nothing."""
    try:
        bar = __import__("tqdm").tqdm(leave=False, **style) if wanted else None
    except ModuleNotFoundError:
        bar = None

    def show(count: int, remark: str) -> None:
        if bar is not None:
            bar.n = count
            bar.set_postfix_str(remark)

    try:
        yield show
    finally:
        if bar is not None:
            bar.close()
