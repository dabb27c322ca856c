"""Models whose objectives are calls of the function library. docs/functions.md describes them.

Each module has `build(library, data, n, budget, seed)`, which draws an instance, saves its numbers in the CSV file
`data`, and returns a Pyomo model that calls the shared library `library` on that file.
"""
