"""Usage: scip_process.py MODEL.nl LOG SECONDS GAP ABSOLUTE_GAP BYTES

Solves with SCIP, and writes its state to LOG as a line of JSON at each change of the gap and at the end.
Time is processor time from the start of reading, so that neither Python's start nor other load counts against SCIP.
"""

import json
import os
import resource
import signal
import sys
import time
from pathlib import Path
from typing import TextIO

from pyscipopt import SCIP_EVENTTYPE, Model

OUT_OF_MEMORY = 3  # an exit status


def cap_memory(size: int) -> None:
    """Of this process, unless it has a lower cap already."""
    _, ceiling = resource.getrlimit(resource.RLIMIT_AS)
    resource.setrlimit(resource.RLIMIT_AS, (size if ceiling == resource.RLIM_INFINITY else min(size, ceiling), ceiling))


def main(path: str, log: TextIO, limit: float, gap: float, absolute_gap: float, memory: float) -> None:
    model = Model()
    model.hideOutput()
    model.setParams({"limits/gap": gap, "limits/absgap": absolute_gap, "lp/threads": 1})

    def log_state(status: str) -> None:
        seconds = time.process_time() - start
        # At the event of a new point, the best solution is already the new one, and the primal bound not yet.
        objective = model.getSolObjVal(model.getBestSol()) if model.getNSols() else model.infinity()
        values = {"objective": objective, "bound": model.getDualbound()}
        state = {key: None if model.isInfinity(abs(value)) else value for key, value in values.items()}
        state |= {
            "status": status,
            "seconds": seconds,
            "sense": model.getObjectiveSense(),
            "nodes": model.getNTotalNodes(),
        }
        print(json.dumps(state), file=log, flush=True)

    cap_memory(int(memory))  # SCIP's own limit is not looked at while it expands a product
    # The system ends this process at the limit. SCIP's own processor clock would slow it down by more than half.
    signal.setitimer(signal.ITIMER_PROF, limit)
    start = time.process_time()
    model.readProblem(path)
    model.attachEventHandlerCallback(lambda *_: log_state("running"), [SCIP_EVENTTYPE.GAPUPDATED])
    try:
        model.optimize()
    except MemoryError:
        os._exit(OUT_OF_MEMORY)  # SCIP cannot free itself in this state
    signal.setitimer(signal.ITIMER_PROF, 0)
    log_state(model.getStatus())


if __name__ == "__main__":
    with Path(sys.argv[2]).open("w") as log_file:
        main(sys.argv[1], log_file, *map(float, sys.argv[3:]))
