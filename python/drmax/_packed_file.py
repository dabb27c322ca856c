"""An .nl file with all that it refers to, for a machine that shares no disk with this one."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from drmax._models import FileModel

_SHIPPED_FUNCTION = re.compile(rb"^F\d+ \d+ -?\d+ drmax_", re.MULTILINE)
_STRING = re.compile(rb"^h\d+:([^\r\n]+)", re.MULTILINE)


@dataclass(frozen=True)
class PackedFile:
    files: dict[str, bytes]  # the model and its names, by suffix
    data: dict[bytes, bytes]  # the files that the shipped functions read, by the paths that the model gives them

    @classmethod
    def of(cls, model: FileModel) -> Self:
        path = Path(model.path)
        names = [path.with_suffix(suffix) for suffix in (".col", ".row")]
        files = {".nl": path.read_bytes()} | {name.suffix: name.read_bytes() for name in names if name.is_file()}
        strings = set(_STRING.findall(files[".nl"])) if _SHIPPED_FUNCTION.search(files[".nl"]) else set()
        paths = {string: Path(os.fsdecode(string)) for string in strings}
        return cls(files, {string: file.read_bytes() for string, file in paths.items() if file.is_file()})

    def unpack(self, folder: Path) -> FileModel:
        copies = {}
        for number, (string, content) in enumerate(self.data.items()):
            copy = folder / f"{number}.csv"
            copy.write_bytes(content)
            copies[string] = b"h%d:%s" % (len(bytes(copy)), bytes(copy))
        moved = _STRING.sub(lambda match: copies.get(match[1], match[0]), self.files[".nl"])
        for suffix, content in (self.files | {".nl": moved}).items():
            (folder / f"model{suffix}").write_bytes(content)
        return FileModel(folder / "model.nl")
