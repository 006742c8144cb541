import type { Model } from '../../engine/model.js';
import { LiveGraph } from '../../graph/live-graph.js';
import type { UaiModel } from '../../io/index.js';
import { modelByName } from '../../models/registry.js';
import type { ModelFlags } from '../flags/model.js';
import type { Terminal } from '../terminal.js';
import { restricted } from './graph.js';

export interface UaiProblem {
  readonly name: string;
  readonly graph: LiveGraph;
  readonly model: Model;
  /** How many each variable has. */
  readonly states: readonly number[];
  /** The logarithm of the factors over no variable. */
  readonly logConstant: number;
}

/** A UAI file as a graph of its variables, and the pairwise model that holds its tables. */
export function uaiProblem(
  { name, states, unary, pairwise, logConstant }: UaiModel,
  flags: ModelFlags,
  terminal: Terminal,
): UaiProblem {
  if (flags.directed) terminal.note('a UAI model says which end each table starts from, so --directed changes nothing');
  const whole = LiveGraph.fromArrays({
    ids: [...states.keys()],
    sources: pairwise.map(({ source }) => source),
    targets: pairwise.map(({ target }) => target),
  });
  const model = modelByName(name, 'pairwise', {
    states: 1,
    nodes: unary.map((prior, id) => ({ id, prior })),
    edges: pairwise.map(({ source, target, table }) => ({ source, target, potential: table })),
    mode: flags.mode,
  });
  return { name, graph: restricted(whole, flags, terminal), model, states, logConstant };
}
