import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';

/**
 * The result in a snapshot. It stands in for the contest until an edit makes that run, so restoring solves nothing.
 * Labels do not survive a snapshot, so it marks the leading components node by node.
 */
export class SavedResult {
  readonly leads: Column<Uint8Array>;
  /** Set while it stands in. */
  current: { readonly eigenvalue: number; readonly leaders: number } | undefined;

  constructor(private readonly workspace: Workspace) {
    this.leads = workspace.nodeColumn(Uint8Array);
  }

  save(eigenvalue: number, leaders: ReadonlySet<number>): Float64Array {
    if (this.current !== undefined) return Float64Array.of(this.current.eigenvalue, this.current.leaders);
    const { components } = this.workspace.graph;
    this.workspace.forEachNode((node) => (this.leads.values[node] = Number(leaders.has(components.labelOf(node)))));
    return Float64Array.of(eigenvalue, leaders.size);
  }

  restore([eigenvalue, leaders]: Float64Array): void {
    this.current = { eigenvalue, leaders };
  }
}
