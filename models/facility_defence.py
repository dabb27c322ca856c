"""Which depots should a town harden? The paper's covering model on a small, invented map.

A depot that gets the effort x withstands an attack with probability x / (x + ATTACK). A district is served while
a depot in its reach stands. Run this file to write facility_defence.nl and its name files beside it.
"""

import math
from pathlib import Path

import pyomo.environ as pyo

DEPOTS = ["airport", "harbour", "hillside", "market", "mill", "station"]
DISTRICTS = {  # households, and the depots in reach
    "docks": (1200, ["harbour"]),
    "old_town": (3400, ["harbour", "market", "station"]),
    "riverside": (2100, ["market", "mill"]),
    "university": (1800, ["hillside", "market"]),
    "heights": (900, ["hillside"]),
    "east_end": (2600, ["airport", "station"]),
    "meadows": (700, ["airport", "mill"]),
    "junction": (1500, ["mill", "station"]),
}
BUDGET = 2
ATTACK = BUDGET / len(DEPOTS)


def facility_defence() -> pyo.ConcreteModel:
    model = pyo.ConcreteModel("facility_defence")
    model.effort = pyo.Var(DEPOTS, bounds=(0, 1))
    model.budget = pyo.Constraint(expr=sum(model.effort.values()) <= BUDGET)
    stands = {depot: x / (x + ATTACK) for depot, x in model.effort.items()}
    model.households_served = pyo.Objective(
        expr=sum(
            households * (1 - math.prod(1 - stands[depot] for depot in reach))
            for households, reach in DISTRICTS.values()
        ),
        sense=pyo.maximize,
    )
    return model


if __name__ == "__main__":
    facility_defence().write(str(Path(__file__).with_suffix(".nl")), io_options={"symbolic_solver_labels": True})
