/* What sweep.c and pairwise.c share: the graph in compressed rows, and the clock. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* A node's slots run from start[node] up to start[node + 1], and reverse[slot] is the same edge at its other end. */
static int nodes, *start, *reverse;

static void *read_array(FILE *file, size_t count, size_t size) {
  void *array = malloc(count * size);
  if (fread(array, size, count, file) != count) exit(1);
  return array;
}

/* Reads the node count, the edge count, the edges' sources and then their targets, all int32. */
static void read_graph(FILE *file) {
  const int *counts = read_array(file, 2, sizeof(int)), edges = counts[1];
  const int *sources = read_array(file, edges, sizeof(int)), *targets = read_array(file, edges, sizeof(int));
  nodes = counts[0];
  start = calloc(nodes + 1, sizeof *start);
  reverse = malloc(2 * edges * sizeof *reverse);
  for (int edge = 0; edge < edges; edge++) start[sources[edge] + 1]++, start[targets[edge] + 1]++;
  for (int node = 0; node < nodes; node++) start[node + 1] += start[node];
  int *next = memcpy(malloc(nodes * sizeof *next), start, nodes * sizeof *next);
  for (int edge = 0; edge < edges; edge++) {
    const int slot = next[sources[edge]]++, opposite = next[targets[edge]]++;
    reverse[slot] = opposite;
    reverse[opposite] = slot;
  }
}

static double milliseconds(clockid_t clock) {
  struct timespec time;
  clock_gettime(clock, &time);
  return time.tv_sec * 1e3 + time.tv_nsec / 1e6;
}
