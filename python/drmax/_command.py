"""The command `drmax` that pip installs. The executable itself stays beside the libraries that the wheel bundles."""

import os
import signal
import sys

from drmax._files import executable, function_library


def main() -> None:
    for ignored_by_python in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(ignored_by_python, signal.SIG_DFL)
    os.environ["AMPLFUNC"] = f"{os.environ.get('AMPLFUNC', '')}\n{function_library()}"  # loaded only if a model asks
    os.execv(executable(), ["drmax", *sys.argv[1:]])
