import { withRoom } from '../graph/typed-arrays.js';
import type { Kernel } from './kernel.js';
import type { Workspace } from './workspace.js';

/** Damps any kernel from outside, so that no model carries code for it. */
export class Damper {
  private before = new Float64Array(0);

  constructor(
    private readonly workspace: Workspace,
    private readonly kernel: Kernel,
  ) {}

  /** Updates the node, keeping the share `damping` of each old message. What is held back stays pending. */
  update(node: number, damping: number): void {
    const { links, messages, updater } = this.kernel;
    if (updater.updateDamped) return updater.updateDamped(node, damping);
    const { values, width } = messages;
    const { reverse } = links;
    const first = links.start[node];
    const degree = links.degree[node];
    const before = (this.before = withRoom(this.before, degree * width));
    for (let edge = 0; edge < degree; edge++) {
      const row = reverse[first + edge] * width;
      for (let at = 0; at < width; at++) before[edge * width + at] = values[row + at];
    }

    updater.update(node);

    const { hubs, pending } = this.workspace;
    let largest = 0;
    for (let edge = 0; edge < degree; edge++) {
      const slot = reverse[first + edge];
      const receiver = links.neighbor[first + edge];
      const total = hubs?.beforeChange(receiver, slot);
      for (let at = 0, place = slot * width; at < width; at++, place++) {
        const heldBack = damping * (before[edge * width + at] - values[place]);
        // Zeros and infinities state what is impossible; a blend would only ever approach them.
        if (values[place] === 0 || !Number.isFinite(heldBack)) continue;
        values[place] += heldBack;
        largest = Math.max(largest, Math.abs(heldBack));
      }
      if (total?.replace(slot) === false) this.workspace.wake(receiver);
    }
    pending.values[node] = Math.max(pending.values[node], 0) + largest;
  }
}
