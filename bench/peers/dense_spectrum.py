"""The spectral density from all eigenvalues of the dense adjacency matrix, each smoothed by a Lorentzian."""
import json
import sys
import time

import numpy as np
from scipy.linalg import eigvalsh

problem = json.load(sys.stdin)
sources, targets = np.array(problem["edges"]).T
adjacency = np.zeros((problem["nodes"], problem["nodes"]))
adjacency[sources, targets] = adjacency[targets, sources] = 1

before = time.perf_counter()
values = eigvalsh(adjacency, overwrite_a=True, check_finite=False)
elapsed = 1000 * (time.perf_counter() - before)

eta = problem["eta"]
density = [np.mean(eta / np.pi / ((x - values) ** 2 + eta**2)) for x in problem["x"]]
print(json.dumps({"density": density, "time": elapsed}))
