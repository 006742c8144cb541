"""Belief propagation with known parameters in graph-tool's EMBlockState.

Usage: block-model.py EDGES NODES C_IN C_OUT ACCURACY
EDGES holds pairs of 32-bit node numbers, and a node's group is its number modulo 2.
"""

import json
import sys
import time

import numpy
from graph_tool import Graph, openmp_set_num_threads, seed_rng
from graph_tool.inference import EMBlockState

# The defaults of e_iter. It is called for one sweep at a time, so that accuracy can be read off the clock.
EPSILON = 1e-3
MOST_SWEEPS = 1000

nodes = int(sys.argv[2])
c_in, c_out, wanted = map(float, sys.argv[3:6])
openmp_set_num_threads(1)
seed_rng(1)
numpy.random.seed(1)
graph = Graph(directed=False)
graph.add_vertex(nodes)
graph.add_edge_list(numpy.fromfile(sys.argv[1], dtype=numpy.int32).reshape(-1, 2))

state = EMBlockState(graph, B=2)
state.wr[:] = 0.5
state.prs[:, :] = [[c_in, c_out], [c_out, c_in]]

elapsed, until_accurate = 0, None
for sweeps in range(1, MOST_SWEEPS + 1):
    start = time.perf_counter()
    change = state.e_iter(max_iter=1)
    elapsed += 1000 * (time.perf_counter() - start)
    same = float(numpy.mean(state.get_MAP().a == numpy.arange(nodes) % 2))
    accuracy = max(same, 1 - same)
    if until_accurate is None and accuracy >= wanted:
        until_accurate = elapsed
    if change < EPSILON:
        break

print(json.dumps({"time": elapsed, "untilAccurate": until_accurate, "sweeps": sweeps, "accuracy": accuracy}))
