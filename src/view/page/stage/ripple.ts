import type { LiveGraph } from 'cavityflow';
import type { Round } from '../run.js';

/** A message on its way out from an edit. */
export interface Hop {
  readonly from: string;
  readonly to: string;
  /** How many edges lie between the edit and its sender. */
  readonly distance: number;
  /** From 0 to 1: how far its receiver moved, on a log scale against the node that moved most. */
  readonly strength: number;
}

export interface Ripple {
  readonly origins: readonly string[];
  readonly hops: readonly Hop[];
}

const SINGLE = { mostHops: 1500, brightness: 1 };
/** A batch of edits gets a shorter and fainter ripple, or a stream would hide the network. */
const BATCH = { mostHops: 150, brightness: 0.55 };
const MOST_ORIGINS = 6;
/** Shifts this many powers of ten below the largest are too faint to draw. */
const DECADES = 3;

/** Traces a round outward from its edits. A marginal moves only if a message into it has, so the changes show the way. */
export function traceRipple(graph: LiveGraph, { origins, shifts }: Pick<Round, 'origins' | 'shifts'>): Ripple {
  let largest = 0;
  for (const shift of shifts.values()) largest = Math.max(largest, shift);
  const sources = [...origins].filter((id) => graph.hasNode(id)).slice(-MOST_ORIGINS);
  const distances = new Map(sources.map((id) => [id, 0]));
  const { mostHops, brightness } = origins.size > 2 ? BATCH : SINGLE;
  const hops: Hop[] = [];
  for (const [from, distance] of distances) {
    for (const to of graph.neighbors(from)) {
      const strength = brightness * (1 + Math.log10((shifts.get(to) ?? 0) / largest) / DECADES);
      if (!(strength > 0) || (distances.get(to) ?? Infinity) <= distance) continue;
      distances.set(to, distance + 1);
      if (hops.push({ from, to, distance, strength }) === mostHops) return { origins: sources, hops };
    }
  }
  return { origins: sources, hops };
}
