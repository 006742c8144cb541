import type { Beliefs } from './beliefs.js';
import { likelihoodOf } from './params.js';

/**
 * Whether the zeros among the parameters leave some node no group, given the evidence. It strikes out each group that
 * a neighbour cannot link to, until nothing changes, so it never blames evidence that is possible.
 */
export function isContradictory({ groups, blocks, links, evidence }: Beliefs): boolean {
  const setOf = (includes: (group: number) => boolean): number =>
    blocks.priors.reduce((set, _, group) => (includes(group) ? set | (1 << group) : set), 0);
  const partners = Array.from(blocks.priors, (_, r) => setOf((s) => blocks.omega[r * groups + s] > 0));
  const possible = new Int32Array(links.nodeLimit).fill(setOf((group) => blocks.priors[group] > 0));
  for (const [node, known] of evidence) possible[node] &= setOf((group) => likelihoodOf(known, group) > 0);

  const narrowed = [...evidence.keys()];
  for (let node = narrowed.pop(); node !== undefined; node = narrowed.pop()) {
    const own = possible[node];
    if (own === 0) return true;
    const allowed = partners.reduce((set, partner, group) => (own & (1 << group) ? set | partner : set), 0);
    for (let slot = links.start[node], end = slot + links.degree[node]; slot < end; slot++) {
      const other = links.neighbor[slot];
      if ((possible[other] & ~allowed) === 0) continue;
      possible[other] &= allowed;
      narrowed.push(other);
    }
  }
  return false;
}
