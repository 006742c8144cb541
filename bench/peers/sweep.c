/*
 * The native baseline: plain in-place sweeps over a graph in compressed rows, with the same arithmetic as ours.
 *
 *   sweep FILE ising|percolation PARAMETER
 *
 * FILE holds a graph as in peer.h, and then the marginals that cavityflow found (float64). The program finds their worst
 * error against a converged solve, then times the fewest sweeps that are as accurate.
 * It does so twice: with the stopping test that any solver needs (the largest change in a message), and without.
 */
#include <math.h>

#include "peer.h"

enum { CONVERGED_SWEEPS = 100, TIMED_RUNS = 3 };
/* bench/cold.ts times our side by the wall clock too. */
static const clockid_t CLOCK = CLOCK_MONOTONIC;

static int is_ising;
static double strength;

static double ising_node(const double *in, int degree) {
  double up = 1, down = 1;
  for (int edge = 0; edge < degree; edge++) {
    up *= 1 + strength * in[edge];
    down *= 1 - strength * in[edge];
    /* A hub's products would overflow. */
    if (up > 1e100) up *= 1e-100, down *= 1e-100;
  }
  return (up - down) / (up + down);
}

static double percolation_node(const double *in, int degree) {
  double outside = 1;
  /* It stops short of denormal numbers, which are slow. */
  for (int edge = 0; edge < degree && outside > 1e-100; edge++) outside *= 1 - strength * in[edge];
  return outside;
}

static inline void send(double *place, double message, int checks, double *largest) {
  if (checks && fabs(message - *place) > *largest) *largest = fabs(message - *place);
  *place = message;
}

/* Returns the largest change if `checks` is set. Each caller passes a constant, so the test is compiled in or out. */
static inline double sweep(double *messages, int checks) {
  double largest = 0;
  for (int node = 0; node < nodes; node++) {
    const int first = start[node], end = start[node + 1];
    if (is_ising) {
      const double whole = ising_node(messages + first, end - first);
      for (int slot = first; slot < end; slot++) {
        const double pull = strength * messages[slot];
        send(messages + reverse[slot], (whole - pull) / (1 - whole * pull), checks, &largest);
      }
    } else {
      const double outside = percolation_node(messages + first, end - first);
      for (int slot = first; slot < end; slot++) {
        send(messages + reverse[slot], 1 - outside / (1 - strength * messages[slot]), checks, &largest);
      }
    }
  }
  return largest;
}

static void measure(const double *messages, double *marginals) {
  for (int node = 0; node < nodes; node++) {
    const double *in = messages + start[node];
    const int degree = start[node + 1] - start[node];
    marginals[node] = is_ising ? (1 + ising_node(in, degree)) / 2 : 1 - percolation_node(in, degree);
  }
}

static double *cold_messages(void) {
  double *messages = malloc(start[nodes] * sizeof *messages);
  for (int slot = 0; slot < start[nodes]; slot++) messages[slot] = 1;
  return messages;
}

static double *solve(int sweeps, int checks) {
  double *messages = cold_messages(), *marginals = malloc(nodes * sizeof *marginals);
  if (checks) while (sweeps-- > 0 && sweep(messages, 1) > 0);
  else while (sweeps-- > 0) sweep(messages, 0);
  measure(messages, marginals);
  free(messages);
  return marginals;
}

static double worst_error(const double *marginals, const double *exact) {
  double worst = 0;
  for (int node = 0; node < nodes; node++) worst = fmax(worst, fabs(marginals[node] - exact[node]));
  return worst;
}

int main(int count, char **arguments) {
  FILE *file = count == 4 ? fopen(arguments[1], "rb") : NULL;
  if (file == NULL) return 2;
  is_ising = strcmp(arguments[2], "ising") == 0;
  strength = is_ising ? tanh(atof(arguments[3])) : atof(arguments[3]);
  read_graph(file);
  const double *exact = solve(CONVERGED_SWEEPS, 0);
  const double error = worst_error(read_array(file, nodes, sizeof(double)), exact);

  int sweeps = 0;
  double *messages = cold_messages(), *marginals = malloc(nodes * sizeof *marginals);
  do {
    sweep(messages, 0);
    measure(messages, marginals);
  } while (++sweeps < CONVERGED_SWEEPS && worst_error(marginals, exact) > error);

  printf("{\"error\": %g, \"sweeps\": %d", error, sweeps);
  for (int checks = 0; checks < 2; checks++) {
    printf(", \"%s\": [", checks ? "checked" : "unchecked");
    for (int run = 0; run < TIMED_RUNS; run++) {
      const double before = milliseconds(CLOCK);
      marginals = solve(sweeps, checks);
      const double elapsed = milliseconds(CLOCK) - before;
      if (worst_error(marginals, exact) > error) return 1;
      printf("%s%f", run > 0 ? ", " : "", elapsed);
    }
    printf("]");
  }
  puts("}");
  return 0;
}
