import type { Kernel } from '../../engine/model.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column, TypedArray } from '../../graph/column.js';
import { decodeVector } from '../common/decoders.js';
import { LoopKernel } from '../common/loop-kernel.js';
import { Backlog } from './backlog.js';
import { densityOf, meanDensity } from './density.js';
import { Matrix } from './matrix.js';
import type { SpectrumEvidence, SpectrumParams, SpectrumTypes } from './params.js';
import { isAffordable, planOf, type Plan } from './plan.js';
import { Planner } from './planner.js';
import { Points } from './points.js';
import { SelfEnergy } from './self-energy.js';

/** Costs are in complex products. This is that of a message at one point, apart from its systems. */
const MESSAGE_COST = 12;
/** A node goes to the backlog if one point costs more than the first, or all that are due more than the second. */
const CHEAP_POINT = 1e4;
const CHEAP_UPDATE = 1e6;
const PRODUCTS_PER_PIECE = 1e5;
/** An allowance assumes that members matter alike, but no more than this many, in case one matters alone. */
const MOST_MEMBERS_AVERAGED = 32;
/** A message that moves by less than this share of its size has moved by rounding alone. */
const ROUNDING = 1e-13;

/**
 * The equations of Cantwell and Newman: g(i←j) = 1 / (z − M(j,j) − vᵀ(D − A′)⁻¹v), over the cavity of j without i.
 *
 * A message holds the real and the imaginary part of g at each point, and D(k,k) is 1 / g(j←k).
 */
export class LoopSpectrumKernel extends LoopKernel implements Kernel<SpectrumTypes> {
  readonly marginalWidth: number;
  readonly rowWidth: number;
  readonly mayOscillate = false;
  readonly decodeMarginal = decodeVector;
  readonly savedNodeColumns: readonly Column<TypedArray>[];

  private readonly matrix: Matrix;
  private readonly points: Points;
  private readonly planner = new Planner();
  private readonly plans = new Map<number, Plan>();
  private readonly backlog = new Backlog();
  private readonly selfEnergy = new SelfEnergy();

  constructor(workspace: Workspace, params: SpectrumParams) {
    // Neighbourhoods may be judged while a plan is half made, so that takes a planner of its own.
    const judge = new Planner();
    const count = params.x.length;
    super(workspace, 2 * count, {
      weighted: params.weighted,
      affords: (neighborhood) => isAffordable(judge, neighborhood),
    });
    this.marginalWidth = this.rowWidth = count;
    this.matrix = new Matrix(workspace, params);
    this.points = new Points(workspace, count);
    this.points.define(params.x, params.eta, false);
    this.savedNodeColumns = [this.points.allowances];
  }

  update(node: number): void {
    const dueCount = this.points.listDue(node);
    const pointCost = this.pointCostOf(node);
    const cost = dueCount * pointCost;
    if (pointCost > CHEAP_POINT || cost > CHEAP_UPDATE) return this.backlog.add(node, cost);
    this.backlog.noteCheapWork(cost);
    this.sendDue(node, dueCount, this.workspace.settings.damping);
  }

  startRound(): void {
    this.backlog.pause();
  }

  override prepare(): boolean {
    if (!super.prepare()) return false;
    const node = this.backlog.next;
    if (node !== undefined) this.advanceCostly(node);
    return node === undefined;
  }

  review(): void {
    this.backlog.startPass();
  }

  measure(node: number, row: Float64Array): void {
    const { selfEnergy } = this;
    const { values, width } = this.messages;
    const { x, eta } = this.points;
    const slots = this.startNode(node);
    const diagonal = this.matrix.diagonalOf(node);
    for (let point = 0; point < x.length; point++) {
      selfEnergy.sumWhole(values, slots, width, 2 * point, false);
      row[point] = densityOf(x[point] - diagonal - selfEnergy.real, eta - selfEnergy.imaginary);
    }
  }

  summarize(totals: Float64Array): SpectrumTypes['summary'] {
    return meanDensity(totals, this.workspace.graph.ids.size);
  }

  decodeMessage(slot: number): number[] {
    const { values, width } = this.messages;
    return Array.from(this.points.x, (_, point) => -values[slot * width + 2 * point + 1] / Math.PI);
  }

  setParams(params: SpectrumParams): boolean {
    const old = this.matrix.params;
    if (params.x.length !== old.x.length || params.weighted !== old.weighted) return false;
    this.matrix.params = params;
    this.points.define(params.x, params.eta, false);
    if (params.matrix !== old.matrix) this.recompileAll();
    return true;
  }

  /** A snapshot holds which points are due, but not which nodes were waiting. */
  restore(): void {
    this.workspace.forEachNode((node) => this.backlog.add(node, 0));
  }

  observe(node: number, evidence: SpectrumEvidence | undefined): void {
    this.matrix.observe(node, evidence);
    this.points.makeDue(node);
  }

  override nodeRemoved(node: number): void {
    super.nodeRemoved(node);
    this.plans.delete(node);
    this.backlog.remove(node);
  }

  /** Any value in the lower half-plane will do. */
  protected startMessage(slot: number): void {
    const { values, width } = this.messages;
    for (let at = slot * width, end = at + width; at < end; at += 2) {
      values[at] = 0;
      values[at + 1] = -1;
    }
  }

  protected compile(node: number): number | Iterator<number, void> {
    this.points.makeDue(node);
    this.plans.delete(node);
    return this.neighborhoods.of(node).loopBranches === 0 ? this.points.count : this.plan(node);
  }

  private *plan(node: number): Generator<number, void> {
    this.plans.set(node, yield* planOf(this.planner, this.neighborhoods, node, this.matrix.edgeSign));
  }

  private pointCostOf(node: number): number {
    return (this.plans.get(node)?.cost ?? 0) + MESSAGE_COST * (this.links.degree[node] + 1);
  }

  /** Computes a piece of the node's due points, and at least one. */
  private advanceCostly(node: number): void {
    const { workspace, links } = this;
    const dueCount = this.points.listDue(node);
    const count = Math.min(dueCount, Math.ceil(PRODUCTS_PER_PIECE / this.pointCostOf(node)));
    if (count === dueCount) this.backlog.remove(node);
    if (count === 0) return;
    this.sendDue(node, count, 0);
    workspace.remeasure(node);
    for (let slot = links.start[node], end = slot + links.degree[node]; slot < end; slot++) {
      const member = links.neighbor[slot];
      if (workspace.pending.values[member] > workspace.settings.tolerance) workspace.wake(member);
    }
  }

  /** Computes the first `count` points that `listDue` has found. */
  private sendDue(node: number, count: number, damping: number): void {
    const { points, workspace } = this;
    const { tolerance } = workspace.settings;
    const slots = this.startNode(node);
    const diagonal = this.matrix.diagonalOf(node);
    const allowance = Math.PI * tolerance * Math.min(this.links.degree[node] + 1, MOST_MEMBERS_AVERAGED);
    for (let at = 0; at < count; at++) {
      const point = points.due[at];
      const change = this.send(node, slots, point, points.x[point] - diagonal);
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
  private send(node: number, slots: Int32Array, point: number, shiftedX: number): number {
    const { selfEnergy, points } = this;
    const { neighbor, reverse } = this.links;
    const { values: messages, width } = this.messages;
    const allowances = points.allowances.values;
    selfEnergy.sumWhole(messages, slots, width, 2 * point, true);
    let largest = 0;
    for (let member = 1, end = this.links.degree[node]; member <= end; member++) {
      selfEnergy.sumCavity(member);
      let real = shiftedX - selfEnergy.real;
      let imaginary = points.eta - selfEnergy.imaginary;
      const gain = 1 / (real * real + imaginary * imaginary);
      real *= gain;
      imaginary *= -gain;
      const slot = slots[member];
      const place = reverse[slot] * width + 2 * point;
      const distance = Math.abs(real - messages[place]) + Math.abs(imaginary - messages[place + 1]);
      messages[place] = real;
      messages[place + 1] = imaginary;
      const change = (distance - ROUNDING * (Math.abs(real) - imaginary)) / -imaginary;
      if (!(change > 0)) continue;
      if (change > largest) largest = change;
      const left = (allowances[neighbor[slot] * points.count + point] -= change);
      if (left < 0) points.noteOverdraft(neighbor[slot], -left);
    }
    return largest;
  }
}
