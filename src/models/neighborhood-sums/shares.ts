import { loopNodeCount } from '../../graph/neighborhoods/neighborhood.js';
import { withRoom } from '../../graph/typed-arrays.js';
import { normalizeLogs, writeOdds } from '../common/log-vectors.js';
import type { LocalSum } from './local-sum.js';
import { halfWeightOf, type Overlap } from './overlaps.js';
import type { Plan } from './plans.js';

function entropyOf(probabilities: Float64Array, first: number, count: number): number {
  let entropy = 0;
  for (let at = first; at < first + count; at++) {
    if (probabilities[at] > 0) entropy -= probabilities[at] * Math.log(probabilities[at]);
  }
  return entropy;
}

/**
 * A node's marginal, and its shares of the energy and the entropy, by the formulas of Kirkley, Cantwell and Newman.
 *
 * In max mode the shares are those of one best assignment of the neighbourhood. Where several tie, neighbours may pick
 * different ones, so each pair also books the difference between their views. That keeps the total exact.
 */
export class Shares {
  readonly marginal: Float64Array;
  /** The distribution that the shares are means over: the marginal, or in max mode one best state. */
  readonly belief: Float64Array;
  /** Half the mean energy of the node's edges. Its own factor is left to the model. */
  bondEnergy = 0;
  /** 0 in max mode. */
  entropy = 0;

  private pairs = new Float64Array(16);
  private readonly terms: Float64Array;
  private readonly odds: Float64Array;

  constructor(private readonly sum: LocalSum) {
    const vector = (): Float64Array => new Float64Array(sum.model.width);
    [this.marginal, this.belief, this.terms, this.odds] = Array.from({ length: 4 }, vector);
  }

  /** Returns false if the node has no possible state. */
  measure(node: number): boolean {
    const { sum, belief } = this;
    sum.gather(node);
    const { neighborhood, plan, states, total } = sum;
    if (normalizeLogs(total, 0, states, this.marginal) === -Infinity) return false;
    writeOdds(total, 0, states, sum.model.isMax, belief.fill(0));
    this.bondEnergy = this.entropy = 0;

    const firstPlain = loopNodeCount(neighborhood);
    for (let member = firstPlain; member < neighborhood.nodes.length; member++) this.addPlainEdge(member);
    const count = plan === undefined ? 1 : this.addCycles(node, plan);
    this.entropy += (count - (neighborhood.nodes.length - firstPlain)) * entropyOf(belief, 0, states);
    return true;
  }

  private addPlainEdge(member: number): void {
    const { sum, belief, terms, odds } = this;
    const { model, states, incoming } = sum;
    const theirStates = sum.readPlainEdge(member);
    const size = states * theirStates;
    const pairs = (this.pairs = withRoom(this.pairs, size));
    for (let state = 0, at = 0; state < states; state++, at += theirStates) {
      for (let far = 0; far < theirStates; far++) terms[far] = sum.table[at + far] + incoming[far];
      if (belief[state] > 0) writeOdds(terms, 0, theirStates, model.isMax, odds);
      for (let far = 0; far < theirStates; far++) pairs[at + far] = belief[state] > 0 ? belief[state] * odds[far] : 0;
    }
    this.bondEnergy += model.energyOf(sum.plainEdgeOf(member), sum.table, pairs, 0, size) / 2;
    if (model.isMax) this.reconcile(member, incoming[pairs.indexOf(1) % theirStates], 2);
    else this.entropy += entropyOf(pairs, 0, size) / 2;
  }

  /** Returns how often the entropy of the centre counts, apart from its plain edges. */
  private addCycles(node: number, plan: Plan): number {
    const { evaluator, model, neighborhood, plans } = this.sum;
    const { nodeCount, firstStep, offsets, states } = plan.circuit;
    const size = states * states;
    const counting = model.isMax ? undefined : plans.countingOf(node, plan);
    evaluator.spread(this.belief);
    const { logs, beliefs } = evaluator;
    for (let edge = 0; edge < firstStep - nodeCount; edge++) {
      if (neighborhood.from[edge] !== 0) continue;
      const first = offsets[nodeCount + edge];
      this.bondEnergy += model.energyOf(edge, logs, beliefs, first, size) / 2;
      if (counting === undefined) continue;
      this.entropy += (counting.edges[neighborhood.to[edge]] * entropyOf(beliefs, first, size)) / 2;
    }
    for (const overlap of plan.overlaps.all) {
      if (model.isMax) this.reconcileOverlap(plan, overlap);
      else this.entropy += halfWeightOf(overlap) * this.entropyOfOverlap(plan, overlap);
    }
    return counting?.node ?? 0;
  }

  private entropyOfOverlap({ circuit }: Plan, { edges, members }: Overlap): number {
    const { terms, odds } = this;
    const { evaluator, neighborhood, states } = this.sum;
    const result = evaluator.sumOnly(neighborhood, edges);
    const entropies = circuit.offsets[circuit.root];
    // The edge of a plain member is counted already, and the rest of its overlap is cut off from the centre.
    if (members[0] >= circuit.nodeCount) return evaluator.entropies[entropies];
    this.readOutgoing(members[0]);
    for (let state = 0; state < states; state++) terms[state] += evaluator.logs[result + state];
    if (normalizeLogs(terms, 0, states, odds) === -Infinity) return 0;
    let entropy = entropyOf(odds, 0, states);
    for (let state = 0; state < states; state++) entropy += odds[state] * evaluator.entropies[entropies + state];
    return entropy;
  }

  /** Each member is credited with its message and half of its edges in the overlap, and the centre likewise. */
  private reconcileOverlap({ circuit }: Plan, { edges, members, nodeCount }: Overlap): void {
    if (members[0] >= circuit.nodeCount) return;
    const { logs, beliefs } = this.sum.evaluator;
    const { from, to } = this.sum.neighborhood;
    const chosenLog = (term: number): number => logs[beliefs.indexOf(1, circuit.offsets[term])];
    const credits = new Map<number, number>();
    for (const edge of edges) {
      const half = chosenLog(circuit.nodeCount + edge) / 2;
      for (const end of [from[edge], to[edge]]) credits.set(end, (credits.get(end) ?? 0) + half);
    }
    for (const member of members) {
      this.reconcile(member, chosenLog(member) + (credits.get(member) ?? 0) - (credits.get(0) ?? 0), nodeCount);
    }
  }

  /** The member enters the same amount with the other sign, if it has picked the same assignment. */
  private reconcile(member: number, credit: number, overlapNodes: number): void {
    this.readOutgoing(member);
    const balance = credit - this.terms[this.belief.indexOf(1)];
    if (Number.isFinite(balance)) this.bondEnergy -= balance / overlapNodes;
  }

  /** Fills `terms` with the message that the centre has sent to the member. */
  private readOutgoing(member: number): void {
    const { model, neighborhoods, slots, states } = this.sum;
    model.readMessage(neighborhoods.links.reverse[slots[member]], states, this.terms, 0);
  }
}
