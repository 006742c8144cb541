import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { withRoom, type Column } from '../../graph/column.js';
import { EdgeValues } from '../common/edge-values.js';
import { Ignition, type Ignitable } from '../common/ignition.js';
import { LargestMask } from './largest-mask.js';
import { occupationProbability, type PercolationParams } from './params.js';

/**
 * The percolation equations, μ(i←j) = Π over k ≠ i of (1 − p + p μ(j←k)).
 *
 * A message is u = 1 − μ, the probability that its sender is in the giant cluster, so that small values keep their
 * precision. The product becomes a chain of "either or" steps, a + b(1 − a), which cannot underflow.
 */
export abstract class PercolationMessages implements Ignitable {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly marginalWidth = 1;
  readonly rowWidth = 1;
  readonly mayOscillate = false;

  protected readonly mask: LargestMask;
  private readonly occupation: EdgeValues;
  private readonly ignition: Ignition;
  /** For each neighbour: the probability of reaching the giant cluster through those before it. */
  private throughEarlier = new Float64Array(16);

  constructor(
    protected readonly workspace: Workspace,
    protected params: PercolationParams,
  ) {
    this.links = workspace.graph.links;
    this.messages = workspace.slotColumn();
    this.messages.values.fill(1);
    this.mask = new LargestMask(workspace);
    this.ignition = new Ignition(workspace, this);
    this.occupation = new EdgeValues(workspace);
    this.defineOccupation();
  }

  /** A pass forwards and a pass backwards leave out each neighbour in turn without dividing, so p = 1 is safe. */
  update(node: number): void {
    const { neighbor, reverse } = this.links;
    const first = this.links.start[node];
    const degree = this.links.degree[node];
    const messages = this.messages.values;
    const pending = this.workspace.pending.values;
    const { uniform } = this.occupation;
    const occupations = this.occupation.column?.values;
    if (degree > this.throughEarlier.length) this.throughEarlier = withRoom(this.throughEarlier, degree);
    const { throughEarlier, ignition } = this;

    let level = 0;
    for (let edge = 0; edge < degree; edge++) {
      throughEarlier[edge] = level;
      const through = (occupations === undefined ? uniform : occupations[first + edge]) * messages[first + edge];
      level = through + level * (1 - through);
    }

    const isDormant = level < ignition.dormantLevel;
    const gain = isDormant ? ignition.gainAt(level) : 0;
    let largestRise = 0;
    let throughLater = ignition.ghost;
    for (let edge = degree - 1; edge >= 0; edge--) {
      const slot = first + edge;
      const p = occupations === undefined ? uniform : occupations[slot];
      const message = throughLater + throughEarlier[edge] * (1 - throughLater);
      const outgoing = reverse[slot];
      let change = p * (message - messages[outgoing]);
      if (isDormant && change > 0) {
        change *= gain;
        if (change > largestRise) largestRise = change;
      }
      messages[outgoing] = message;
      pending[neighbor[slot]] += Math.abs(change);
      const through = p * messages[slot];
      throughLater = through + throughLater * (1 - through);
    }
    if (isDormant) ignition.noteRise(node, largestRise);
  }

  levelOf(node: number): number {
    const messages = this.messages.values;
    let level = 0;
    for (let slot = this.links.start[node], end = slot + this.links.degree[node]; slot < end; slot++) {
      const through = this.occupation.at(slot) * messages[slot];
      level = through + level * (1 - through);
    }
    return level;
  }

  saturate(node: number): void {
    const first = this.links.start[node];
    this.messages.values.fill(1, first, first + this.links.degree[node]);
  }

  edgeAdded(_node: number, _other: number, slot: number): void {
    this.messages.values[slot] = this.messages.values[this.links.reverse[slot]] = 0;
    this.occupation.refresh(slot);
  }

  weightChanged(_node: number, _other: number, slot: number): boolean {
    this.occupation.refresh(slot);
    return this.params.weighted;
  }

  startRound(): void {
    this.ignition.startRound();
    this.mask.refresh();
  }

  prepare(): boolean {
    this.ignition.prepare();
    return true;
  }

  protected changeParams(params: PercolationParams): void {
    if (params.p > this.params.p || params.weighted !== this.params.weighted) this.ignition.strengthen(params.p);
    this.params = params;
    this.defineOccupation();
  }

  private defineOccupation(): void {
    const { p, weighted } = this.params;
    this.occupation.define(weighted, (weight) => occupationProbability(p, weight));
  }
}
