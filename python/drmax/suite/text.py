"""Users' text in what we write."""

import os
import unicodedata
from pathlib import Path


class InputError(Exception):
    """A bad argument or file. The message names the cause and the remedy."""


def printable(text: str) -> str:
    """Spells out what a terminal would obey or XML forbids: control characters, and bytes that are not UTF-8."""
    return "".join(
        ascii(c)[1:-1] if unicodedata.category(c) in ("Cc", "Cs") or c in "\ufffe\uffff" else c for c in text
    )


def write_whole(path: Path, text: str) -> None:
    """Replaces a file in one step, so that a failure leaves the old one. A device or a pipe is written in place."""
    if path.exists() and not path.is_file():
        path.write_text(text, encoding="utf-8")
        return
    path = path.resolve()
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
