import { Propagator } from '../../engine/equations/propagator.js';
import { runningTotals } from '../../engine/equations/running-total.js';
import { leewayOfLogs, NUMBERS } from '../../engine/equations/sums.js';
import { AboveTrivial, type Ignitable } from '../../engine/policies/above-trivial.js';
import { STIFF, type Relays } from '../../engine/policies/rings.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import type { TypedArray } from '../../graph/typed-arrays.js';
import { EdgeValues } from '../common/edge-values.js';
import { PercolationEquations } from './equations.js';
import { LargestMask } from './largest-mask.js';
import { occupationProbability, type PercolationParams } from './params.js';
import { PercolationShortcut } from './shortcut.js';

/** Keeps the inputs of the percolation equations in step with the graph. A subclass reads off the results. */
export abstract class PercolationBaseKernel implements Ignitable, Relays {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly updater: Propagator<number, number>;
  readonly policy: AboveTrivial;
  readonly nodeInputs: readonly Column<TypedArray>[];
  readonly marginalWidth = 1;
  readonly rowWidth = 1;
  readonly mayOscillate = false;
  readonly isMemoryless = true;

  protected readonly mask: LargestMask;
  private readonly occupation: EdgeValues;
  private readonly shortcut: PercolationShortcut;

  constructor(
    protected readonly workspace: Workspace,
    protected params: PercolationParams,
    followsArcs = false,
  ) {
    this.links = workspace.graph.links;
    const messages = (this.messages = workspace.slotColumn());
    messages.values.fill(1);
    this.nodeInputs = [workspace.graph.components.label];
    this.mask = new LargestMask(workspace);
    const occupation = (this.occupation = new EdgeValues(workspace, followsArcs));
    this.defineOccupation();

    const policy = (this.policy = new AboveTrivial(workspace, this, { relays: this }));
    const equations = new PercolationEquations(messages, occupation, this.marginalOf.bind(this));
    this.shortcut = new PercolationShortcut(workspace, equations, policy);
    this.updater = new Propagator(workspace, {
      messages,
      equations,
      shortcut: this.shortcut,
      algebra: NUMBERS,
      policy,
      ghostAt: (node) => policy.ghostAt(node),
      shift: (outgoing, fresh) => occupation.at(outgoing) * (fresh - messages.values[outgoing]),
      totals: runningTotals(workspace, NUMBERS, (_node, total, largest, precision) =>
        leewayOfLogs(precision, largest - total),
      ),
    });
  }

  protected abstract marginalOf(node: number, probability: number): number;

  /** With every edge certain, a ring's ghosts add up in plain sight. */
  get hasStiffEdges(): boolean {
    const { largest, column } = this.occupation;
    return largest > 1 - STIFF && (largest < 1 || column !== undefined);
  }

  levelOf(node: number): number {
    return this.shortcut.levelOf(node);
  }

  saturate(node: number): void {
    const first = this.links.start[node];
    this.messages.values.fill(1, first, first + this.links.degree[node]);
  }

  lossAt(slot: number): number {
    return 1 - this.occupation.at(slot);
  }

  pullAt(slot: number): number {
    return this.occupation.at(slot) * this.messages.values[slot];
  }

  relay(slot: number): number {
    return this.updater.relay(slot);
  }

  rangeAt(): [number, number] {
    return [1, 0];
  }

  edgeAdded(_node: number, _other: number, slot: number): void {
    this.messages.values[slot] = this.messages.values[this.links.reverse[slot]] = 0;
    this.occupation.refresh(slot);
  }

  weightChanged(_node: number, _other: number, slot: number): boolean {
    this.occupation.refresh(slot);
    return this.params.weighted || this.occupation.followsArcs;
  }

  startRound(): void {
    this.mask.refresh();
  }

  /** Returns false if a cold solve starts nearer to the answer, or if at p = 1 a ring would keep any level. */
  protected changeParams(params: PercolationParams): boolean {
    const { p, weighted } = this.params;
    if (params.p > 2 * p || (params.p === 1 && p < 1)) return false;
    if (params.p > p || params.weighted !== weighted) this.policy.strengthen();
    this.params = params;
    this.defineOccupation();
    return true;
  }

  private defineOccupation(): void {
    const { p, weighted } = this.params;
    this.occupation.define(weighted, (weight) => occupationProbability(p, weight));
  }
}
