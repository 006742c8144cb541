import type { Workspace } from '../../../engine/workspace.js';
import type { Column } from '../../../graph/column.js';
import type { Neighborhoods } from '../../../graph/neighborhoods/neighborhoods.js';
import { densityOf } from '../density.js';
import type { Matrix } from '../matrix.js';
import type { Points } from '../points.js';
import { ROUNDING } from '../rounding.js';
import type { Plan } from './plan.js';
import { SelfEnergy } from './self-energy.js';
import type { WasmEquations } from './wasm-equations.js';

/** An allowance assumes that members matter alike, but no more than this many, in case one matters alone. */
const MOST_MEMBERS_AVERAGED = 32;

/**
 * The equations of Cantwell and Newman: g(i←j) = 1 / (z − M(j,j) − vᵀ(D − A′)⁻¹v), over the cavity of j without i.
 *
 * A message holds the real and the imaginary part of g at each point, and D(k,k) is 1 / g(j←k).
 */
export class LoopEquations {
  private readonly selfEnergy = new SelfEnergy();

  constructor(
    private readonly workspace: Workspace,
    private readonly neighborhoods: Neighborhoods,
    private readonly plans: ReadonlyMap<number, Plan>,
    private readonly matrix: Matrix,
    private readonly points: Points,
    private readonly wasm: WasmEquations,
  ) {}

  /** Any value in the lower half-plane will do. The size of g in a tree of the sender's degree saves a sweep. */
  startMessage({ values, width }: Column, slot: number): void {
    const degree = this.workspace.graph.links.degree[this.neighborhoods.links.neighbor[slot]];
    for (let at = slot * width, end = at + width; at < end; at += 2) {
      values[at] = 0;
      values[at + 1] = -1 / Math.sqrt(Math.max(1, degree));
    }
  }

  writeDensities(messages: Column, node: number, densities: Float64Array): void {
    const { selfEnergy } = this;
    const { x, eta, computed } = this.points;
    const diagonal = this.matrix.diagonalOf(node);
    if (this.wasm.isReady) {
      this.wasm.writeDensities(node, diagonal, densities);
    } else {
      const slots = this.startNode(node);
      for (const point of computed) {
        selfEnergy.sumWhole(messages, slots, point, false);
        densities[point] = densityOf(x[point] - diagonal - selfEnergy.real, eta - selfEnergy.imaginary);
      }
    }
    this.points.copyFromProxies(densities);
  }

  /** Computes the node's messages at the first `count` points that `listDue` has found. */
  sendDue(messages: Column, node: number, count: number, damping: number): void {
    const { points, workspace } = this;
    const { tolerance } = workspace.settings;
    const diagonal = this.matrix.diagonalOf(node);
    const members = this.neighborhoods.links.degree[node];
    const allowance = points.unitAllowance * Math.min(members + 1, MOST_MEMBERS_AVERAGED);
    if (this.wasm.isReady && damping === 0) return this.wasm.sendDue(node, count, diagonal, allowance);
    const slots = this.startNode(node);
    for (let at = 0; at < count; at++) {
      const point = points.due[at];
      const change = this.send(messages, slots, members, point, points.x[point] - diagonal);
      // Damping holds back part of each change after this update, so a point that moves stays due.
      if (change * damping > tolerance) workspace.pending.values[node] += 1;
      else points.renew(node, point, allowance);
    }
  }

  private startNode(node: number): Int32Array {
    this.selfEnergy.startNode(this.neighborhoods.of(node), this.plans.get(node), this.points.eta);
    return this.neighborhoods.slotsOf(node);
  }

  /**
   * Writes one point of every message out of the node, and returns the largest change.
   *
   * A change counts as a share of Im g: a receiver's results move by at most a weighted mean of such shares.
   */
  private send(messages: Column, slots: Int32Array, members: number, point: number, shiftedX: number): number {
    const { selfEnergy, points } = this;
    const { neighbor, reverse } = this.neighborhoods.links;
    const { values, width } = messages;
    const allowances = points.allowances.values;
    selfEnergy.sumWhole(messages, slots, point, true);
    let largest = 0;
    for (let member = 1; member <= members; member++) {
      selfEnergy.sumCavity(member);
      let real = shiftedX - selfEnergy.real;
      let imaginary = points.eta - selfEnergy.imaginary;
      const gain = 1 / (real * real + imaginary * imaginary);
      real *= gain;
      imaginary *= -gain;
      const slot = slots[member];
      const place = reverse[slot] * width + 2 * point;
      const distance = Math.abs(real - values[place]) + Math.abs(imaginary - values[place + 1]);
      values[place] = real;
      values[place + 1] = imaginary;
      const change = (distance - ROUNDING * (Math.abs(real) - imaginary)) / -imaginary;
      if (!(change > 0)) continue;
      if (change > largest) largest = change;
      const left = (allowances[neighbor[slot] * points.count + point] -= change);
      if (left < 0) points.noteOverdraft(neighbor[slot], -left);
    }
    return largest;
  }
}
