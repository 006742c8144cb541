"""The leading non-backtracking eigenvalue, by ARPACK on the Ihara-Bass matrix [[A, I - D], [I, 0]]."""
import json
import sys
import time

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigs

problem = json.load(sys.stdin)
n = problem["nodes"]
sources, targets = np.array(problem["edges"]).T
half = sparse.csr_matrix((np.ones(len(sources)), (sources, targets)), shape=(n, n))
adjacency = half + half.T
identity = sparse.identity(n)
degrees = sparse.diags(adjacency @ np.ones(n))
matrix = sparse.bmat([[adjacency, identity - degrees], [identity, None]], format="csr")

starts = np.random.default_rng(1).random((problem["runs"], 2 * n))
times = []
for start in starts:
    before = time.perf_counter()
    values, _ = eigs(matrix, k=1, which="LR", v0=start, tol=problem["tolerance"])
    times.append(1000 * (time.perf_counter() - before))
print(json.dumps({"eigenvalue": values[0].real, "times": times}))
