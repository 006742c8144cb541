import { withRoom } from '../../graph/typed-arrays.js';
import { Beliefs } from './beliefs.js';
import { likelihoodOf, type GroupEvidence } from './params.js';

/** So many of the faintest affinities can be multiplied without underflow. */
const LONGEST_PRODUCT = 20;
/** An edge less likely than this, next to the likeliest kind, may be one that omega forbids. */
const SUSPECT_EDGE = 1e-6;
/** A hub's step, or a correction to it, is lost in rounding below this. */
const SHORTEST_STEP = 1e-14;
/** A hub's step is close enough once it is off by less than this share of itself. */
const CLOSE_ENOUGH = 0.2;

/** What `measure` finds at a node, beside its marginal. */
export interface Measurement {
  /** The node's share of the Bethe log-likelihood. */
  logLikelihood: number;
  suspectEdges: number;
}

/**
 * The block model's equations, μ(i←j)[r] ∝ π[r] exp(−mass × h[r]) Π over k ≠ i of Σ_s ω[r][s] μ(j←k)[s].
 *
 * No affinity is 0, so a message is the sender's marginal divided by what the receiver contributed to it.
 */
export class Propagation extends Beliefs {
  /** The marginal of the node last weighed. */
  readonly marginal = new Float64Array(this.groups);
  /** How far updates have moved `shares`, summed over nodes and groups. Whoever reads it resets it. */
  movement = 0;
  /** For each neighbour of that node and each group: Σ_s ω[r][s] μ[s]. */
  private factors = new Float64Array(LONGEST_PRODUCT * this.groups);
  /** The weight of a group, apart from the field, is exp(logs[r]) × product[r]. */
  private readonly logs = new Float64Array(this.groups);
  private readonly product = new Float64Array(this.groups);
  private readonly scratch = new Float64Array(this.groups);
  /** The probabilities that a hub was last counted with, and the way from there to its new marginal. */
  private readonly origin = new Float64Array(this.groups);
  private readonly step = new Float64Array(this.groups);
  /** The weights that `marginal` was scaled from add up to exp(shift) × norm. */
  private shift = 0;
  private norm = 1;
  /** For two groups. Nodes of one mass have the same odds until the field moves, which spares them the exponential. */
  private lastLogOdds = 0;
  private lesserWeight = 1;

  update(node: number): void {
    const degree = this.links.degree[node];
    const mass = this.massOf(node);
    const evidence = this.evidenceOf(node);
    // A heavy node is one that would move its own log-odds by more than 1, through the field.
    const isHeavy = this.field.isLive && mass * mass * this.field.strength > 1;
    if (this.groups === 2 && degree <= LONGEST_PRODUCT && !isHeavy && evidence === undefined) {
      return this.updateTwoGroups(node, mass);
    }
    this.gather(node, evidence);
    this.weigh(mass, this.field.applied);
    if (isHeavy) this.countHeavy(node, mass);
    else this.count(node, mass);
    this.send(node);
  }

  /** Leaves the node's marginal in `marginal`. */
  weighNode(node: number): void {
    const evidence = this.evidenceOf(node);
    if (this.groups === 2 && this.links.degree[node] <= LONGEST_PRODUCT && evidence === undefined) {
      return this.weighTwoGroups(node, this.massOf(node));
    }
    this.gather(node, evidence);
    this.weigh(this.massOf(node), this.field.applied);
  }

  /** Like `weighNode`, and fills the result. */
  measure(node: number, result: Measurement): void {
    const { groups, marginal } = this;
    const { applied } = this.field;
    const { reverse } = this.links;
    const first = this.links.start[node];
    const degree = this.links.degree[node];
    const mass = this.massOf(node);
    this.weighNode(node);

    // The field is taken out again and counted once for the whole graph, so a stale one does little harm.
    let logLikelihood = this.shift + Math.log(this.norm) + (mass > 1 ? mass * Math.log(mass) : 0);
    for (let r = 0; r < groups; r++) logLikelihood += mass * applied[r] * marginal[r];
    const { factors } = this;
    const messages = this.messages.values;
    result.suspectEdges = 0;
    let ofEdges = 1;
    for (let edge = 0; edge < degree; edge++) {
      const outgoing = reverse[first + edge] * groups;
      let likelihood = 0;
      for (let r = 0; r < groups; r++) likelihood += messages[outgoing + r] * factors[edge * groups + r];
      if (likelihood < SUSPECT_EDGE) result.suspectEdges++;
      ofEdges *= likelihood;
      if ((edge + 1) % LONGEST_PRODUCT > 0) continue;
      logLikelihood -= Math.log(ofEdges) / 2;
      ofEdges = 1;
    }
    result.logLikelihood = logLikelihood - Math.log(ofEdges) / 2;
  }

  /** Leaves in `marginal` what the rest of the graph says of the node, apart from its own evidence. */
  predict(node: number): void {
    this.gather(node, undefined);
    this.weigh(this.massOf(node), this.field.applied);
  }

  /** Writes the node's marginal without each of its edges, and then without any. */
  predictApart(node: number, rows: readonly Float64Array[]): void {
    const degree = this.links.degree[node];
    this.gather(node, this.evidenceOf(node));
    const { groups, logs, factors, field } = this;
    const whole = logs.slice();
    const weighWithout = (first: number, end: number, row: Float64Array): void => {
      logs.set(whole);
      for (let at = first * groups; at < end * groups; at++) logs[at % groups] -= Math.log(factors[at]);
      this.weigh(this.isDegreeCorrected ? degree - (end - first) : 1, field.applied);
      row.set(this.marginal);
    };
    for (let edge = 0; edge < degree; edge++) weighWithout(edge, edge + 1, rows[edge]);
    weighWithout(0, degree, rows[degree]);
  }

  private gather(node: number, evidence: GroupEvidence | undefined): void {
    const { groups, blocks, logs, product } = this;
    const first = this.links.start[node];
    const degree = this.links.degree[node];
    const messages = this.messages.values;
    if (degree * groups > this.factors.length) this.factors = withRoom(this.factors, degree * groups);
    const { factors } = this;

    for (let r = 0; r < groups; r++) {
      logs[r] = blocks.logPriors[r];
      product[r] = 1;
    }
    if (evidence !== undefined) this.addEvidence(evidence);
    for (let edge = 0; edge < degree; edge++) {
      if (edge > 0 && edge % LONGEST_PRODUCT === 0) {
        for (let r = 0; r < groups; r++) logs[r] += Math.log(product[r]);
        product.fill(1);
      }
      blocks.apply(messages, (first + edge) * groups, factors, edge * groups);
      for (let r = 0; r < groups; r++) product[r] *= factors[edge * groups + r];
    }
  }

  private addEvidence(evidence: GroupEvidence): void {
    // Where the model chooses the number of groups, a label may name one that it has yet to add.
    if (typeof evidence === 'number' && evidence >= this.groups) return;
    for (let r = 0; r < this.groups; r++) this.logs[r] += Math.log(likelihoodOf(evidence, r));
  }

  private weigh(mass: number, field: Float64Array): void {
    const { groups, logs, product, marginal } = this;
    let shift = -Infinity;
    for (let r = 0; r < groups; r++) shift = Math.max(shift, (marginal[r] = logs[r] - mass * field[r]));
    let norm = 0;
    for (let r = 0; r < groups; r++) norm += marginal[r] = Math.exp(marginal[r] - shift) * product[r];
    for (let r = 0; r < groups; r++) marginal[r] /= norm;
    this.shift = shift;
    this.norm = norm;
  }

  private count(node: number, mass: number, probabilities: Float64Array = this.marginal): void {
    const { groups, field } = this;
    for (let r = 0; r < groups; r++) this.setShare(node, r, mass * probabilities[r]);
    field.noteUpdate(mass, this.blocks);
  }

  setShare(node: number, group: number, share: number): void {
    const shares = this.shares.values;
    const change = share - shares[node * this.groups + group];
    shares[node * this.groups + group] = share;
    this.field.totals[group] += change;
    this.movement += Math.abs(change);
  }

  /**
   * A hub moves the field so much that it would drive itself out of whichever group it joined, for ever. So it goes
   * only as far towards its new marginal as it would still want to go under the field that results.
   */
  private countHeavy(node: number, mass: number): void {
    const { groups, marginal, origin, step, scratch } = this;
    const counted = this.countedMassOf(node);
    if (counted === 0) return this.count(node, mass);
    let length = 0;
    for (let r = 0; r < groups; r++) {
      origin[r] = this.shares.values[node * groups + r] / counted;
      length += (step[r] = marginal[r] - origin[r]) ** 2;
    }
    if (length < SHORTEST_STEP ** 2) return this.count(node, mass);

    let share = 1;
    for (let width = 0.5; ; width /= 2) {
      const further = this.wishAfter(share, mass) / length;
      if (further > -CLOSE_ENOUGH * share && (share === 1 || further < CLOSE_ENOUGH * share)) break;
      if (width < SHORTEST_STEP) break;
      share += further > 0 ? width : -width;
    }
    let shortfall = 0;
    for (let r = 0; r < groups; r++) {
      scratch[r] = origin[r] + share * step[r];
      shortfall = Math.max(shortfall, Math.abs(marginal[r] - scratch[r]));
    }
    this.count(node, mass, scratch);
    if (this.pending !== undefined) this.pending.values[node] += shortfall;
  }

  /** Weighs the node as if it had taken a share of `step`. Returns the dot product of `step` and the way still to go. */
  private wishAfter(share: number, mass: number): number {
    const { groups, marginal, origin, step, scratch, field } = this;
    this.blocks.apply(step, 0, scratch, 0);
    for (let r = 0; r < groups; r++) scratch[r] = field.applied[r] + share * mass * field.strength * scratch[r];
    this.weigh(mass, scratch);
    let wish = 0;
    for (let r = 0; r < groups; r++) wish += (marginal[r] - origin[r] - share * step[r]) * step[r];
    return wish;
  }

  private send(node: number): void {
    const { groups, marginal, factors, scratch } = this;
    const { neighbor, reverse } = this.links;
    const first = this.links.start[node];
    const degree = this.links.degree[node];
    const messages = this.messages.values;
    const pending = this.pending?.values;
    const { leastAffinity } = this.blocks;
    for (let edge = 0; edge < degree; edge++) {
      let norm = 0;
      for (let r = 0; r < groups; r++) norm += scratch[r] = marginal[r] / factors[edge * groups + r];
      const outgoing = reverse[first + edge] * groups;
      let change = 0;
      for (let r = 0; r < groups; r++) {
        // Rounding to zero keeps subnormal numbers, which are slow, out of the arithmetic.
        const message = scratch[r] > norm * leastAffinity * Number.EPSILON ? scratch[r] / norm : 0;
        if (pending !== undefined) change += effectOf(messages[outgoing + r], message, leastAffinity);
        messages[outgoing + r] = message;
      }
      if (pending !== undefined) pending[neighbor[first + edge]] += change;
    }
  }

  /** `gather` and `weigh`, unrolled for the commonest case. */
  private weighTwoGroups(node: number, mass: number): void {
    const { factors, marginal } = this;
    const { affinity, logPriors } = this.blocks;
    const { applied } = this.field;
    const first = this.links.start[node];
    const messages = this.messages.values;
    const log0 = logPriors[0] - mass * applied[0];
    const log1 = logPriors[1] - mass * applied[1];
    if (log1 - log0 !== this.lastLogOdds) this.lesserWeight = Math.exp(-Math.abs(log1 - log0));
    this.lastLogOdds = log1 - log0;
    const { lesserWeight } = this;
    let weight0 = log1 > log0 ? lesserWeight : 1;
    let weight1 = log1 > log0 ? 1 : lesserWeight;
    for (let edge = 0, degree = this.links.degree[node]; edge < degree; edge++) {
      const in0 = messages[2 * (first + edge)];
      const in1 = messages[2 * (first + edge) + 1];
      weight0 *= factors[2 * edge] = affinity[0] * in0 + affinity[1] * in1;
      weight1 *= factors[2 * edge + 1] = affinity[2] * in0 + affinity[3] * in1;
    }
    this.shift = log1 > log0 ? log1 : log0;
    this.norm = weight0 + weight1;
    marginal[0] = weight0 / this.norm;
    marginal[1] = weight1 / this.norm;
  }

  /** The same update, unrolled for the commonest case. */
  private updateTwoGroups(node: number, mass: number): void {
    const { factors, field, blocks } = this;
    const { leastAffinity } = blocks;
    const { neighbor, reverse } = this.links;
    const first = this.links.start[node];
    const degree = this.links.degree[node];
    const messages = this.messages.values;
    const pending = this.pending?.values;

    this.weighTwoGroups(node, mass);
    const weight0 = this.marginal[0];
    const weight1 = this.marginal[1];
    for (let edge = 0; edge < degree; edge++) {
      const cavity0 = weight0 * factors[2 * edge + 1];
      const cavity1 = weight1 * factors[2 * edge];
      const out0 = cavity0 / (cavity0 + cavity1);
      const out1 = cavity1 / (cavity0 + cavity1);
      const outgoing = 2 * reverse[first + edge];
      if (pending !== undefined) {
        // `effectOf` for both entries, over one denominator.
        const size0 = (out0 + messages[outgoing]) / 2 + leastAffinity;
        const size1 = (out1 + messages[outgoing + 1]) / 2 + leastAffinity;
        const change = Math.abs(out0 - messages[outgoing]) * size1 + Math.abs(out1 - messages[outgoing + 1]) * size0;
        pending[neighbor[first + edge]] += (((1 - leastAffinity) / 4) * change) / (size0 * size1);
      }
      messages[outgoing] = out0;
      messages[outgoing + 1] = out1;
    }

    this.setShare(node, 0, mass * weight0);
    this.setShare(node, 1, mass * weight1);
    field.noteUpdate(mass, blocks);
  }
}

/** How far a change to one entry of a message may move the receiver. The weaker an affinity, the more a small one can. */
function effectOf(old: number, fresh: number, leastAffinity: number): number {
  return (((1 - leastAffinity) / 4) * Math.abs(fresh - old)) / ((fresh + old) / 2 + leastAffinity);
}
