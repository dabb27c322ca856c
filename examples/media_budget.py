"""Splits a budget among channels with S-shaped Hill curves, and plots the best return against the budget."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import drmax
import drmax.plot

c = pd.DataFrame(
    {"top": [420, 160, 260, 90, 130], "half": [120, 25, 70, 15, 50], "a": [3, 1.1, 2.2, 1.4, 2.6]},
    index=["television", "search", "social", "email", "radio"],
)

curve = drmax.sweep(
    lambda x: np.sum(c.top * x**c.a / (c.half**c.a + x**c.a)), range(50, 601, 50), bounds=[(0, 400)] * 5
)
drmax.plot.sweep(curve)
print(curve)

print(pd.DataFrame([result.x for result in curve], curve.budgets, c.index).round())
plt.savefig("media_budget.png")
