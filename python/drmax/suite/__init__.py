"""The command `drmax-suite`, which docs/suites.md describes. The modules of this package are internal."""

from drmax.suite.command import main

__all__ = ["main"]
