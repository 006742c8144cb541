import { ABSENT } from '../../graph/ids.js';
import { loneNeighborhood, loopEdgeCount, loopNodeCount } from '../../graph/neighborhoods/neighborhood.js';
import type { Neighborhoods } from '../../graph/neighborhoods/neighborhoods.js';
import { withRoom } from '../../graph/typed-arrays.js';
import { largestOf, logSumOf, shiftToZero } from '../common/log-vectors.js';
import type { Circuit } from './circuit.js';
import { Evaluator } from './evaluator.js';
import type { LocalModel } from './local-model.js';
import type { Plan, Plans } from './plans.js';

/**
 * The sum over the neighbourhood of one node at a time, and the messages that follow from it.
 *
 * The cycles go through the node's circuit. The other edges, of which a hub may have any number, are a plain product.
 */
export class LocalSum {
  readonly evaluator = new Evaluator();
  // What `gather` found out about the node at hand.
  neighborhood = loneNeighborhood(0);
  plan: Plan | undefined;
  states = 0;
  /** By local index: the slot of the message from that member. */
  slots: Int32Array = new Int32Array(0);
  /** The logs of the node's marginal, at any scale. */
  readonly total: Float64Array;
  /** What `readPlainEdge` read: the table, with the member's state varying fastest, and the member's message. */
  table = new Float64Array(16);
  readonly incoming: Float64Array;

  /** Where the sum over the cycles starts in the evaluator's logs, or ABSENT. */
  private cycles = ABSENT;
  /** By plain edge and state: what it gives the centre; and the centre's own factor with all earlier plain edges. */
  private received = new Float64Array(64);
  private earlier = new Float64Array(64);
  private readonly withoutCycles: Float64Array;
  private readonly later: Float64Array;
  private readonly terms: Float64Array;
  /** By plain member: the edges on cycles that its cavity lacks, if there are any. */
  private readonly cutEdges = new Map<number, readonly number[]>();

  constructor(
    readonly neighborhoods: Neighborhoods,
    readonly plans: Plans,
    readonly model: LocalModel,
  ) {
    const vector = (): Float64Array => new Float64Array(model.width);
    [this.total, this.incoming, this.withoutCycles, this.later, this.terms] = Array.from({ length: 5 }, vector);
  }

  /** Hands each message of the node to the model's `send`. */
  update(node: number): void {
    this.gather(node);
    const { neighborhood, states, slots, received, earlier, later, terms, model, evaluator, cutEdges } = this;
    const { reverse } = this.neighborhoods.links;
    const firstPlain = loopNodeCount(neighborhood);
    if (cutEdges.size > 0) cutEdges.clear();
    for (const { edges, members } of this.plan?.overlaps.all ?? []) {
      if (members[0] >= firstPlain) {
        cutEdges.set(members[0], edges);
        continue;
      }
      this.addCycles(terms, this.withoutCycles, 0, evaluator.sumWithout(neighborhood, edges));
      for (const member of members) model.send(node, reverse[slots[member]], terms);
    }

    later.fill(0);
    for (let member = neighborhood.nodes.length - 1; member >= firstPlain; member--) {
      const at = (member - firstPlain) * states;
      const cut = cutEdges.size > 0 ? cutEdges.get(member) : undefined;
      this.addCycles(terms, earlier, at, cut === undefined ? this.cycles : evaluator.sumWithout(neighborhood, cut));
      for (let state = 0; state < states; state++) {
        terms[state] += later[state];
        later[state] += received[at + state];
      }
      shiftToZero(later, 0, states);
      model.send(node, reverse[slots[member]], terms);
    }
  }

  gather(node: number): void {
    const { model, withoutCycles, terms, incoming } = this;
    const neighborhood = (this.neighborhood = this.neighborhoods.of(node));
    const states = (this.states = model.statesOf(node));
    this.slots = this.neighborhoods.slotsOf(node);
    this.plan = neighborhood.loopBranches > 0 ? this.plans.of(node) : undefined;
    this.cycles = this.plan === undefined ? ABSENT : this.sumCycles(this.plan.circuit);

    const firstPlain = loopNodeCount(neighborhood);
    const room = (neighborhood.nodes.length - firstPlain) * states;
    const received = (this.received = withRoom(this.received, room));
    const earlier = (this.earlier = withRoom(this.earlier, room));
    model.readOwn(node, withoutCycles);
    for (let member = firstPlain, at = 0; member < neighborhood.nodes.length; member++, at += states) {
      const theirStates = this.readPlainEdge(member);
      for (let state = 0; state < states; state++) {
        for (let far = 0; far < theirStates; far++) terms[far] = this.table[state * theirStates + far] + incoming[far];
        received[at + state] = model.isMax ? largestOf(terms, 0, theirStates) : logSumOf(terms, 0, theirStates);
        earlier[at + state] = withoutCycles[state];
        withoutCycles[state] += received[at + state];
      }
      shiftToZero(withoutCycles, 0, states);
    }
    this.addCycles(this.total, withoutCycles, 0, this.cycles);
  }

  plainEdgeOf(member: number): number {
    return loopEdgeCount(this.neighborhood) + member - loopNodeCount(this.neighborhood);
  }

  /** Fills `table` and `incoming`, and returns how many states the member has. */
  readPlainEdge(member: number): number {
    const { model, neighborhood } = this;
    const theirStates = model.statesOf(neighborhood.nodes[member]);
    this.table = withRoom(this.table, this.states * theirStates);
    model.readEdge(this.plainEdgeOf(member), this.table, 0, theirStates, 1);
    model.readMessage(this.slots[member], theirStates, this.incoming, 0);
    return theirStates;
  }

  private sumCycles(circuit: Circuit): number {
    const { model, neighborhood, evaluator } = this;
    const { nodes, from, to } = neighborhood;
    const { nodeCount, firstStep, offsets, ranks, states } = circuit;
    evaluator.load(circuit, model.isMax);
    const { logs } = evaluator;
    logs.fill(-Infinity, 0, offsets[firstStep]);
    for (let member = 1; member < nodeCount; member++) {
      model.readMessage(this.slots[member], model.statesOf(nodes[member]), logs, offsets[member]);
    }
    for (let edge = 0; edge < firstStep - nodeCount; edge++) {
      const fromStride = ranks[from[edge]] < ranks[to[edge]] ? 1 : states;
      model.readEdge(edge, logs, offsets[nodeCount + edge], fromStride, states / fromStride);
    }
    return evaluator.sumAll();
  }

  private addCycles(out: Float64Array, rest: Float64Array, first: number, cycles: number): void {
    const { logs } = this.evaluator;
    // Shifting first keeps a faint field from being lost beside a large constant.
    const largest = cycles === ABSENT ? 0 : largestOf(logs, cycles, this.states);
    const shift = largest === -Infinity ? 0 : largest;
    for (let state = 0; state < this.states; state++) {
      out[state] = rest[first + state] + (cycles === ABSENT ? 0 : logs[cycles + state] - shift);
    }
  }
}
