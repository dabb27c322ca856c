"""Text as people save it, and their text in what we write."""

import codecs
import os
import unicodedata
from pathlib import Path

_MARKS = {  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


class InputError(Exception):
    """A bad argument or file. The message names the cause and the remedy."""


def decode(content: bytes) -> str:
    """UTF-16 or UTF-32 by its mark or its zero bytes; otherwise UTF-8 if it is valid as such, or else Windows-1252."""
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    even, odd = content[::2].count(0), content[1::2].count(0)
    if 4 * max(even, odd) > len(content):
        return content.decode("utf-16-le" if odd > even else "utf-16-be", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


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
