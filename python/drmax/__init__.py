"""Certified global optima of DR-submodular functions under linear constraints."""

from drmax._files import executable, function_library

__all__ = ["executable", "function_library"]
