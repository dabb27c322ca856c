"""Where the tests find what CMake built: the folder $DRMAX_BUILD, by default build/."""

import os
import signal
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session", autouse=True)
def ctrl_c_works():
    """A shell's background job, and so whatever it starts, would ignore the signal."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def build_dir():
    return ROOT / os.environ.get("DRMAX_BUILD", "build")


@pytest.fixture(scope="session")
def drmax_exe(build_dir):
    executable = build_dir / "drmax"
    if not executable.is_file():
        pytest.fail(f"{executable} is not built: run scripts/test, or set DRMAX_BUILD to the build folder")
    return executable
