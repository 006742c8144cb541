import type { LiveGraph } from '../../graph/live-graph.js';
import type { Inference } from '../../live/inference.js';
import type { InferenceOptions } from '../../live/options.js';
import { nonBacktracking } from '../../models/non-backtracking/index.js';
import type { NonBacktrackingTypes } from '../../models/non-backtracking/params.js';
import { roughly } from '../output/text.js';
import type { Chart } from '../plot/chart.js';
import type { Terminal } from '../terminal.js';
import { solve } from './task.js';

export type Thresholds = NonBacktrackingTypes['summary'];

export function findThresholds(
  graph: LiveGraph,
  options: InferenceOptions,
  terminal: Terminal,
): Promise<Inference<NonBacktrackingTypes>> {
  return solve({ graph, model: nonBacktracking(), options }, terminal, 'finding the threshold');
}

/** A plot's line at the transition, if the graph has one. Loop corrections move it, so with them it is called plain. */
export function transitionMarks(
  thresholds: Thresholds,
  parameter: string,
  critical: keyof Thresholds,
  loops = 2,
): Chart['marks'] {
  if (thresholds.eigenvalue <= 1) return [];
  const x = thresholds[critical];
  return [{ x, label: `${loops > 2 ? 'plain ' : ''}threshold, ${parameter} = ${roughly(x)}` }];
}
