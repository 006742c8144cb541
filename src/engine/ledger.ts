import type { Column } from '../graph/column.js';
import { IndexSet } from '../graph/index-set.js';
import type { Kernel } from './model.js';
import { Totals } from './totals.js';
import type { Workspace } from './workspace.js';

/** The latest measured row of each node, and their totals. Measuring is sliced, so these are not yet public. */
export class Ledger {
  readonly rows: Column;
  /** The nodes measured since the last publication. Some may have been removed since. */
  readonly measured = new IndexSet();
  private readonly row: Float64Array;
  private sums: Totals;

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
  ) {
    this.rows = workspace.nodeColumn(Float64Array, kernel.rowWidth);
    this.row = new Float64Array(kernel.rowWidth);
    this.sums = new Totals(kernel.rowWidth);
  }

  get isCurrent(): boolean {
    return this.workspace.unmeasured.size === 0;
  }

  totals(): Float64Array {
    if (this.sums.needsRecount) {
      const { values, width } = this.rows;
      this.sums = new Totals(width);
      values.forEach((value, at) => this.sums.replace(at % width, 0, value));
    }
    return this.sums.read();
  }

  /** Measures nodes with about `budget` messages in all. */
  measure(budget: number): void {
    const { unmeasured, graph } = this.workspace;
    const { degree } = this.kernel.links;
    for (let spent = 0; spent < budget && unmeasured.size > 0;) {
      const node = unmeasured.pop();
      spent += degree[node] + 1;
      if (!graph.ids.isAlive(node)) continue;
      this.kernel.measure(node, this.row);
      this.enter(node);
      this.measured.add(node);
    }
  }

  nodeRemoved(node: number): void {
    this.row.fill(0);
    this.enter(node);
  }

  private enter(node: number): void {
    const { values, width } = this.rows;
    for (let at = 0; at < width; at++) {
      this.sums.replace(at, values[node * width + at], this.row[at]);
      values[node * width + at] = this.row[at];
    }
  }
}
