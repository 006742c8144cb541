import type { Workspace } from '../../engine/workspace.js';
import type { PercolationTypes } from './params.js';

/** The public form of a probability: what the ghost field alone sustains is 0. */
export function withoutGhost(workspace: Workspace, probability: number): number {
  return probability < workspace.settings.tolerance ? 0 : probability;
}

export function summarizePercolation(workspace: Workspace, totals: Float64Array): PercolationTypes['summary'] {
  return { giantFraction: totals[0] / Math.max(1, workspace.graph.ids.size) };
}
