"""Models whose objectives have no formula, one for each function of the library. docs/functions.md describes them.

Each module has `build(library, data, n, budget, seed)`, which draws an instance, saves its numbers in the CSV file
`data`, and returns a Pyomo model that calls the shared library `library` on that file.
"""
