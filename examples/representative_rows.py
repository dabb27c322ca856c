"""Picks the 10 rows that best stand for 1,000, by their similarity to the others."""

import matplotlib.pyplot as plt
import numpy as np

import drmax
from drmax.objectives import FacilityLocation

rng = np.random.default_rng(1)
rows = rng.choice(rng.uniform(0, 10, (14, 2)), 1000) + rng.normal(0, 0.45, (1000, 2))

distances = np.linalg.norm(rows[:, None] - rows, axis=2)
result = drmax.select(FacilityLocation(distances.max() - distances), 10)
print(result)

ax = plt.subplots(layout="constrained")[1]
ax.scatter(rows[:, 0], rows[:, 1], s=8, c=distances[:, result.selected].argmin(axis=1), cmap="tab10")
ax.scatter(rows[result.x == 1, 0], rows[result.x == 1, 1], s=180, marker="*", color="black", edgecolors="white")
ax.set(title="The 10 chosen rows, and the rows that each stands for", aspect="equal")
plt.savefig("representative_rows.png")
