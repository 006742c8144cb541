import type { Workspace } from '../../engine/workspace.js';
import { ABSENT } from '../../graph/ids.js';
import { LargestComponent } from '../../graph/largest-component.js';

/** Knows which nodes are in the largest component, and has those that enter or leave it measured again. */
export class LargestMask {
  private readonly largest: LargestComponent;
  private label = ABSENT;

  constructor(private readonly workspace: Workspace) {
    this.largest = new LargestComponent(workspace.graph);
    workspace.onComponentMove((node, from, to) => {
      this.largest.moved(node, from, to);
      if (from === this.label || to === this.label) workspace.remeasure(node);
    });
  }

  has(node: number): boolean {
    return this.workspace.graph.components.labelOf(node) === this.label;
  }

  /** Call after edits, before measuring. */
  refresh(): void {
    const label = this.largest.find();
    if (label === this.label) return;
    // Before a cold solve all nodes wait to be measured, and walking a component would be for nothing.
    const isCold = this.workspace.unmeasured.size >= this.workspace.graph.links.nodeLimit;
    for (const changed of isCold ? [] : [this.label, label]) {
      this.workspace.graph.components.forEachMember(changed, (node) => this.workspace.remeasure(node));
    }
    this.label = label;
  }
}
