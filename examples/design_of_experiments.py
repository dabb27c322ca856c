"""Chooses 18 runs, on a grid of three levels, to fit a quadratic model in three factors."""

import itertools

import numpy as np
import pandas as pd

import drmax
from drmax.objectives import DOptimal

grid = pd.DataFrame(itertools.product([-1, 0, 1], repeat=3), columns=["heat", "time", "dose"])

terms = [a * b for a, b in itertools.combinations_with_replacement([np.ones(len(grid)), *grid.to_numpy().T], 2)]
result = drmax.select(DOptimal(np.column_stack(terms)), 18, repeats=True)
print(result, grid.loc[result.selected], sep="\n")
