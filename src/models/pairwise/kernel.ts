import { Propagator } from '../../engine/equations/propagator.js';
import { runningTotals } from '../../engine/equations/running-total.js';
import { leewayOfLogs, VECTORS } from '../../engine/equations/sums.js';
import type { Kernel } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { largestOf, logSumOf, normalizeLogs } from '../common/log-vectors.js';
import { BaseKernel } from './base-kernel.js';
import { PairwiseEquations, type Logs } from './equations.js';
import { changeOfProbability, Messages } from './messages.js';
import { MILD_FLOOR } from './shortcut-limits.js';
import { PairwiseShortcut } from './shortcut.js';
import type { PairwiseParams, PairwiseTypes } from './types.js';
import { PairwiseSweeper } from './wasm/sweeper.js';

/** Stands in the first place of a new edge's messages until it has a table. No probability or stored log equals it. */
const NEW = 2;

/** The most that replacing one worth by the other changes the log of any ratio of two states. */
function spreadBetween(one: Logs, other: Logs): number {
  let [least, most] = [Infinity, -Infinity];
  for (let state = 0; state < Math.max(one.length, other.length); state++) {
    const change = (one.length === 0 ? 0 : one[state]) - (other.length === 0 ? 0 : other[state]);
    least = Math.min(least, change);
    most = Math.max(most, change);
  }
  return most - least;
}

/** Keeps the inputs of the plain pairwise equations in step with the graph, and says how much their changes count. */
export class PairwiseKernel extends BaseKernel implements Kernel<PairwiseTypes> {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly updater: Propagator<Logs, Logs>;

  protected readonly rows: Messages;
  private readonly equations: PairwiseEquations;
  private readonly terms: Float64Array;
  /** A field, so that a trial finds it and puts it back. */
  private readonly shortcut: PairwiseShortcut;
  private readonly sweeper = new PairwiseSweeper(this.factors);

  constructor(workspace: Workspace, params: PairwiseParams) {
    super(workspace, params);
    const links = (this.links = workspace.graph.links);
    this.messages = workspace.slotColumn(this.factors.width);
    this.rows = new Messages(this.messages);
    const floor = this.factors.bindCommonTable();
    this.messages.values.fill(floor === undefined ? NEW : this.rows.evenEntry(floor < MILD_FLOOR));
    this.terms = new Float64Array(this.factors.width);
    this.equations = new PairwiseEquations(links, this.factors, this.rows);
    this.shortcut = new PairwiseShortcut(links, this.factors, this.messages, this.sweeper);
    this.updater = new Propagator(workspace, {
      messages: this.messages,
      equations: this.equations,
      shortcut: this.shortcut,
      algebra: VECTORS,
      shift: this.shift.bind(this),
      totals: runningTotals(workspace, { ...VECTORS, distance: spreadBetween }, this.leeway.bind(this)),
    });
  }

  edgeAdded(node: number, _other: number, slot: number): void {
    this.factors.edgeChanged(node, slot);
    this.messages.fillRow(slot, NEW);
    this.messages.fillRow(this.links.reverse[slot], NEW);
  }

  edgeRemoved(node: number, other: number): void {
    if (this.factors.tables.hasHadZeros) for (const end of [node, other]) this.zeros.suspect(end);
  }

  override startRound(): void {
    super.startRound();
    this.sweeper.invalidate();
  }

  prepare(): number {
    return this.factors.prepare() || this.zeros.prepare();
  }

  statesChanged(node: number): void {
    const { start, degree, reverse } = this.links;
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) this.rows.reset(reverse[slot], false);
  }

  tableBound(slot: number): void {
    const needsLogs = this.factors.tables.floorAt(slot) < MILD_FLOOR;
    this.convertMessage(slot, needsLogs);
    this.convertMessage(this.links.reverse[slot], needsLogs);
  }

  lift(sender: number, slot: number): boolean {
    if (this.factors.tables.logFloorAt(slot) > -Infinity) return false;
    const row = this.liftedRow(sender, slot);
    if (row === undefined) return false;
    const before = this.equations.receive(slot);
    this.replaceMessage(slot, row);
    return this.equations.receive(slot).some((log, state) => before[state] === -Infinity && log > -Infinity);
  }

  private shift(outgoing: number, fresh: Logs, answer: Logs): number {
    const { rows, terms } = this;
    const { tables } = this.factors;
    const { values, width } = this.messages;
    if (rows.holdsLogs(outgoing)) {
      for (let state = 0; state < fresh.length; state++) {
        terms[state] = values[outgoing * width + state] + answer[state];
      }
      if (normalizeLogs(terms, 0, fresh.length, terms) === -Infinity) terms.fill(1);
      return rows.changeOfLogs(outgoing, fresh, terms, tables.logFloorAt(outgoing));
    }
    const floor = tables.floorAt(outgoing);
    let change = 0;
    for (let state = 0; state < fresh.length; state++) {
      change += changeOfProbability(values[outgoing * width + state], fresh[state], floor);
    }
    return Math.min(1, change);
  }

  /**
   * A hub that is sure of its state can take a large change. How sure it is shows in the odds against its best state,
   * whose log is higher by at most twice the `largest` worth in any of its messages, or in its belief in any edge.
   */
  private leeway(node: number, total: Logs, largest: number, precision: number): number {
    const { terms } = this;
    const states = this.equations.joinWithOwn(node, total, terms);
    const best = largestOf(terms, 0, states);
    terms[terms.indexOf(best)] = -Infinity;
    return leewayOfLogs(precision, Math.min(logSumOf(terms, 0, states) - best + 2 * largest, Math.log(1 / 4)));
  }

  /** Puts a message in the form that its edge's table needs. */
  private convertMessage(slot: number, needsLogs: boolean): void {
    if (this.messages.values[slot * this.messages.width] === NEW) return this.rows.reset(slot, needsLogs);
    const sender = this.links.neighbor[slot];
    this.rows.convert(slot, this.factors.states.values[sender], needsLogs);
    this.zeros.suspect(sender);
  }
}
