import { checkEach, checkNumber, isRecord, show } from './checks.js';
import type { EdgeArrays } from './edge-arrays.js';
import { checkWeight } from './events.js';
import { ABSENT, checkNodeCount, toKey, type IdTable, type NodeId } from './ids.js';

export type EdgeInput = readonly [source: NodeId, target: NodeId, weight?: number];

/** A whole graph as parallel arrays. `sources` and `targets` hold positions in `ids`. */
export interface GraphArrays {
  readonly ids: ArrayLike<NodeId>;
  readonly sources: ArrayLike<number>;
  readonly targets: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
}

/** Checks a list of edges, and enters their ends in the empty table `ids`. */
export function rowsFromEdges(edges: unknown, ids: IdTable): EdgeArrays {
  const enter = (call: string, id: unknown, name: string): number => {
    const key = toKey(call, id, name);
    const known = ids.find(key);
    if (known !== ABSENT) return known;
    checkNodeCount(call, ids.size + 1);
    return ids.add(key);
  };
  const targets: number[] = [];
  const weights: number[] = [];
  const sources = checkEach('new LiveGraph', 'edges', edges, (call, edge) => {
    if (!Array.isArray(edge)) {
      throw new TypeError(`${call}: the edge is ${show(edge)}; give [source, target] or [source, target, weight].`);
    }
    const source = enter(call, edge[0], 'source');
    targets.push(enter(call, edge[1], 'target'));
    weights.push(edge[2] === undefined ? 1 : checkWeight(call, edge[2]));
    return source;
  });
  return { sources, targets, weights };
}

/** Checks parallel arrays, and enters their ids in the empty table `ids`. */
export function rowsFromArrays(arrays: GraphArrays, ids: IdTable): EdgeArrays {
  const call = 'LiveGraph.fromArrays';
  if (!isRecord(arrays) || [arrays.ids, arrays.sources, arrays.targets].some((array) => array?.length === undefined)) {
    throw new TypeError(`${call}: the argument is ${show(arrays)}; give { ids, sources, targets }, each an array.`);
  }
  const { sources, targets, weights } = arrays;
  if (targets.length !== sources.length || (weights ?? sources).length !== sources.length) {
    throw new RangeError(`${call}: sources, targets and weights differ in length; give one of each for every edge.`);
  }
  checkNodeCount(call, arrays.ids.length);
  for (let node = 0; node < arrays.ids.length; node++) {
    ids.add(toKey(call, arrays.ids[node]));
    if (ids.size <= node) throw new RangeError(`${call}: ids holds ${show(arrays.ids[node])} twice; list it once.`);
  }
  const positions = { min: 0, max: ids.size - 1, integer: true };
  for (let row = 0; row < sources.length; row++) {
    checkNumber(call, 'a source', sources[row], positions);
    checkNumber(call, 'a target', targets[row], positions);
    if (weights !== undefined) checkWeight(call, weights[row]);
  }
  return arrays;
}
