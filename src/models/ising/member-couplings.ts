import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';

/** A member lies at most this many edges from the centre, along its cycle. */
const FARTHEST_MEMBER = 2;

/** By local index: the sizes of the member's couplings, summed. It can exert no larger field than beta times this. */
export function gripsOf({ nodes, from, to, weights }: Neighborhood): number[] {
  const grips = nodes.map(() => 0);
  for (let edge = 0; edge < from.length; edge++) {
    const size = Math.abs(weights?.[edge] ?? 1);
    grips[from[edge]] += size;
    grips[to[edge]] += size;
  }
  return grips;
}

/** By local index: the weakest coupling on the member's best short path to the centre. */
export function reachesOf({ nodes, from, to, weights }: Neighborhood): number[] {
  if (weights === undefined) return nodes.map(() => 1);
  const reaches = nodes.map((_, local) => (local === 0 ? Infinity : 0));
  for (let pass = 0; pass < FARTHEST_MEMBER; pass++) {
    weights.forEach((weight, edge) => {
      const [one, other] = [from[edge], to[edge]];
      reaches[other] = Math.max(reaches[other], Math.min(reaches[one], Math.abs(weight)));
      reaches[one] = Math.max(reaches[one], Math.min(reaches[other], Math.abs(weight)));
    });
  }
  return reaches;
}
