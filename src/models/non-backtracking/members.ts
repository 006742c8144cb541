import type { Workspace } from '../../engine/workspace.js';

/** For a component with this share of the nodes, reading all nodes in index order is quicker than following its list. */
const SHARE_TO_SCAN = 1 / 4;

/** Visits the nodes of a component, in no set order. */
export function forEachMember({ graph }: Workspace, label: number, visit: (node: number) => void): void {
  const { components, links } = graph;
  if (components.sizeOf(label) < SHARE_TO_SCAN * links.nodeLimit) return components.forEachMember(label, visit);
  const labels = components.label.values;
  for (let node = 0; node < links.nodeLimit; node++) if (labels[node] === label && graph.hasNode(node)) visit(node);
}
