import type { Beliefs } from './beliefs.js';
import type { Blocks, GroupOrder } from './blocks.js';
import { likelihoodOf, ROUNDING, type BlockModelParams } from './params.js';
import type { Propagation } from './propagation.js';

export type SwapRule = (one: number, other: number) => boolean;

/** Added to each predicted probability, so that one surprising label cannot outweigh all the others. */
const LEAST_PREDICTED = 1e-3;

/** Groups may trade names where that changes no parameter that the user gave. */
export function swapRule({ omega, priors }: BlockModelParams, blocks: Blocks): SwapRule {
  if (omega !== undefined) return (one, other) => blocks.areAlike(one, other);
  return (one, other) => priors === undefined || priors[one] === priors[other];
}

/** Starts from the present names, and swaps two for as long as that raises the score. */
export function bestOrder(groups: number, score: (order: GroupOrder) => number, maySwap: SwapRule): GroupOrder {
  let order = Array.from({ length: groups }, (_, group) => group);
  let best = score(order);
  for (let hasImproved = true; hasImproved;) {
    hasImproved = false;
    for (let one = 0; one < groups; one++) {
      for (let other = 0; other < one; other++) {
        const swapped = order.with(one, order[other]).with(other, order[one]);
        const value = score(swapped);
        if (value <= best + ROUNDING * (1 + Math.abs(best)) || !maySwap(one, other)) continue;
        [order, best, hasImproved] = [swapped, value, true];
      }
    }
  }
  return order;
}

/** `fit[group * groups + name]` is how well a name suits a group. */
function bestFit(groups: number, fit: Float64Array, maySwap: SwapRule): GroupOrder {
  const score = (order: GroupOrder): number =>
    order.reduce((total, group, name) => total + fit[group * groups + name], 0);
  return bestOrder(groups, score, maySwap);
}

/** The names under which the groups best agree with the known labels. */
export function orderByEvidence(state: Propagation, maySwap: SwapRule): GroupOrder {
  const { groups, marginal } = state;
  const fit = new Float64Array(groups * groups);
  for (const [node, evidence] of state.evidence) {
    state.predict(node);
    const largest = typeof evidence === 'number' ? 1 : Math.max(...evidence);
    for (let name = 0; name < groups; name++) {
      const weight = likelihoodOf(evidence, name) / largest;
      if (weight === 0) continue;
      for (let group = 0; group < groups; group++) {
        fit[group * groups + name] += weight * Math.log(marginal[group] + LEAST_PREDICTED);
      }
    }
  }
  return bestFit(groups, fit, maySwap);
}

/** The names under which most nodes keep the label that they have in `earlier`. Failing that, larger groups go first. */
export function orderByOverlap(state: Beliefs, earlier: Beliefs, maySwap: SwapRule): GroupOrder {
  const { groups } = state;
  const { totals } = state.field;
  const mass = totals.reduce((total, share) => total + share, 1);
  // This start is worth less than one node, so it only breaks ties.
  const fit = new Float64Array(groups * groups).map(
    (_, at) => -((at % groups) / groups) * (totals[Math.floor(at / groups)] / mass),
  );
  const shares = earlier.shares.values;
  const named = Math.min(groups, earlier.groups);
  for (let node = 0; node < state.links.nodeLimit; node++) {
    const group = state.groupOf(node);
    for (let name = 0; name < named; name++) fit[group * groups + name] += shares[node * earlier.groups + name];
  }

  const isPinned = new Uint8Array(groups);
  for (const evidence of state.evidence.values()) {
    if (typeof evidence === 'number') isPinned[evidence] = 1;
    else isPinned.fill(1);
  }
  return bestFit(groups, fit, (one, other) => isPinned[one] + isPinned[other] === 0 && maySwap(one, other));
}
