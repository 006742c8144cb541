/*
 * The native baseline for a pairwise model: plain in-place sweeps over a graph in compressed rows, in doubles.
 *
 *   gcc -O3 -DSTATES=3 pairwise.c -o pairwise -lm && ./pairwise FILE
 *
 * The compiler knows the number of states, and all edges share one symmetric table, which both favour this side.
 * FILE holds a graph as in peer.h, and then the table, a prior for each node, and the marginals that cavityflow found
 * (float64). The program finds their worst error against a converged solve. It then times the fewest sweeps that are as
 * accurate, each with the stopping test that any solver needs.
 */
#include <math.h>

#include "peer.h"

enum { MOST_SWEEPS = 500, EDGES_BETWEEN_RESCALING = 64 };
/* bench/wide.ts times our side in processor time too. */
static const clockid_t CLOCK = CLOCK_PROCESS_CPUTIME_ID;
static const double CONVERGED = 1e-11;

typedef double Row[STATES];

static Row table[STATES], *priors, *received;

static inline void normalize(double *row) {
  double sum = 0;
  for (int state = 0; state < STATES; state++) sum += row[state];
  const double scale = 1 / sum;
  for (int state = 0; state < STATES; state++) row[state] *= scale;
}

/* Fills `received`, and `product` with the node's marginal on any scale. */
static inline void gather(const Row *messages, int node, double *restrict product) {
  memcpy(product, priors[node], sizeof(Row));
  for (int slot = start[node], edge = 0; slot < start[node + 1]; slot++, edge++) {
    Row factor = {0};
    for (int far = 0; far < STATES; far++) {
      for (int state = 0; state < STATES; state++) factor[state] += table[far][state] * messages[slot][far];
    }
    for (int state = 0; state < STATES; state++) product[state] *= received[edge][state] = factor[state];
    if ((edge + 1) % EDGES_BETWEEN_RESCALING == 0) normalize(product);
  }
}

/* Returns the largest change in a message. */
static double sweep(Row *messages) {
  double largest = 0;
  for (int node = 0; node < nodes; node++) {
    Row product, fresh;
    gather(messages, node, product);
    for (int slot = start[node], edge = 0; slot < start[node + 1]; slot++, edge++) {
      for (int state = 0; state < STATES; state++) fresh[state] = product[state] / received[edge][state];
      normalize(fresh);
      double *message = messages[reverse[slot]], change = 0;
      for (int state = 0; state < STATES; state++) change += fabs(fresh[state] - message[state]);
      memcpy(message, fresh, sizeof(Row));
      if (change > largest) largest = change;
    }
  }
  return largest;
}

static void measure(const Row *messages, Row *marginals) {
  for (int node = 0; node < nodes; node++) {
    gather(messages, node, marginals[node]);
    normalize(marginals[node]);
  }
}

static Row *cold_messages(void) {
  Row *messages = malloc(start[nodes] * sizeof(Row));
  for (int slot = 0; slot < start[nodes]; slot++) {
    for (int state = 0; state < STATES; state++) messages[slot][state] = 1.0 / STATES;
  }
  return messages;
}

static Row *solve(int sweeps) {
  Row *messages = cold_messages(), *marginals = malloc(nodes * sizeof(Row));
  while (sweeps-- > 0 && sweep(messages) > CONVERGED);
  measure(messages, marginals);
  free(messages);
  return marginals;
}

static double worst_error(const Row *marginals, const Row *exact) {
  double worst = 0;
  for (int node = 0; node < nodes; node++) {
    for (int state = 0; state < STATES; state++) worst = fmax(worst, fabs(marginals[node][state] - exact[node][state]));
  }
  return worst;
}

/* With a second argument, it takes that for the number of sweeps, and only times them. */
int main(int count, char **arguments) {
  FILE *file = count >= 2 ? fopen(arguments[1], "rb") : NULL;
  if (file == NULL) return 2;
  read_graph(file);
  memcpy(table, read_array(file, STATES, sizeof(Row)), sizeof table);
  priors = read_array(file, nodes, sizeof(Row));
  received = malloc(nodes * sizeof(Row));

  if (count > 2) {
    const double before = milliseconds(CLOCK);
    const Row *marginals = solve(atoi(arguments[2]));
    printf("{\"time\": %f, \"first\": %g}\n", milliseconds(CLOCK) - before, marginals[0][0]);
    return 0;
  }

  const Row *exact = solve(MOST_SWEEPS);
  const double error = worst_error(read_array(file, nodes, sizeof(Row)), exact);
  int sweeps = 0;
  Row *messages = cold_messages(), *marginals = malloc(nodes * sizeof(Row));
  do {
    sweep(messages);
    measure(messages, marginals);
  } while (++sweeps < MOST_SWEEPS && worst_error(marginals, exact) > error);
  printf("{\"error\": %g, \"sweeps\": %d}\n", error, sweeps);
  return 0;
}
