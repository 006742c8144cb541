import { ROUNDING } from '../../engine/equations/outbox.js';
import type { Kernel } from '../../engine/kernel.js';
import { AboveTrivial, type Ignitable } from '../../engine/policies/above-trivial.js';
import { STIFF, type Relays } from '../../engine/policies/rings.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { ABSENT } from '../../graph/ids.js';
import { decodeNumber } from '../common/decoders.js';
import { SumKernel } from '../neighborhood-sums/kernel.js';
import { lossOf } from './hyperbolic.js';
import { gripsOf, reachesOf } from './member-couplings.js';
import { isingSummary, type IsingEvidence, type IsingParams, type IsingSummary, type IsingTypes } from './params.js';
import { SpinSystem } from './spin-system.js';
import { influenceOf, LINEAR_LEVEL, PINNING_MARGIN, STRONGEST_MILD } from './storage.js';

/** What the rounding of a sum can add to a field close to zero. */
const NOISE = 4e-15;
/**
 * At a tight tolerance the ghost is lost in that noise wherever large fields enter the same sum, and a faint message
 * could never be seen to grow. So each message gets this push as well, on the scale that its sum was made on.
 */
const GHOST_ABOVE_NOISE = 10 * NOISE;

/** Writes a field as the logs of the weights of up and down. */
function writeField(field: number, out: Float64Array, first: number): void {
  out[first] = Math.min(0, 2 * field);
  out[first + 1] = Math.min(0, -2 * field);
}

/** Loop-corrected Ising messages. Each is the sender's cavity field, which is infinite for a pinned spin. */
export class IsingLoopKernel extends SumKernel implements Kernel<IsingTypes>, Ignitable, Relays {
  readonly updater = this;
  readonly marginalWidth = 1;
  readonly rowWidth = 3;
  readonly decodeMarginal = decodeNumber;
  readonly isMax = false;
  readonly policy: AboveTrivial;

  private readonly system: SpinSystem;
  /** By slot: the grip and the reach of the sender, in the receiver's neighbourhood. */
  private readonly grips: Column;
  private readonly reaches: Column;
  private isCold = true;
  private longestReach = 0;
  // Of the update at hand.
  private magnification = 1;
  private level = 0;
  private hasOpposition = false;
  /** In `relay`, the one slot to write. */
  private relayed = ABSENT;

  constructor(workspace: Workspace, params: IsingParams) {
    super(workspace, { states: 2, messageWidth: 1, weighted: params.weighted });
    this.policy = new AboveTrivial(workspace, this, { relays: this });
    this.system = new SpinSystem(workspace, params, this.policy);
    this.grips = this.links.slotColumn();
    this.reaches = this.links.slotColumn();
  }

  get mayOscillate(): boolean {
    return this.system.branches.hasNegativeCouplings;
  }

  get hasStiffEdges(): boolean {
    return lossOf(this.system.params.beta * this.longestReach) < STIFF;
  }

  update(node: number): void {
    this.level = this.levelOf(node);
    this.sendAll(node);
    this.policy.hasSent(node);
  }

  relay(slot: number): number {
    this.relayed = slot;
    this.sendAll(this.links.neighbor[slot]);
    this.relayed = ABSENT;
    return this.messages.values[slot];
  }

  lossAt(slot: number): number {
    return lossOf(this.system.params.beta * this.reaches.values[slot]);
  }

  pullAt(slot: number): number {
    return (1 - this.lossAt(slot)) * Math.abs(Math.tanh(this.messages.values[slot]));
  }

  rangeAt(slot: number): [number, number] {
    const top = this.system.branches.signs.values[this.receiverAt(slot)] * PINNING_MARGIN;
    return [top, -top];
  }

  isOpposed(node: number): boolean {
    return this.system.branches.relyOnOpposition(node);
  }

  measure(node: number, row: Float64Array): void {
    const { shares, system } = this;
    shares.measure(node);
    row[0] = system.measure(node, shares.marginal[0] - shares.marginal[1]);
    row[1] = shares.entropy;
    row[2] = shares.bondEnergy - system.fieldOf(node) * (2 * row[0] - 1);
  }

  summarize([upProbability, entropy, energy]: Float64Array): IsingSummary {
    const nodes = this.workspace.graph.ids.size;
    const { beta } = this.system.params;
    const logPartition = entropy - beta * energy;
    // Taking the entropy back out of log Z would lose it beside a huge energy.
    return { ...isingSummary(beta, { nodes, upProbability, logPartition, energy }), entropy };
  }

  decodeMessage(slot: number): number {
    return this.system.upProbability(Math.tanh(this.messages.values[slot]));
  }

  levelOf(node: number): number {
    const { start, degree } = this.links;
    const { beta } = this.system.params;
    let level = Math.min(1, Math.abs(this.ownField(node)));
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      level += Math.min(1, beta * this.reaches.values[slot]) * Math.min(1, Math.abs(this.messages.values[slot]));
    }
    return level;
  }

  saturate(node: number): void {
    const { start, degree } = this.links;
    this.messages.values.fill(this.saturatedAt(node), start[node], start[node] + degree[node]);
  }

  statesOf(): number {
    return 2;
  }

  readOwn(node: number, out: Float64Array): void {
    writeField(this.magnification * this.ownField(node), out, 0);
  }

  readMessage(slot: number, _states: number, out: Float64Array, first: number): void {
    writeField(this.magnification * this.messages.values[slot], out, first);
  }

  readEdge(edge: number, out: Float64Array, first: number, fromStride: number, toStride: number): void {
    const strength = this.system.params.beta * (this.sum.neighborhood.weights?.[edge] ?? 1);
    out[first] = out[first + fromStride + toStride] = Math.min(0, 2 * strength);
    out[first + fromStride] = out[first + toStride] = Math.min(0, -2 * strength);
  }

  energyOf(edge: number, _logs: Float64Array, beliefs: Float64Array, first: number): number {
    const correlation = beliefs[first] - beliefs[first + 1] + (beliefs[first + 3] - beliefs[first + 2]);
    return -(this.sum.neighborhood.weights?.[edge] ?? 1) * correlation;
  }

  send(node: number, slot: number, logs: Float64Array): void {
    if (this.relayed !== ABSENT && slot !== this.relayed) return;
    const old = this.messages.values[slot];
    const ghost = this.hasOpposition ? 0 : this.system.branches.signs.values[node] * GHOST_ABOVE_NOISE;
    const fresh = (this.messages.values[slot] = ((logs[0] - logs[1]) / 2 + ghost) / this.magnification);
    const strength = this.system.params.beta * this.grips.values[slot];
    const isStrong = strength > STRONGEST_MILD;
    const isFaint = Math.abs(fresh) < this.policy.dormantLevel;
    // Asking has the node woken if the answer ever changes, and what follows relies on that answer.
    if (isStrong || isFaint) this.isOpposed(node);
    if (fresh === old || slot === this.relayed) return;

    const influence = influenceOf(Math.min(1, strength));
    const [before, after] = [Math.tanh(old), Math.tanh(fresh)];
    const rise = Math.abs(after) - Math.abs(before);
    let change = Math.max(influence * Math.abs(after - before), this.policy.weigh(influence * rise, this.level));
    // Messages may grow one way round a loop while those the other way are large, so a faint one is judged by its own
    // level. Where pulls may cancel, being faint says nothing.
    if (isFaint && !this.hasOpposition) {
      change = Math.max(change, this.policy.weigh(influence * (rise - NOISE / this.magnification), Math.abs(after)));
    }
    // A change between two huge fields matters only if something pulls the other way.
    if (isStrong && this.hasOpposition) {
      const rounding = ROUNDING * Math.min(Math.abs(old), Math.abs(fresh), Number.MAX_VALUE);
      change = Math.max(change, Math.min(1, Math.abs(fresh - old) / 2 - rounding));
    }
    this.workspace.pending.values[this.receiverAt(slot)] += change;
  }

  setParams(params: IsingParams): boolean {
    const old = this.system.params;
    if (params.weighted !== old.weighted) return false;
    if (params.beta > old.beta) this.policy.strengthen();
    this.system.setParams(params);
    return true;
  }

  observe(node: number, evidence: IsingEvidence | undefined): void {
    this.system.observe(node, evidence);
  }

  override nodeAdded(node: number): void {
    super.nodeAdded(node);
    this.system.branches.nodeAdded(node);
  }

  override nodeRemoved(node: number): void {
    super.nodeRemoved(node);
    this.system.branches.nodeRemoved(node);
  }

  override edgeAdded(node: number, other: number, slot: number): void {
    super.edgeAdded(node, other, slot);
    this.system.changeWeight(node, other, 0, this.workspace.graph.weightAt(slot));
  }

  override edgeRemoved(node: number, other: number, weight: number): void {
    super.edgeRemoved(node, other, weight);
    this.system.changeWeight(node, other, weight, 0);
  }

  override weightChanged(node: number, other: number, slot: number, oldWeight: number): boolean {
    this.system.changeWeight(node, other, oldWeight, this.workspace.graph.weightAt(slot));
    return super.weightChanged(node, other, slot, oldWeight);
  }

  startRound(): void {
    this.system.branches.startRound();
  }

  override prepare(): number {
    const cost = super.prepare();
    this.isCold &&= cost > 0;
    return cost;
  }

  review(): void {
    this.system.branches.review();
  }

  /** A snapshot does not say which nodes have held something back, so any may have. */
  restore(): void {
    this.workspace.forEachNode((node) => this.isOpposed(node));
  }

  protected startMessage(slot: number): void {
    this.messages.values[slot] = this.isCold ? this.saturatedAt(this.receiverAt(slot)) : 0;
    this.grips.values[slot] = this.reaches.values[slot] = 0;
  }

  protected override compile(node: number): number {
    const neighborhood = this.neighborhoods.of(node);
    const slots = this.neighborhoods.slotsOf(node);
    const [grips, reaches] = [gripsOf(neighborhood), reachesOf(neighborhood)];
    for (let member = 1; member < neighborhood.nodes.length; member++) {
      this.grips.values[slots[member]] = grips[member];
      this.reaches.values[slots[member]] = reaches[member];
      this.longestReach = Math.max(this.longestReach, reaches[member]);
    }
    return super.compile(node) + 4 * neighborhood.from.length;
  }

  private sendAll(node: number): void {
    const { start, degree } = this.links;
    let fields = Math.abs(this.ownField(node));
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      fields += Math.abs(this.messages.values[slot]);
    }
    this.hasOpposition = this.system.branches.hasOppositionAround(node);
    this.magnification = LINEAR_LEVEL / Math.min(LINEAR_LEVEL, Math.max(fields, this.policy.ghost));
    this.sum.update(node);
    this.magnification = 1;
  }

  /** With the ghost. */
  private ownField(node: number): number {
    return this.system.ownField(node) + this.system.ghostOf(node);
  }

  private saturatedAt(node: number): number {
    return this.system.branches.signs.values[node] * Infinity;
  }
}
