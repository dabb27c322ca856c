"""Places 8 sensors so that they detect as many as can be of 500 leaks, weighted by their harm."""

import numpy as np
import pandas as pd

import drmax
from drmax.objectives import Coverage

rng = np.random.default_rng(2)
distances = np.linalg.norm(rng.random((500, 1, 2)) - rng.random((60, 2)), axis=2)
detection = pd.DataFrame(np.clip(1 - 4 * distances, 0, 0.9)).add_prefix("junction ").add_prefix("leak ", axis=0)
harm = pd.Series(rng.lognormal(size=500), detection.index)

result = drmax.select(Coverage(detection, harm / harm.sum()), 8)
print(result)
