"""Where the compiled files are: the executable, the function library and the extension module."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def compiled_folder() -> Path:
    """The package's own folder once it is installed; in a checkout, the build folder."""
    checkout = _PACKAGE.parent.parent
    if (checkout / "solver" / "drmax.h").is_file():
        return checkout / os.environ.get("DRMAX_BUILD", "build")
    return _PACKAGE


def _compiled(name: str) -> Path:
    path = compiled_folder() / name
    if not path.is_file():
        raise FileNotFoundError(f"{path} is missing: build it with CMake, or install the package drmax again")
    return path


def executable() -> Path:
    """The path of the solver's executable, whether or not it is on the PATH."""
    return _compiled("drmax")


def function_library() -> Path:
    """The path of the shipped AMPL function library, as `AMPLFUNC` and AMPL's `load` want it."""
    return _compiled("libdrmax_functions.so")
