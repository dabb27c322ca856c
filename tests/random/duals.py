"""Holds the dual of each row against what the optimum does when that row's sides move.

Usage: PYTHONPATH=python python -m tests.random.duals COUNT
"""

import sys
import tempfile
from multiprocessing import Pool
from pathlib import Path

import drmax
from tests.random import nl
from tests.random.kinds import draw

STEP = 1e-4
KINDS = ("targets", "chances", "names", "domain", "targets+int", "names+int")


def solved(model, path, row=None, shift=0.0):
    file = nl.File(model)
    if row is not None:
        file.rows[row] = file.rows[row]._replace(sides=tuple(side + shift for side in file.rows[row].sides))
    path.write_text(file.whole_text())
    result = drmax.solve(path, mipgap=1e-8, mipgapabs=1e-8, feastol=1e-8, timelim=2, threads=1, outlev=0)
    return result if result.status == "optimal" else None


def duals_and_differences(kind, seed):
    """How many duals were compared, and the faults. At a kink a dual may be anywhere between the two slopes."""
    model, compared, faults = draw(kind, seed), 0, []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "model.nl")
        if not (base := solved(model, path)):
            return 0, []
        if base.duals is None:
            return 0, [f"{kind} {seed} has no duals"] * bool(nl.File(model).rows)
        for row, dual in enumerate(base.duals):
            sides = [solved(model, path, row, shift) for shift in (-STEP, STEP)]
            if not all(side and abs(side.x - base.x).max() < 0.02 for side in sides):
                continue  # the optimum has gone, or jumped
            low, high = sorted(((base.fun - sides[0].fun) / STEP, (sides[1].fun - base.fun) / STEP))
            slack, compared = 0.01 * (1 + abs(dual) + abs(base.fun)), compared + 1
            if not low - slack <= dual <= high + slack:
                faults.append(f"{kind} {seed}: row {row} has the dual {dual}, and differences {low} and {high}")
    return compared, faults


if __name__ == "__main__":
    with Pool() as pool:
        cases = [(KINDS[seed % len(KINDS)], seed) for seed in range(int(sys.argv[1]))]
        found = pool.starmap(duals_and_differences, cases, chunksize=4)
    all_faults = [fault for _, faults in found for fault in faults]
    print(*all_faults, f"{sum(compared for compared, _ in found)} duals, {len(all_faults)} faults", sep="\n")
    sys.exit(bool(all_faults))
