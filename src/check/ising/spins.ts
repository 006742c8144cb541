import { inSteps, type Job } from '../../engine/job.js';
import { componentsOf } from '../components.js';
import { maskOf, type Network } from '../network.js';

// What a component holds.
const PUSH_UP = 1;
const PUSH_DOWN = 2;
const NEGATIVE_COUPLING = 4;

/** An Ising model with beta multiplied in. A pinned spin has an infinite field. */
export interface Spins {
  readonly network: Network;
  /** As `perEdge` gives them. */
  readonly couplings: Float64Array;
  readonly fields: Float64Array;
}

/** Which components have an up and a down solution, and which of the two message passing means. */
export interface Branches {
  /** By node: the root of its component. */
  readonly homes: Int32Array;
  /** The root of the largest component, and its size. */
  readonly main: number;
  readonly mainSize: number;
  /** The roots of the components with a cycle and no field or pin, where each spin averages to 0 over both solutions. */
  readonly symmetric: readonly number[];
  /** The direction that the largest component takes. It is 0 if that is a tree, or is pushed both ways. */
  readonly mainSign: number;
  /** Whether anything may pull a spin two ways. */
  readonly isOpposed: boolean;
}

export function* branchesOf({ network, couplings, fields }: Spins): Job<Branches> {
  const { clusters, main } = yield* componentsOf(network);
  const { sources, weights } = network;
  const nodeCount = fields.length;
  const [homes, edgeCounts, traits] = [0, 0, 0].map(() => new Int32Array(nodeCount));
  yield* inSteps(nodeCount, (from, to) => {
    for (let node = from; node < to; node++) {
      homes[node] = clusters.rootOf(node);
      if (fields[node] !== 0) traits[homes[node]] |= fields[node] > 0 ? PUSH_UP : PUSH_DOWN;
    }
  });
  const mask = maskOf(couplings);
  const countEdges = (from: number, to: number): void => {
    for (let edge = from; edge < to; edge++) {
      if (weights?.[edge] !== 0) edgeCounts[homes[sources[edge]]]++;
      if (couplings[edge & mask] < 0) traits[homes[sources[edge]]] |= NEGATIVE_COUPLING;
    }
  };
  yield* inSteps(sources.length, countEdges, sources.length / 4);

  const hasCycle = (root: number): boolean => edgeCounts[root] >= clusters.sizeAt(root);
  const isSymmetric = (root: number): boolean => (traits[root] & (PUSH_UP | PUSH_DOWN)) === 0;
  const symmetric: number[] = [];
  let isOpposed = false;
  for (let root = 0; root < nodeCount; root++) {
    if (homes[root] !== root || !hasCycle(root)) continue;
    if (isSymmetric(root)) symmetric.push(root);
    // Pushes both ways, or any negative coupling.
    isOpposed ||= traits[root] > PUSH_DOWN;
  }
  const sign = Number(isSymmetric(main) || traits[main] === PUSH_UP) - Number(traits[main] === PUSH_DOWN);
  return { homes, main, mainSize: clusters.sizeAt(main), symmetric, mainSign: hasCycle(main) ? sign : 0, isOpposed };
}
