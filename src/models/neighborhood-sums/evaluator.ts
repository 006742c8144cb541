import { ABSENT } from '../../graph/ids.js';
import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import { withRoom } from '../../graph/typed-arrays.js';
import { largestOf, logSumOf, normalizeLogs, writeOdds } from '../common/log-vectors.js';
import type { Circuit, Step } from './circuit.js';

/**
 * Runs one circuit at a time, in logs. The whole sum is made once. A sum over part of the edges redoes only the steps
 * that those edges feed, so the messages of a node share most of their work.
 */
export class Evaluator {
  /** The tables of all terms, and after them those of a partial sum. The owner writes the messages and the edges. */
  logs = new Float64Array(256);
  /** At the offsets of `logs`: the probability of each entry, after `spread`. */
  beliefs = new Float64Array(128);
  /** Likewise, after `sumOnly`: for each entry, the entropy of the members that were summed out of it. */
  entropies = new Float64Array(128);

  private circuit!: Circuit;
  private isMax = false;
  private joint = new Float64Array(64);
  private jointEntropies = new Float64Array(64);
  private odds = new Float64Array(16);
  /** By term: where its table lies for the sum at hand, or ABSENT if it takes no part. */
  private sources = new Int32Array(64);
  /** By term: `stamp` if the chosen edges bear on it. */
  private marks = new Float64Array(64);
  private stamp = 0;
  /** By member, and zero between uses. */
  private chosenDegrees = new Int32Array(64);

  load(circuit: Circuit, isMax: boolean): void {
    this.circuit = circuit;
    this.isMax = isMax;
    this.logs = withRoom(this.logs, 2 * circuit.size);
    this.beliefs = withRoom(this.beliefs, circuit.size);
    this.entropies = withRoom(this.entropies, circuit.size);
    this.joint = withRoom(this.joint, circuit.largestJoint);
    this.jointEntropies = withRoom(this.jointEntropies, circuit.largestJoint);
    this.odds = withRoom(this.odds, circuit.states);
    this.sources = withRoom(this.sources, circuit.root + 1);
    this.marks = withRoom(this.marks, circuit.root + 1);
    this.chosenDegrees = withRoom(this.chosenDegrees, circuit.nodeCount);
  }

  /** Sums over all edges. Returns where in `logs` the result starts. */
  sumAll(): number {
    const { steps, firstStep, offsets, root } = this.circuit;
    for (let term = 0; term <= root; term++) this.sources[term] = offsets[term];
    for (let term = firstStep; term <= root; term++) {
      this.multiply(steps[term - firstStep]);
      this.fold(term, offsets[term]);
    }
    return offsets[root];
  }

  /** After `sumAll`: sums without these edges, and without the members that have no other. ABSENT if none is left. */
  sumWithout(neighborhood: Neighborhood, edges: readonly number[]): number {
    this.choose(neighborhood, edges, false);
    return this.redoWithout(this.circuit.root);
  }

  /** Sums over these edges and their members alone. The entropies of the result start at the root's offset. */
  sumOnly(neighborhood: Neighborhood, edges: readonly number[]): number {
    this.choose(neighborhood, edges, true);
    return this.redoOnly(this.circuit.root);
  }

  /** After `sumAll`: derives all beliefs from those of the centre. In max mode they mark one best assignment. */
  spread(centre: Float64Array): void {
    const { beliefs, joint, odds, circuit } = this;
    const { steps, firstStep, offsets, root, states } = circuit;
    beliefs.fill(0, 0, circuit.size);
    for (let state = 0; state < states; state++) beliefs[offsets[root] + state] = centre[state];
    for (let term = 0; term <= root; term++) this.sources[term] = offsets[term];
    for (let term = root; term >= firstStep; term--) {
      const step = steps[term - firstStep];
      const run = step.member === ABSENT ? 1 : states;
      this.multiply(step);
      const size = step.places[0].length;
      for (let first = 0, entry = offsets[term]; first < size; first += run, entry++) {
        const belief = beliefs[entry];
        if (belief > 0) writeOdds(joint, first, run, this.isMax, odds);
        for (let state = 0; state < run; state++) joint[first + state] = belief > 0 ? belief * odds[state] : 0;
      }
      for (let at = 0; at < step.inputs.length; at++) {
        const places = step.places[at];
        const offset = offsets[step.inputs[at]];
        for (let entry = 0; entry < size; entry++) beliefs[offset + places[entry]] += joint[entry];
      }
    }
  }

  /** Marks the edges, their members (all of them, or those with no other edge), and each step that these feed. */
  private choose({ from, to }: Neighborhood, edges: readonly number[], takesEveryMember: boolean): void {
    const { chosenDegrees } = this;
    const { nodeCount, degrees } = this.circuit;
    this.stamp++;
    for (const edge of edges) {
      this.mark(nodeCount + edge);
      if (takesEveryMember || ++chosenDegrees[from[edge]] === degrees[from[edge]]) this.mark(from[edge]);
      if (takesEveryMember || ++chosenDegrees[to[edge]] === degrees[to[edge]]) this.mark(to[edge]);
    }
    for (const edge of edges) chosenDegrees[from[edge]] = chosenDegrees[to[edge]] = 0;
  }

  private mark(leaf: number): void {
    const { marks, stamp } = this;
    const { parents } = this.circuit;
    for (let term = leaf; term !== ABSENT && marks[term] !== stamp; term = parents[term]) marks[term] = stamp;
  }

  private redoWithout(term: number): number {
    const { steps, firstStep, offsets, size } = this.circuit;
    if (this.marks[term] !== this.stamp) return offsets[term];
    if (term < firstStep) return ABSENT;
    const step = steps[term - firstStep];
    for (const input of step.inputs) this.sources[input] = this.redoWithout(input);
    if (!this.multiply(step)) return ABSENT;
    this.fold(term, size + offsets[term]);
    return size + offsets[term];
  }

  private redoOnly(term: number): number {
    const { steps, firstStep, offsets, size, states } = this.circuit;
    if (this.marks[term] !== this.stamp) return ABSENT;
    if (term < firstStep) return offsets[term];
    const step = steps[term - firstStep];
    for (const input of step.inputs) this.sources[input] = this.redoOnly(input);
    this.multiply(step);

    const { logs, entropies, joint, jointEntropies, odds } = this;
    const jointSize = step.places[0].length;
    for (let entry = 0; entry < jointSize; entry++) jointEntropies[entry] = 0;
    for (let at = 0; at < step.inputs.length; at++) {
      const input = step.inputs[at];
      if (input >= firstStep && this.sources[input] !== ABSENT) {
        addPlaced(jointEntropies, entropies, offsets[input], step.places[at]);
      }
    }
    const run = step.member === ABSENT ? 1 : states;
    const count = this.countOf(step);
    for (let first = 0, entry = offsets[term]; first < jointSize; first += run, entry++) {
      const logSum = (logs[size + entry] = normalizeLogs(joint, first, count, odds));
      let entropy = 0;
      for (let state = 0; state < count && logSum > -Infinity; state++) {
        if (odds[state] > 0) entropy += odds[state] * (jointEntropies[first + state] + (logSum - joint[first + state]));
      }
      entropies[entry] = entropy;
    }
    return size + offsets[term];
  }

  /** Fills `joint` from the inputs that take part, and returns whether any does. */
  private multiply({ inputs, places }: Step): boolean {
    const { joint, logs } = this;
    let isFirst = true;
    for (let at = 0; at < inputs.length; at++) {
      const source = this.sources[inputs[at]];
      if (source === ABSENT) continue;
      if (isFirst) copyPlaced(joint, logs, source, places[at]);
      else addPlaced(joint, logs, source, places[at]);
      isFirst = false;
    }
    return !isFirst;
  }

  /** Sums the step's member out of `joint`, into `logs` from `target` on. */
  private fold(term: number, target: number): void {
    const { joint, logs, isMax, circuit } = this;
    const step = circuit.steps[term - circuit.firstStep];
    const run = step.member === ABSENT ? 1 : circuit.states;
    const count = this.countOf(step);
    for (let first = 0, entry = target, end = step.places[0].length; first < end; first += run, entry++) {
      logs[entry] = isMax || count === 1 ? largestOf(joint, first, count) : logSumOf(joint, first, count);
    }
  }

  /** How many states to sum over. Nothing depends on a member that takes no part, so one of its states stands for all. */
  private countOf({ member }: Step): number {
    return member === ABSENT || this.sources[member] === ABSENT ? 1 : this.circuit.states;
  }
}

function copyPlaced(joint: Float64Array, table: Float64Array, offset: number, places: Int32Array): void {
  for (let entry = 0; entry < places.length; entry++) joint[entry] = table[offset + places[entry]];
}

function addPlaced(joint: Float64Array, table: Float64Array, offset: number, places: Int32Array): void {
  for (let entry = 0; entry < places.length; entry++) joint[entry] += table[offset + places[entry]];
}
