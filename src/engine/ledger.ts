import type { Column } from '../graph/column.js';
import { IndexSet } from '../graph/index-set.js';
import type { Kernel } from './model.js';
import { prefetchRows } from './prefetch.js';
import { Totals } from './totals.js';
import type { Workspace } from './workspace.js';

const ROWS_PER_PREFETCH = 16;

/** The latest measured row of each node, and their totals. Measuring is sliced, so these are not yet public. */
export class Ledger {
  readonly rows: Column;
  /** The nodes measured since the last publication. Some may have been removed since. */
  readonly measured = new IndexSet();
  private readonly measuredEarly = new IndexSet();
  private readonly row: Float64Array;
  private sums: Totals;

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
  ) {
    this.rows = workspace.nodeColumn(Float64Array, kernel.rowWidth);
    this.measured.reserve(workspace.graph.links.nodeLimit);
    this.row = new Float64Array(kernel.rowWidth);
    this.sums = new Totals(kernel.rowWidth);
  }

  get isCurrent(): boolean {
    return this.workspace.unmeasured.size + this.measuredEarly.size === 0;
  }

  totals(): Float64Array {
    if (this.sums.needsRecount) this.recount();
    return this.sums.read();
  }

  recount(): void {
    const { values, width } = this.rows;
    this.sums = new Totals(width);
    values.forEach((value, at) => this.sums.replace(at % width, 0, value));
  }

  /** Measures nodes with about `budget` messages in all, once the messages have stopped. */
  measure(budget: number): void {
    const { unmeasured } = this.workspace;
    const { measuredEarly } = this;
    let spent = 0;
    for (; spent < budget && measuredEarly.size > 0; spent++) unmeasured.add(measuredEarly.pop());
    while (spent < budget && unmeasured.size > 0) {
      if (unmeasured.size % ROWS_PER_PREFETCH === 0) {
        prefetchRows(this.rows, unmeasured.members, unmeasured.size - ROWS_PER_PREFETCH, unmeasured.size);
      }
      spent += this.measureNode(unmeasured.pop());
    }
  }

  /**
   * Measures in mid-round, and returns whether all is measured. These nodes are measured again at the end, since their
   * messages may yet drift by less than the tolerance, and results must not depend on when the clock asked for this.
   */
  measureEarly(budget: number): boolean {
    const { unmeasured, graph } = this.workspace;
    this.measuredEarly.reserve(graph.links.nodeLimit);
    for (let spent = 0; spent < budget && unmeasured.size > 0;) {
      const node = unmeasured.pop();
      this.measuredEarly.add(node);
      spent += this.measureNode(node);
    }
    return unmeasured.size === 0;
  }

  nodeRemoved(node: number): void {
    this.row.fill(0);
    this.enter(node);
  }

  /** Returns the cost. */
  private measureNode(node: number): number {
    if (!this.workspace.graph.hasNode(node)) return 1;
    this.kernel.measure(node, this.row);
    this.enter(node);
    this.measured.add(node);
    return this.kernel.links.degree[node] + 1;
  }

  private enter(node: number): void {
    const { values, width } = this.rows;
    for (let at = 0; at < width; at++) {
      this.sums.replace(at, values[node * width + at], this.row[at]);
      values[node * width + at] = this.row[at];
    }
  }
}
