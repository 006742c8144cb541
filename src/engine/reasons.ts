// What moves one node's marginal, as rows of the kernel's numbers.
import FastPriorityQueue from 'fastpriorityqueue';
import type { NodeKey } from '../graph/ids.js';
import type { Engine } from './engine.js';
import type { Kernel } from './kernel.js';
import type { ModelTypes } from './model.js';

/** So many observed nodes get an estimate, and so many of those an exact trial. */
const MOST_CANDIDATES = 32;
export const MOST_SOURCES = 5;
/** Where the trials reach far, fewer must do. */
const FEWEST_SOURCES = 3;
/** Most of a long trial goes to faint changes far from the node, so after so many messages it lets more of them go. */
const FINE_MESSAGES = 2000;
const COARSENING = 100;
const ENOUGH_MESSAGES = 100_000;
/** After so many edges the search makes do with fewer candidates, and after so many with any that it has. */
const ENOUGH_SLOTS = 2000;
const MOST_SLOTS = 100_000;

export type RowsByKey = [key: NodeKey, row: Float64Array][];

/** A node's marginal with no neighbours, without each neighbour, and without the evidence of some other nodes. */
export interface Causes {
  readonly alone: Float64Array;
  readonly neighbors: RowsByKey;
  readonly sources: RowsByKey;
}

export interface Reasons extends Causes {
  decode(row: Float64Array): unknown;
  readonly marginal: Float64Array;
}

type AnyEngine = Engine<ModelTypes>;

/** A kernel whose nodes have other neighbours than the graph's finds their causes itself, in any order. */
export interface FindsCauses {
  findCauses(engine: AnyEngine, node: number): Causes;
}

/** Completes the round, and copies the node's marginal. */
export function settledRow(engine: AnyEngine, node: number): Float64Array {
  const { kernel, ledger } = engine.finish().solver;
  return ledger.rows.values.slice(node * kernel.rowWidth, node * kernel.rowWidth + kernel.marginalWidth);
}

/** The largest difference between the first `width` numbers of a row and of the marginal. */
export function effectOf(row: ArrayLike<number>, marginal: ArrayLike<number>, width = marginal.length): number {
  let effect = 0;
  for (let at = 0; at < width; at++) effect = Math.max(effect, Math.abs(marginal[at] - row[at]));
  return effect;
}

/** The largest effect first. */
function ranked(rows: RowsByKey, marginal: Float64Array, { rankedWidth: width }: Kernel): RowsByKey {
  return rows.sort(([, one], [, other]) => effectOf(other, marginal, width) - effectOf(one, marginal, width));
}

/** A path to the node that is explained. It leaves `node` by `slot`, goes on as `rest`, and carries about `strength`. */
interface Way {
  readonly node: number;
  readonly strength: number;
  readonly slot?: number;
  readonly rest?: Way;
}
type Found = [key: NodeKey, way?: Way];

/** Searches outwards for observed nodes, by the strongest messages first. `effectsAt` has those into a node. */
function findObserved(
  { graph, evidence }: AnyEngine,
  target: number,
  most: number,
  effectsAt?: (node: number) => number[],
): Found[] {
  if (evidence.size <= MOST_SOURCES) return [...evidence.keys()].map((key) => [key]);
  const { start, degree, neighbor } = graph.links;
  const found: Found[] = [];
  const reached = new Set<number>();
  const ways = new FastPriorityQueue<Way>((one, other) => one.strength > other.strength);
  let work = 0;
  ways.add({ node: target, strength: Infinity });
  for (let way = ways.poll(); way !== undefined && work < MOST_SLOTS; way = ways.poll()) {
    const { node, strength } = way;
    if (reached.has(node)) continue;
    reached.add(node);
    const key = graph.ids.keyOf(node);
    if (evidence.has(key)) found.push([key, way]);
    if (found.length >= Math.min(most, evidence.size) || (work > ENOUGH_SLOTS && found.length >= MOST_SOURCES)) break;
    const effects = effectsAt?.(node);
    for (let edge = 0, slot = start[node]; edge < degree[node]; edge++, slot++, work++) {
      // Sources that cancel leave a message with no effect, and distance must then decide.
      const effect = (effects?.[edge] ?? 1) + Number.EPSILON;
      if (!reached.has(neighbor[slot])) {
        ways.add({ node: neighbor[slot], strength: Math.min(strength, effect) / 2, slot, rest: way });
      }
    }
  }
  return found;
}

/** The node's rows with each of its edges left out, and then with all. */
function measuredApart({ updater, links, rowWidth }: Kernel, node: number): Float64Array[] {
  const rows = Array.from({ length: links.degree[node] + 1 }, () => new Float64Array(rowWidth));
  updater.measureApart?.(node, rows);
  return rows;
}

/** Likewise for a kernel that has no one message from a neighbour, such as a loop correction. It cuts the edges. */
function cutApart(engine: AnyEngine, node: number, others: Int32Array): Float64Array[] {
  const { graph } = engine;
  const rows = Array.from(others, (other) => {
    const slot = graph.links.find(node, other);
    const [out, back] = [graph.arcOutOf(slot), graph.arcInto(slot)];
    graph.unlink(slot);
    const row = settledRow(engine, node);
    if (out !== undefined) graph.setEdge(node, other, out);
    if (back !== undefined) graph.setEdge(other, node, back);
    return row;
  });
  for (const other of others) graph.unlink(graph.links.find(node, other));
  return [...rows, settledRow(engine, node)];
}

/** Retracts the evidence of each likely source in a trial, which is then undone. */
function sourcesByTrials(engine: AnyEngine, node: number, marginal: Float64Array): RowsByKey {
  const { kernel, workspace } = engine.finish().solver;
  const effectsAt = (each: number): number[] => {
    const whole = settledRow(engine, each);
    return measuredApart(kernel, each).map((row) => effectOf(row, whole, kernel.rankedWidth));
  };
  const measured = (key: NodeKey): RowsByKey[number] => {
    const row = new Float64Array(kernel.rowWidth);
    workspace.wake(node);
    kernel.updater.measure(node, row);
    return [key, row];
  };
  // Passing a retraction along one path costs a few messages, and on a tree it is exact.
  const estimate = ([key, way]: Found): RowsByKey[number] =>
    engine.attempt(() => {
      engine.observe(key, undefined);
      while (kernel.prepare?.());
      for (let step = way; step?.slot !== undefined; step = step.rest) kernel.updater.renew?.(step.slot);
      return measured(key);
    });
  const candidates = engine.attempt(() => findObserved(engine, node, MOST_CANDIDATES, effectsAt));
  const areMany = candidates.length > MOST_SOURCES;
  const likeliest = areMany ? ranked(candidates.map(estimate), marginal, kernel) : candidates;

  const sources: RowsByKey = [];
  const before = workspace.messageUpdates;
  const coarse = COARSENING * workspace.settings.tolerance;
  let spent = 0;
  for (const [key] of likeliest.slice(0, MOST_SOURCES)) {
    if (areMany && spent > ENOUGH_MESSAGES && sources.length >= FEWEST_SOURCES) break;
    engine.attempt(() => {
      engine.observe(key, undefined);
      while (!engine.advance()) {
        if (workspace.messageUpdates > before + FINE_MESSAGES) workspace.frontier.tolerance = coarse;
      }
      sources.push(workspace.frontier.tolerance === coarse ? measured(key) : [key, settledRow(engine, node)]);
      spent += workspace.messageUpdates - before;
    });
  }
  return sources;
}

/** For a kernel that cannot undo: retracts the evidence of the nearest sources, and gives it again. */
function sourcesByEditing(engine: AnyEngine, node: number): RowsByKey {
  return findObserved(engine, node, MOST_SOURCES).map(([key]) => {
    const evidence = engine.evidence.get(key);
    engine.observe(key, undefined);
    const row = settledRow(engine, node);
    engine.observe(key, evidence);
    return [key, row];
  });
}

function causesAlongEdges(engine: AnyEngine, kernel: Kernel, node: number, marginal: Float64Array): Causes {
  const { ids, links } = engine.graph;
  const others = links.neighbor.slice(links.start[node], links.start[node] + links.degree[node]);
  const measured = kernel.updater.measureApart && !kernel.ignoresMessages ? measuredApart(kernel, node) : undefined;
  const sources = engine.canAttempt ? sourcesByTrials(engine, node, marginal) : sourcesByEditing(engine, node);
  const apart = measured ?? cutApart(engine, node, others);
  const neighbors: RowsByKey = Array.from(others, (other, edge) => [ids.keyOf(other), apart[edge]]);
  return { alone: apart[others.length], neighbors, sources };
}

/** It changes the engine, which must be in a trial or a stand-in. */
export function reasonsFor(engine: AnyEngine, node: number): Reasons {
  const marginal = settledRow(engine, node);
  const { kernel } = engine.finish().solver;
  const { alone, neighbors, sources } =
    (kernel as Partial<FindsCauses>).findCauses?.(engine, node) ?? causesAlongEdges(engine, kernel, node, marginal);
  const hasEffect = ([, row]: RowsByKey[number]): boolean => marginal.some((value, at) => value !== row[at]);
  return {
    decode: (row) => kernel.decodeMarginal(row, 0, marginal.length),
    marginal,
    alone,
    neighbors: ranked(neighbors, marginal, kernel),
    sources: ranked(sources.filter(hasEffect), marginal, kernel).slice(0, MOST_SOURCES),
  };
}
