import type { PercolationTypes } from '../../models/percolation/params.js';
import { MODELS } from '../../models/registry.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import { evenlySpaced } from '../flags/values.js';
import { loadGraph } from '../input/graph.js';
import { viewOf } from '../output/marginal-views.js';
import { nodesResult, subtitleOf } from '../output/nodes.js';
import { deliver } from '../output/result.js';
import type { Chart } from '../plot/chart.js';
import { setUp } from '../solve/setup.js';
import { computeSweep } from '../solve/split.js';
import { findThresholds, transitionMarks } from '../solve/transition.js';
import { noteUnusedFlags } from '../solve/unused-flags.js';
import type { Terminal } from '../terminal.js';

/** The plot runs to this multiple of the threshold. No point falls on the threshold, where propagation is slowest. */
const PLOT_REACH = 4;
const PLOT_POINTS = 31;

export async function reportThreshold(
  file: string | undefined,
  flags: ModelFlags & OutputFlags,
  terminal: Terminal,
): Promise<void> {
  const { model, options } = setUp('nonBacktracking', flags);
  noteUnusedFlags(model, flags, terminal);
  const input = await loadGraph(file, flags, terminal);
  const live = await findThresholds(input.graph, options, terminal);
  if (live.summary.eigenvalue <= 1) {
    const lack = flags.directed ? 'no two cycles of arcs lead to each other' : 'no component has more than one cycle';
    terminal.note(`${lack}, so there is no transition`);
  }
  if (flags.directed) terminal.note('ising ignores direction, so its critical beta is the one without --directed');

  async function chart(): Promise<Chart> {
    const values = evenlySpaced(0, Math.min(1, PLOT_REACH * live.summary.percolationThreshold), PLOT_POINTS);
    // The leading eigenvalue may belong to any component, so the curve must count them all.
    const curve = setUp('percolation', { p: 0, components: 'all' });
    const points = await computeSweep({ graph: input.graph, ...curve }, { parameter: 'p', values }, {}, terminal);
    const fractions = points.map(({ summary }) => (summary as PercolationTypes['summary']).giantFraction);
    return {
      title: 'Percolation threshold',
      subtitle: subtitleOf(input.name, input.graph),
      x: { label: 'occupation probability p' },
      y: { label: 'giant fraction', include: [0] },
      series: [{ label: 'message passing, all components', points: values.map((p, at) => [p, fractions[at]]) }],
      marks: transitionMarks(live.summary, 'p', 'percolationThreshold'),
    };
  }
  await deliver({ ...nodesResult(input, live, viewOf(MODELS.nonBacktracking), flags.top), chart }, flags, terminal);
}
