"""Numbers as spreadsheets spell them."""

import math
import re
from collections.abc import Iterable

_THOUSANDS = " '\u00a0\u202f\u2019"


def _pattern(mark: str, other: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<group>[{other}{_THOUSANDS}])\d{{3}}(?:(?P=group)\d{{3}})*"
    return re.compile(
        rf"(?P<sign>[-+\u2212]?)(?=[{mark}]?\d)(?P<whole>{grouped}|\d*)(?:[{mark}](?P<fraction>\d*))?"
        r"(?P<exponent>[eE][-+]?\d+)?\s*(?P<percent>%?)",
        re.ASCII,
    )


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def readings(cell: str) -> dict[str, float]:
    """The finite value of a cell under each decimal mark that gives it one. 1,234 has two."""
    values = {}
    for mark, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(cell):
            whole = re.sub(r"\D", "", match["whole"])
            value = float(f"0{whole}.{match['fraction'] or 0}{match['exponent'] or ''}")
            value *= (1 if match["sign"] in "+" else -1) / (100 if match["percent"] else 1)
            if math.isfinite(value):
                values[mark] = value
    return values


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The marks that these cells prove to be in use: 1,5 proves the comma, but 1,500 nothing."""
    return {mark for values in map(readings, cells) if len(values) == 1 for mark in values}
