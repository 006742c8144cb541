import { arraysOf } from '../../graph/copy.js';
import type { NodeKey } from '../../graph/ids.js';
import { LiveGraph } from '../../graph/live-graph.js';
import { checkIntact, pack, unpack } from '../../io/snapshot/container.js';

/** What all the jobs of a run have in common. */
export interface Problem {
  readonly graph: LiveGraph;
  readonly evidence: readonly (readonly [NodeKey, unknown])[];
}

/** A problem as bytes, for another thread or machine. */
export interface Shipment {
  /** The same for the same content. */
  readonly key: string;
  readonly bytes: Uint8Array;
  /** The bytes say so too. This is for the sender, who must keep them from a reader that would overlook it. */
  readonly directed?: boolean;
}

/** The container ends in the SHA-256 of the rest. */
const KEY_BYTES = 32;

/** Copies the problem before it first waits. */
export async function ship({ graph, evidence }: Problem): Promise<Shipment> {
  const { ids, ...edges } = arraysOf(graph.store);
  const { directed } = graph;
  const bytes = await pack({ ids, evidence, ...(directed && { directed }) }, edges);
  return { key: Buffer.from(bytes.subarray(-KEY_BYTES)).toString('hex'), bytes, directed };
}

export async function unship(bytes: Uint8Array): Promise<Problem> {
  await checkIntact('the shipped graph', bytes);
  const { header, arrays } = unpack(bytes);
  const { ids, evidence, directed } = header as { ids: NodeKey[]; directed?: true; evidence: Problem['evidence'] };
  const { sources, targets, weights } = arrays;
  return { graph: LiveGraph.fromArrays({ ids, sources, targets, weights }, { directed }), evidence };
}
