import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { EdgeValues } from '../common/edge-values.js';
import { LEAST_INFLUENCE } from '../common/energy-floors.js';
import type { SpinSystem } from './spin-system.js';

/** Above this, beta times a coupling or field is strong: its tanh is too close to 1 to compute with. */
export const STRONGEST_MILD = 2;
/** Stands in for the tanh of anything strong. Any sum that it enters is not finite, which is a test for free. */
export const STRONG = Infinity;
/** Below this level the equations are linear to double precision, and a ratio of products would drown in its rounding. */
export const LINEAR_LEVEL = 1e-6;
/** A cavity field that exceeds twice the coupling by this much acts as a pin. */
export const PINNING_MARGIN = 40;

/** How far a change in a mild edge's message can move its receiver, for each unit of change. */
export function influenceOf(coupling: number): number {
  return 0.5 * Math.abs(coupling) + LEAST_INFLUENCE;
}

/** The size of a change, negative if it leads towards 0. */
export function growthOf(old: number, fresh: number): number {
  return Math.abs(fresh) > Math.abs(old) ? Math.abs(fresh - old) : -Math.abs(fresh - old);
}

function mildTanh(x: number): number {
  return Math.abs(x) > STRONGEST_MILD ? STRONG : Math.tanh(x);
}

/** Rounding can carry a magnetisation just past 1. */
function fieldOfMagnetization(magnetization: number): number {
  return Math.atanh(Math.max(-1, Math.min(1, magnetization)));
}

/**
 * The numbers that plain Ising messages work on.
 *
 * On a mild edge a message is the sender's cavity magnetisation, which needs no exp or log and keeps its precision
 * near zero. On a strong edge it is the cavity field itself, since tanh 20 rounds to 1.
 */
export class IsingStorage {
  readonly links: Adjacency;
  readonly messages: Column;
  /** By slot: tanh(beta J), or STRONG. */
  readonly couplings: EdgeValues;
  /** By node: tanh(beta h), or STRONG. */
  readonly biases: Column;
  private beta = 0;
  private uniformBias = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly system: SpinSystem,
  ) {
    this.links = workspace.graph.links;
    this.messages = workspace.slotColumn();
    this.couplings = new EdgeValues(workspace);
    this.biases = workspace.nodeColumn(Float64Array);
    this.takeParams();
    if (this.hasStrongEdges) workspace.forEachNode((node) => this.saturate(node));
    else this.messages.values.fill(system.params.field < 0 ? -1 : 1);
  }

  get hasStrongEdges(): boolean {
    return this.couplings.largest === STRONG;
  }

  /** Beta times the coupling. */
  strengthAt(slot: number): number {
    return this.beta * this.couplings.weightAt(slot);
  }

  magnetizationAt(slot: number): number {
    const message = this.messages.values[slot];
    return this.couplings.at(slot) === STRONG ? Math.tanh(message) : message;
  }

  /** Always finite. */
  cavityFieldAt(slot: number): number {
    const message = this.messages.values[slot];
    return this.couplings.at(slot) === STRONG ? message : this.bounded(slot, fieldOfMagnetization(message));
  }

  /** A cavity field in the form that the edge stores. */
  encode(slot: number, cavityField: number): number {
    return this.couplings.at(slot) === STRONG ? this.bounded(slot, cavityField) : Math.tanh(cavityField);
  }

  saturate(node: number): void {
    const { start, degree } = this.links;
    const pinned = this.system.branches.signs.values[node] * Infinity;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      this.messages.values[slot] = this.encode(slot, pinned);
    }
  }

  refreshBias(node: number): void {
    const { system } = this;
    const field = system.fieldOf(node);
    const bias = field === system.params.field ? this.uniformBias : mildTanh(this.beta * field);
    this.biases.values[node] = system.pinOf(node) === 0 ? bias : STRONG;
  }

  edgeAdded(slot: number): void {
    this.couplings.refresh(slot);
    this.messages.values[slot] = this.messages.values[this.links.reverse[slot]] = 0;
  }

  weightChanged(slot: number): void {
    const slots = [slot, this.links.reverse[slot]];
    const fields = slots.map((each) => this.cavityFieldAt(each));
    const wasStrong = this.couplings.at(slot) === STRONG;
    this.couplings.refresh(slot);
    if (wasStrong === (this.couplings.at(slot) === STRONG)) return;
    slots.forEach((each, at) => (this.messages.values[each] = this.encode(each, fields[at])));
  }

  /** Follows the system's parameters, and carries messages over between the two forms. */
  paramsChanged(): void {
    const { values } = this.messages;
    if (this.hasStrongEdges) this.forEachSlot((slot) => (values[slot] = this.magnetizationAt(slot)));
    this.takeParams();
    if (!this.hasStrongEdges) return;
    this.forEachSlot((slot) => (values[slot] = this.encode(slot, fieldOfMagnetization(values[slot]))));
  }

  private takeParams(): void {
    const { beta, field, weighted } = this.system.params;
    this.beta = beta;
    this.uniformBias = mildTanh(beta * field);
    this.couplings.define(weighted, (weight) => mildTanh(beta * weight));
    this.biases.values.fill(this.uniformBias);
    for (const node of this.system.observedNodes()) this.refreshBias(node);
  }

  private bounded(slot: number, cavityField: number): number {
    const bound = Math.abs(this.strengthAt(slot)) * 2 + PINNING_MARGIN;
    return Math.max(-bound, Math.min(bound, cavityField));
  }

  private forEachSlot(visit: (slot: number) => void): void {
    const { reverse } = this.links;
    this.workspace.graph.forEachEdge((_node, _other, slot) => {
      visit(slot);
      visit(reverse[slot]);
    });
  }
}
