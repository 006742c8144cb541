import type { Kernel } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { ABSENT } from '../../graph/ids.js';
import { decodeVector } from '../common/decoders.js';
import { JobRunner } from '../common/job-runner.js';
import { BlockSolver } from './block-solver.js';
import { densityOf, DensityRows } from './density.js';
import { Matrix } from './matrix.js';
import type { SpectrumEvidence, SpectrumParams, SpectrumTypes } from './params.js';
import { Points } from './points.js';
import { SMALLEST_REMAINDER } from './rounding.js';

/** With fewer edges times points, starting the block solver takes longer than it saves. */
const LEAST_FOR_BLOCKS = 2048;
/** A round goes to the block solver once it has cost as much as this many sweeps over every point. */
const SWEEPS_BEFORE_BLOCKS = 4;

/**
 * The equations without loops: h(i←j) = M(i,j)² / (z − M(j,j) − Σ over k ≠ i of h(j←k)).
 *
 * A message holds the real and the imaginary part of h at each point.
 */
export class PlainSpectrumKernel implements Kernel<SpectrumTypes> {
  readonly updater = this;
  readonly links: Adjacency;
  readonly messages: Column;
  readonly marginalWidth: number;
  readonly rowWidth: number;
  /** With η > 0 an update contracts the lower half-plane, so iteration converges in any order. */
  readonly mayOscillate = false;
  readonly decodeMarginal = decodeVector;
  readonly savedNodeColumns: readonly Column[];

  private readonly matrix: Matrix;
  private readonly points: Points;
  private readonly rows: DensityRows;
  /** For each due point of the node at hand: the denominator with every neighbour in it, and the largest |g|². */
  private readonly real: Float64Array;
  private readonly imaginary: Float64Array;
  private readonly gains: Float64Array;
  /** How many more messages, counted at each point, this round may send before the block solver takes it over. */
  private patience = 0;
  /** False while the messages are all zeros. */
  private isWarm = false;
  /** True from new points until their round starts, which then goes to the block solver at once. */
  private areAllDue = false;
  private readonly blocks = new JobRunner();

  constructor(
    private readonly workspace: Workspace,
    params: SpectrumParams,
  ) {
    const count = params.x.length;
    this.links = workspace.graph.links;
    this.messages = workspace.slotColumn(2 * count);
    this.rows = new DensityRows(count, params.eta);
    this.marginalWidth = count;
    this.rowWidth = this.rows.width;
    this.matrix = new Matrix(workspace, params);
    this.points = new Points(workspace, count);
    this.savedNodeColumns = [this.points.allowances];
    this.real = new Float64Array(count);
    this.imaginary = new Float64Array(count);
    this.gains = new Float64Array(count);
    this.definePoints();
  }

  startRound(): void {
    this.blocks.drop();
    this.patience = this.areAllDue ? 0 : SWEEPS_BEFORE_BLOCKS * 2 * this.size;
    this.areAllDue = false;
  }

  prepare(): number {
    if (this.patience <= 0 && !this.workspace.frontier.isEmpty) this.startBlocks();
    return this.blocks.step();
  }

  restore(): void {
    this.areAllDue = false;
    this.isWarm = true;
  }

  update(node: number): void {
    const { points, gains } = this;
    const dueCount = points.listDue(node);
    this.patience -= dueCount * this.links.degree[node];
    this.sumIncoming(node, points.due, dueCount, ABSENT);
    for (let slot = this.links.start[node], end = slot + this.links.degree[node]; slot < end; slot++) {
      const overdraft = this.send(node, slot, dueCount);
      if (overdraft > 0) points.noteOverdraft(this.links.neighbor[slot], overdraft / points.eta);
    }
    // Damping holds back part of each change after this update, so no point can be taken as done.
    if (this.workspace.settings.damping > 0) return points.makeDue(node);
    const share = points.unitAllowance;
    for (let at = 0; at < dueCount; at++) points.renew(node, points.due[at], share / Math.sqrt(gains[at]));
  }

  measure(node: number, row: Float64Array): void {
    this.writeDensities(node, ABSENT, row);
    this.rows.finish(row);
  }

  measureApart(node: number, rows: readonly Float64Array[]): void {
    const { x, eta } = this.points;
    const degree = this.links.degree[node];
    for (let edge = 0; edge < degree; edge++) this.writeDensities(node, this.links.start[node] + edge, rows[edge]);
    rows[degree].set(x.map((point) => densityOf(point - this.matrix.diagonalOf(node), eta)));
  }

  renew(slot: number): void {
    const sender = this.links.neighbor[slot];
    this.links.keepAround(sender);
    this.points.makeDue(sender);
    this.update(sender);
  }

  summarize(totals: Float64Array): SpectrumTypes['summary'] {
    return this.rows.summarize(totals, this.workspace.graph.ids.size);
  }

  decodeMessage(slot: number): number[] {
    const densities = new Float64Array(this.points.count);
    this.writeDensities(this.links.neighbor[slot], this.links.reverse[slot], densities);
    return Array.from(densities);
  }

  setParams(params: SpectrumParams): boolean {
    if (!this.rows.suits(params)) return false;
    this.matrix.params = params;
    this.definePoints();
    return true;
  }

  observe(node: number, evidence: SpectrumEvidence | undefined): void {
    const wasHollow = this.matrix.isHollow;
    this.matrix.observe(node, evidence);
    this.points.makeDue(node);
    if (wasHollow === this.matrix.isHollow) return;
    const { length } = this.points.computed;
    this.points.define(this.matrix.params.x, this.matrix.params.eta, false);
    if (this.points.computed.length > length) this.workspace.wakeAll();
  }

  nodeAdded(node: number): void {
    this.points.makeDue(node);
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.messages.fillRow(slot, 0);
    this.messages.fillRow(this.links.reverse[slot], 0);
    this.makeEndsDue(node, other);
  }

  edgeRemoved(node: number, other: number): void {
    this.makeEndsDue(node, other);
  }

  weightChanged(node: number, other: number): boolean {
    const { weighted } = this.matrix.params;
    if (weighted) this.makeEndsDue(node, other);
    return weighted;
  }

  /** These equations count only walks that retrace their steps, so without a diagonal they are even in x. */
  private definePoints(): void {
    const { params, isHollow } = this.matrix;
    this.points.define(params.x, params.eta, isHollow);
    this.areAllDue = true;
  }

  /** Edges times computed points. */
  private get size(): number {
    return this.links.edgeCount * this.points.computed.length;
  }

  private startBlocks(): void {
    const { workspace, points, isWarm } = this;
    this.patience = Infinity;
    this.isWarm = true;
    if (this.size < LEAST_FOR_BLOCKS) return;
    const solver = BlockSolver.of(workspace, points);
    if (solver === undefined) return;
    this.blocks.start(solver.solve(this.matrix, this.messages, isWarm));
    workspace.wakeAll();
    workspace.remeasureAll();
    if (isWarm) points.allowances.values.fill(0);
  }

  private makeEndsDue(node: number, other: number): void {
    this.points.makeDue(node);
    this.points.makeDue(other);
  }

  /** Fills `real`, `imaginary` and `gains` for the first `count` of `listed`, leaving out the message in `skipped`. */
  private sumIncoming(node: number, listed: Int32Array, count: number, skipped: number): void {
    const { values: messages, width } = this.messages;
    const { x, eta } = this.points;
    const diagonal = this.matrix.diagonalOf(node);
    const first = this.links.start[node];
    const end = first + this.links.degree[node];
    const { real: reals, imaginary: imaginaries, gains } = this;
    for (let at = 0; at < count; at++) {
      let real = x[listed[at]] - diagonal;
      let imaginary = eta;
      for (let slot = first, place = first * width + 2 * listed[at]; slot < end; slot++, place += width) {
        if (slot === skipped) continue;
        real -= messages[place];
        imaginary -= messages[place + 1];
      }
      reals[at] = real;
      imaginaries[at] = imaginary;
      gains[at] = 1 / (real * real + imaginary * imaginary);
    }
  }

  /** Writes the due points of the message that leaves by `slot`. Returns how far that overdraws the receiver. */
  private send(node: number, slot: number, dueCount: number): number {
    const { values: messages, width } = this.messages;
    const { real: reals, imaginary: imaginaries, gains } = this;
    const { due, count } = this.points;
    const allowances = this.points.allowances.values;
    const weight = this.matrix.weightAt(slot);
    const coupling = weight * weight;
    const incoming = slot * width;
    const outgoing = this.links.reverse[slot] * width;
    const receiver = this.links.neighbor[slot] * count;
    let twiceOverdraft = 0;
    for (let at = 0; at < dueCount; at++) {
      const point = due[at];
      let real = reals[at] + messages[incoming + 2 * point];
      const whole = imaginaries[at];
      let imaginary = whole + messages[incoming + 2 * point + 1];
      if (imaginary < SMALLEST_REMAINDER * whole) {
        real = this.points.x[point] - this.matrix.diagonalOf(node) - this.sumOfOthers(node, slot, 2 * point);
        imaginary = this.points.eta - this.sumOfOthers(node, slot, 2 * point + 1);
      }
      const gain = 1 / (real * real + imaginary * imaginary);
      if (gain > gains[at]) gains[at] = gain;
      real *= coupling * gain;
      imaginary *= -coupling * gain;
      const place = outgoing + 2 * point;
      const change = Math.abs(real - messages[place]) + Math.abs(imaginary - messages[place + 1]);
      messages[place] = real;
      messages[place + 1] = imaginary;
      const left = (allowances[receiver + point] -= change);
      // This is twice max(0, −left), without a branch.
      twiceOverdraft += Math.abs(left) - left;
    }
    return twiceOverdraft / 2;
  }

  private sumOfOthers(node: number, skipped: number, offset: number): number {
    const { values, width } = this.messages;
    let sum = 0;
    for (let slot = this.links.start[node], end = slot + this.links.degree[node]; slot < end; slot++) {
      if (slot !== skipped) sum += values[slot * width + offset];
    }
    return sum;
  }

  private writeDensities(node: number, skipped: number, densities: Float64Array): void {
    const { computed } = this.points;
    this.sumIncoming(node, computed, computed.length, skipped);
    for (let at = 0; at < computed.length; at++) densities[computed[at]] = densityOf(this.real[at], this.imaginary[at]);
    this.points.copyFromProxies(densities);
  }
}
