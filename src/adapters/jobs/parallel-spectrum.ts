import { freeze } from 'immer';
import type { Model } from '../../engine/model.js';
import type { Status } from '../../engine/status.js';
import { checkEach, show } from '../../graph/checks.js';
import { toKey, type NodeId } from '../../graph/ids.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import type { SpectrumTypes } from '../../models/spectrum/params.js';
import { cutSpectrum } from './cut.js';
import { ParallelRun, type ParallelOptions } from './parallel-run.js';

export interface ParallelSpectrumOptions extends ParallelOptions<SpectrumTypes> {
  /** The nodes whose local densities are wanted, or true for all. By default none. */
  readonly marginals?: boolean | Iterable<NodeId>;
}

export interface ParallelSpectrum {
  readonly status: Status;
  readonly summary: Readonly<SpectrumTypes['summary']>;
  readonly marginals: ReadonlyMap<string, readonly number[]>;
}

const CALL = 'parallelSpectrum';

/** What `infer` gives for a `spectrum` model, computed on several threads or machines. */
export async function parallelSpectrum(
  graph: LiveGraph,
  model: Model<SpectrumTypes>,
  options: ParallelSpectrumOptions = {},
): Promise<ParallelSpectrum> {
  const run = new ParallelRun(CALL, graph, model, options, ['marginals']);
  if (model.name !== 'spectrum') {
    throw new TypeError(`${CALL}: the model is ${show(model.name)}; give spectrum({ x, eta }), or use parallelSweep.`);
  }
  const { x } = model.params;
  const ids = idsOf(graph, options.marginals ?? false);
  const jobs = cutSpectrum(graph, model.params, run.grain);
  const parts = jobs.map((places) => ({
    points: places.length,
    params: { ...model.params, x: places.map((place) => x[place]) },
    marginals: options.marginals === true || ids,
  }));

  const density = x.map(() => 0);
  const rows = ids.map(() => x.map(() => 0));
  const statuses: Status[] = [];
  await run.complete(parts, jobs[0].length, (index, { solves: [{ summary, status }], marginals }) => {
    const places = jobs[index];
    statuses[index] = status;
    places.forEach((place, at) => (density[place] = (summary as SpectrumTypes['summary']).density[at]));
    rows.forEach((row, node) => {
      for (let at = 0; at < places.length; at++) row[places[at]] = marginals[node * places.length + at];
    });
  });
  return Object.freeze({
    ...freeze({ status: statuses.reduce(joined), summary: { density } }, true),
    marginals: new Map(ids.map((id, node) => [id, rows[node]])),
  });
}

function idsOf(graph: LiveGraph, wanted: boolean | Iterable<NodeId>): string[] {
  if (typeof wanted === 'boolean') return wanted ? graph.nodes() : [];
  return checkEach(CALL, 'marginals', wanted, (call, id) => {
    if (graph.hasNode(toKey(call, id))) return String(id);
    throw new RangeError(`${call}: ${show(id)} is not a node of the graph; leave it out.`);
  });
}

/** The status of two parts as a whole: the first failure, the largest of each measure, and all the messages. */
function joined(one: Status, other: Status): Status {
  const whole = { ...(one.state === 'settled' ? other : one) };
  for (const name of ['residual', 'damping', 'fallbacks'] as const) {
    if ((one[name] ?? other[name]) !== undefined) whole[name] = Math.max(one[name] ?? 0, other[name] ?? 0);
  }
  whole.messageUpdates = one.messageUpdates + other.messageUpdates;
  return whole;
}
