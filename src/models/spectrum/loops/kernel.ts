import { PIECE, type Job } from '../../../engine/job.js';
import type { Kernel } from '../../../engine/kernel.js';
import type { Status } from '../../../engine/status.js';
import type { Workspace } from '../../../engine/workspace.js';
import type { Column } from '../../../graph/column.js';
import type { TypedArray } from '../../../graph/typed-arrays.js';
import { decodeVector } from '../../common/decoders.js';
import { LoopKernel } from '../../common/loop-kernel.js';
import { DensityRows } from '../density.js';
import { Matrix } from '../matrix.js';
import { shortageOf } from '../memory.js';
import type { SpectrumEvidence, SpectrumParams, SpectrumTypes } from '../params.js';
import { Points } from '../points.js';
import { Backlog } from './backlog.js';
import { isAffordable } from './cost.js';
import { LoopEquations } from './equations.js';
import { Pattern } from './pattern.js';
import { planOf, type Plan } from './plan.js';
import { Planner } from './planner.js';
import { WasmEquations } from './wasm-equations.js';

/** Costs are in complex products. This is that of a message at one point, apart from its systems. */
const MESSAGE_COST = 12;
/** A node goes to the backlog if one point costs more than the first, or all that are due more than the second. */
const CHEAP_POINT = 1e4;
const CHEAP_UPDATE = 1e6;
/** So many complex products take as long as a turn of a plain loop. */
const PRODUCTS_PER_COST = 3;

/** The spectrum with loop corrections: it keeps a plan for each node, and decides when each is worth computing. */
export class LoopSpectrumKernel extends LoopKernel implements Kernel<SpectrumTypes> {
  readonly updater = this;
  /** Has width 0 while the links are first counted, and for as long as they are too many to fit. */
  declare messages: Column;
  readonly marginalWidth: number;
  readonly rowWidth: number;
  readonly mayOscillate = false;
  readonly decodeMarginal = decodeVector;
  readonly savedNodeColumns: readonly Column<TypedArray>[];

  private readonly matrix: Matrix;
  private readonly points: Points;
  private readonly rows: DensityRows;
  private readonly planner = new Planner();
  private readonly plans = new Map<number, Plan>();
  private readonly backlog = new Backlog();
  private readonly equations: LoopEquations;
  private readonly wasm: WasmEquations;
  private isNew = true;

  constructor(workspace: Workspace, params: SpectrumParams) {
    // Neighbourhoods may be judged while a plan is half made, so that takes a pattern of its own.
    const judge = new Pattern();
    const count = params.x.length;
    super(workspace, 2 * count, {
      weighted: params.weighted,
      affords: (neighborhood) => isAffordable(judge, neighborhood),
    });
    this.rows = new DensityRows(count, params.eta);
    this.marginalWidth = count;
    this.rowWidth = this.rows.width;
    this.matrix = new Matrix(workspace, params);
    this.points = new Points(workspace, count);
    this.points.define(params.x, params.eta, false);
    this.savedNodeColumns = [this.points.allowances];
    this.wasm = new WasmEquations(this.neighborhoods, this.plans, this.points);
    this.equations = new LoopEquations(workspace, this.neighborhoods, this.plans, this.matrix, this.points, this.wasm);
  }

  update(node: number): void {
    if (!this.hasMessages) return;
    const dueCount = this.points.listDue(node);
    const pointCost = this.pointCostOf(node);
    const cost = dueCount * pointCost;
    if (pointCost > CHEAP_POINT || cost > CHEAP_UPDATE) return this.backlog.add(node, cost);
    this.backlog.noteCheapWork(cost);
    this.equations.sendDue(this.messages, node, dueCount, this.workspace.settings.damping);
  }

  startRound(): void {
    this.backlog.pause();
  }

  override prepare(): number {
    this.keepWithinMemory();
    if (this.neighborhoods.isCurrent && !this.hasMessages) return 0;
    const cost = super.prepare();
    if (cost > 0) return cost;
    this.wasm.follow(this.messages);
    const node = this.backlog.next;
    if (node === undefined) return 0;
    this.advanceCostly(node);
    return PIECE;
  }

  review(): void {
    this.backlog.startPass();
  }

  override report(): Partial<Status> {
    const shortage = this.shortage();
    if (shortage === undefined) return super.report();
    const error = `spectrum: with loops ${this.workspace.settings.loops}, ${shortage}`;
    return { ...super.report(), state: 'unconverged', cause: 'error', error };
  }

  measure(node: number, row: Float64Array): void {
    if (this.hasMessages) this.equations.writeDensities(this.messages, node, row);
    else row.fill(0);
    this.rows.finish(row);
  }

  summarize(totals: Float64Array): SpectrumTypes['summary'] {
    return this.rows.summarize(totals, this.workspace.graph.ids.size);
  }

  decodeMessage(slot: number): number[] {
    const { values, width } = this.messages;
    const densities = new Float64Array(this.points.count);
    for (let point = 0; 2 * point < width; point++) densities[point] = -values[slot * width + 2 * point + 1] / Math.PI;
    this.points.copyFromProxies(densities);
    return Array.from(densities);
  }

  setParams(params: SpectrumParams): boolean {
    const old = this.matrix.params;
    if (!this.rows.suits(params) || params.weighted !== old.weighted) return false;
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

  protected startMessage(slot: number): void {
    this.equations.startMessage(this.messages, slot);
  }

  protected compile(node: number): number | Job {
    this.points.makeDue(node);
    this.plans.delete(node);
    this.wasm.reserve(node);
    return this.neighborhoods.of(node).loopBranches === 0 ? this.points.count : this.plan(node);
  }

  private get hasMessages(): boolean {
    return this.messages.width > 0;
  }

  private shortage(): string | undefined {
    return shortageOf(this.points.count, this.workspace.graph.ids.size, this.links.edgeCount, 'linked pairs');
  }

  /** Only built neighbourhoods tell how many links there are, so a cold solve takes memory for messages after that. */
  private keepWithinMemory(): void {
    const { isCurrent } = this.neighborhoods;
    if (this.hasMessages && (this.isNew || this.shortage() !== undefined)) {
      this.replaceMessages(0);
      this.workspace.remeasureAll();
    }
    if (!this.hasMessages && isCurrent && this.shortage() === undefined) {
      this.replaceMessages(2 * this.points.count);
      this.recompileAll();
    }
    this.isNew = false;
  }

  private replaceMessages(width: number): void {
    const { links } = this;
    links.release(this.messages);
    this.messages = links.slotColumn(width);
    for (let node = 0; node < links.nodeLimit; node++) {
      for (let slot = links.start[node], end = slot + links.degree[node]; slot < end; slot++) this.startMessage(slot);
    }
  }

  private *plan(node: number): Job {
    this.plans.set(node, yield* planOf(this.planner, this.neighborhoods, node, this.matrix.edgeSign));
    this.wasm.reserve(node);
  }

  private pointCostOf(node: number): number {
    return (this.plans.get(node)?.cost ?? 0) + MESSAGE_COST * (this.links.degree[node] + 1);
  }

  /** Computes a piece of the node's due points, in pairs, and at least one pair. */
  private advanceCostly(node: number): void {
    const { workspace, links } = this;
    const dueCount = this.points.listDue(node);
    const count = Math.min(dueCount, 2 * Math.ceil((PIECE * PRODUCTS_PER_COST) / this.pointCostOf(node)));
    if (count === dueCount) this.backlog.remove(node);
    if (count === 0) return;
    this.equations.sendDue(this.messages, node, count, 0);
    workspace.remeasure(node);
    for (let slot = links.start[node], end = slot + links.degree[node]; slot < end; slot++) {
      const member = links.neighbor[slot];
      if (workspace.pending.values[member] > workspace.settings.tolerance) workspace.wake(member);
    }
  }
}
