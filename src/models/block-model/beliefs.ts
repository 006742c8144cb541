import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { sum } from '../common/vectors.js';
import type { Blocks, GroupOrder } from './blocks.js';
import { SharedField } from './field.js';
import type { GroupEvidence } from './params.js';

/** Marginals whose variance over the nodes is less than this say nothing about who is in which group. */
const LEAST_VARIANCE = 1e-3;

/** The graph that beliefs are about, and where they are kept: in the engine's columns, or in a private copy. */
export interface Storage {
  readonly links: Adjacency;
  /** By slot: the sender's probability of each group, were the receiver gone. */
  readonly messages: Column;
  /** By node: mass times the probability of each group, as last counted in the field. */
  readonly shares: Column;
  /** Absent where every node is swept anyway. Telling receivers of changes would take most of the time. */
  readonly pending?: Column<Float32Array>;
  readonly evidence: ReadonlyMap<number, GroupEvidence>;
}

/** The state of propagation under one set of parameters, and the ways to set it other than by propagating. */
export abstract class Beliefs implements Storage {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly shares: Column;
  readonly pending: Column<Float32Array> | undefined;
  readonly evidence: ReadonlyMap<number, GroupEvidence>;
  readonly groups: number;
  readonly field: SharedField;

  constructor(
    storage: Storage,
    public blocks: Blocks,
    readonly isDegreeCorrected: boolean,
  ) {
    this.links = storage.links;
    this.messages = storage.messages;
    this.shares = storage.shares;
    this.pending = storage.pending;
    this.evidence = storage.evidence;
    this.groups = blocks.groups;
    this.field = new SharedField(blocks.groups, isDegreeCorrected);
  }

  massOf(node: number): number {
    return this.isDegreeCorrected ? this.links.degree[node] : 1;
  }

  evidenceOf(node: number): GroupEvidence | undefined {
    return this.evidence.size > 0 ? this.evidence.get(node) : undefined;
  }

  /** The mass that the node had when it was last counted: 0 if it is new, or gone. */
  countedMassOf(node: number): number {
    const { groups } = this;
    const shares = this.shares.values;
    let mass = 0;
    for (let r = 0; r < groups; r++) mass += shares[node * groups + r];
    return mass;
  }

  /** The likeliest group of the node when it was last counted. */
  groupOf(node: number): number {
    const { groups } = this;
    const shares = this.shares.values;
    let best = 0;
    for (let r = 1; r < groups; r++) if (shares[node * groups + r] > shares[node * groups + best]) best = r;
    return best;
  }

  /** Mass times the sum of the node's squared probabilities. */
  contrastOf(node: number): number {
    const { groups } = this;
    const shares = this.shares.values;
    let squares = 0;
    for (let r = 0; r < groups; r++) squares += shares[node * groups + r] ** 2;
    return squares > 0 ? squares / this.countedMassOf(node) : 0;
  }

  /** Whether all nodes believe much the same, as at the trivial fixed point. Takes the sum of their contrasts. */
  isBlank(contrast: number): boolean {
    const { totals } = this.field;
    const mass = sum(totals);
    if (this.links.edgeCount === 0 || mass <= 0) return true;
    return contrast / mass - sum(totals.map((total) => (total / mass) ** 2)) < LEAST_VARIANCE;
  }

  /** Takes new parameters for as many groups, and thaws the field. */
  setBlocks(blocks: Blocks): void {
    this.blocks = blocks;
    this.field.isLive = true;
    this.field.refresh(blocks);
  }

  /** Call after writing `shares` directly. */
  recount(): void {
    const { groups } = this;
    const { totals } = this.field;
    const shares = this.shares.values;
    totals.fill(0);
    for (let row = 0; row < shares.length; row += groups) for (let r = 0; r < groups; r++) totals[r] += shares[row + r];
    this.setBlocks(this.blocks);
  }

  uncount(node: number): void {
    const { groups, field } = this;
    for (let r = 0; r < groups; r++) field.totals[r] -= this.shares.values[node * groups + r];
    this.shares.fillRow(node, 0);
    field.refresh(this.blocks);
  }

  /** Sets a message to its sender's marginal, which is exact for an edge that is new. */
  startMessage(slot: number): void {
    const { groups } = this;
    const sender = this.links.neighbor[slot];
    const mass = this.countedMassOf(sender);
    const messages = this.messages.values;
    const shares = this.shares.values;
    for (let r = 0; r < groups; r++) {
      messages[slot * groups + r] = mass > 0 ? shares[sender * groups + r] / mass : this.blocks.priors[r];
    }
  }

  startMessagesInto(node: number): void {
    const { start, degree } = this.links;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) this.startMessage(slot);
  }

  /** Renames the groups. Returns whether any name changed. */
  reorder(order: GroupOrder): boolean {
    if (order.every((group, at) => group === at)) return false;
    const { groups } = this;
    const old = new Float64Array(groups);
    for (const values of [this.messages.values, this.shares.values, this.field.totals]) {
      for (let row = 0; row < values.length; row += groups) {
        for (let r = 0; r < groups; r++) old[r] = values[row + r];
        for (let r = 0; r < groups; r++) values[row + r] = old[order[r]];
      }
    }
    this.setBlocks(this.blocks.reordered(order));
    return true;
  }
}
