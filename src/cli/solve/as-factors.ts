import { toKey } from '../../graph/ids.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { FactorGraph } from '../../models/factors/graph/factor-graph.js';
import { Definition, sortsFirst } from '../../models/pairwise/definition.js';
import type { PairwiseParams, Table } from '../../models/pairwise/types.js';

const CALL = 'marginals';
/** Below this an entry loses digits, and then becomes a zero that the model does not have. */
const LEAST_LOG = -700;

export interface AsFactors {
  readonly graph: FactorGraph;
  /** The logarithm of what was scaled out of the tables. */
  readonly logScale: number;
}

/**
 * The same pairwise model, with a factor for each prior and one for each pair of neighbours. Undefined if a weight
 * spreads a table further than numbers reach.
 */
export function asFactors(source: LiveGraph, params: PairwiseParams): AsFactors | undefined {
  const definition = Definition.of(params);
  const { store } = source;
  const graph = new FactorGraph();
  const statesOf = (node: number): number => definition.statesOf(CALL, store.ids.keyOf(node));
  for (const id of source.nodes()) {
    const key = toKey(CALL, id);
    const states = definition.statesOf(CALL, key);
    const prior = definition.priorOf(CALL, key, states);
    graph.addVariable(id, states);
    if (prior) graph.addFactor(graph.factorCount, [id], prior);
  }

  /** The logarithms of the table from one node to another, or undefined if there is none that way. */
  function logsFrom(node: number, other: number, weight: number | undefined): Table | undefined {
    const [key, otherKey] = [store.ids.keyOf(node), store.ids.keyOf(other)];
    if (weight === undefined || (!source.directed && !sortsFirst(key, otherKey))) return undefined;
    const table = definition.tableOf(CALL, key, otherKey, { weight, rows: statesOf(node), columns: statesOf(other) });
    const power = params.weighted ? weight : 1;
    return table?.map((row) => row.map((entry) => (power === 0 ? 0 : power * Math.log(entry))));
  }

  let logScale = 0;
  let isInRange = true;
  store.forEachEdge((node, other, slot) => {
    const out = logsFrom(node, other, store.arcOutOf(slot));
    const back = logsFrom(other, node, source.directed ? store.arcInto(slot) : store.arcOutOf(slot));
    const columns = statesOf(other);
    const logs = Array.from({ length: statesOf(node) * columns }, (_, at) => {
      const [row, column] = [Math.floor(at / columns), at % columns];
      return (out?.[row][column] ?? 0) + (back?.[column][row] ?? 0);
    });
    const largest = logs.reduce((most, log) => Math.max(most, log));
    const scale = largest === -Infinity ? 0 : largest;
    logScale += scale;
    isInRange &&= logs.every((log) => log === -Infinity || log - scale > LEAST_LOG);
    const table = logs.map((log) => Math.exp(log - scale));
    graph.addFactor(graph.factorCount, [store.ids.idOf(node), store.ids.idOf(other)], table);
  });
  return isInRange ? { graph, logScale } : undefined;
}
