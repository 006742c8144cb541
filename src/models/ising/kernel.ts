import { Propagator } from '../../engine/equations/propagator.js';
import { runningTotals } from '../../engine/equations/running-total.js';
import { leewayOfLogs, NUMBERS } from '../../engine/equations/sums.js';
import type { Kernel } from '../../engine/kernel.js';
import { AboveTrivial, type Ignitable } from '../../engine/policies/above-trivial.js';
import { STIFF, type Relays } from '../../engine/policies/rings.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import type { TypedArray } from '../../graph/typed-arrays.js';
import { decodeNumber } from '../common/decoders.js';
import { lossOf } from './hyperbolic.js';
import { MildEquations } from './mild-equations.js';
import { isingSummary, type IsingEvidence, type IsingParams, type IsingSummary, type IsingTypes } from './params.js';
import { IsingShortcut } from './shortcut.js';
import { SpinSystem } from './spin-system.js';
import { growthOf, influenceOf, IsingStorage, STRONG } from './storage.js';

/** Keeps the inputs of the plain Ising equations in step with the graph, and says how much their changes count. */
export class IsingKernel implements Kernel<IsingTypes>, Ignitable, Relays {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly updater: Propagator<number, number>;
  readonly policy: AboveTrivial;
  readonly nodeInputs: readonly Column<TypedArray>[];
  readonly marginalWidth = 1;
  readonly rowWidth = 3;
  readonly decodeMarginal = decodeNumber;

  private readonly system: SpinSystem;
  private readonly storage: IsingStorage;

  constructor(
    private readonly workspace: Workspace,
    params: IsingParams,
  ) {
    this.links = workspace.graph.links;
    this.policy = new AboveTrivial(workspace, this, { relays: this });
    const system = (this.system = new SpinSystem(workspace, params, this.policy));
    const storage = (this.storage = new IsingStorage(workspace, system));
    this.messages = storage.messages;
    this.nodeInputs = [storage.biases, system.branches.signs];
    this.updater = new Propagator(workspace, {
      messages: this.messages,
      equations: new MildEquations(system, storage),
      shortcut: new IsingShortcut(workspace, system, storage),
      algebra: NUMBERS,
      policy: this.policy,
      ghostAt: (node) => system.ghostOf(node),
      shift: (outgoing, fresh) => this.shift(outgoing, fresh),
      totals: runningTotals(workspace, NUMBERS, (node, total, largest, precision) => {
        // The log of the odds is twice the field.
        const leastOdds = 2 * (Math.abs(system.ownField(node) + total) - 2 * largest);
        return leewayOfLogs(precision, -Math.max(leastOdds, Math.log(4))) / 2;
      }),
    });
  }

  get mayOscillate(): boolean {
    return this.system.branches.hasNegativeCouplings;
  }

  /** With nothing pulling two ways, there is one answer whatever the history. */
  get isMemoryless(): boolean {
    return !this.system.branches.hasOpposition;
  }

  get hasStiffEdges(): boolean {
    return this.storage.couplings.largest > 1 - STIFF;
  }

  summarize([upProbability, logPartition, energy]: Float64Array): IsingSummary {
    const nodes = this.workspace.graph.ids.size;
    return isingSummary(this.system.params.beta, { nodes, upProbability, logPartition, energy });
  }

  decodeMessage(slot: number): number {
    return this.system.upProbability(Math.max(-1, Math.min(1, this.storage.magnetizationAt(slot))));
  }

  /** The sizes of all that pulls on the node, summed, so that pulls which cancel do not pass for none. */
  levelOf(node: number): number {
    const { start, degree } = this.links;
    let level = Math.abs(this.storage.biases.values[node]);
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) level += this.pullAt(slot);
    return level;
  }

  lossAt(slot: number): number {
    return lossOf(this.storage.strengthAt(slot));
  }

  pullAt(slot: number): number {
    return Math.min(1, Math.abs(this.storage.couplings.at(slot))) * Math.abs(this.storage.magnetizationAt(slot));
  }

  relay(slot: number): number {
    return this.updater.relay(slot);
  }

  rangeAt(slot: number): [number, number] {
    const top = this.storage.encode(slot, this.system.branches.signs.values[this.links.neighbor[slot]] * Infinity);
    return [top, -top];
  }

  isOpposed(node: number): boolean {
    return this.system.branches.relyOnOpposition(node);
  }

  saturate(node: number): void {
    this.storage.saturate(node);
  }

  setParams(params: IsingParams): boolean {
    const old = this.system.params;
    // After such a step a cold solve starts nearer to the answer.
    if (params.beta > 2 * old.beta && this.isMemoryless) return false;
    if (params.beta > old.beta || params.weighted !== old.weighted) this.policy.strengthen();
    this.system.setParams(params);
    this.storage.paramsChanged();
    return true;
  }

  observe(node: number, evidence: IsingEvidence | undefined): void {
    this.system.observe(node, evidence);
    this.storage.refreshBias(node);
  }

  nodeAdded(node: number): void {
    this.system.branches.nodeAdded(node);
    this.storage.refreshBias(node);
  }

  nodeRemoved(node: number): void {
    this.system.branches.nodeRemoved(node);
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.system.changeWeight(node, other, 0, this.workspace.graph.weightAt(slot));
    this.storage.edgeAdded(slot);
  }

  edgeRemoved(node: number, other: number, weight: number): void {
    this.system.changeWeight(node, other, weight, 0);
  }

  weightChanged(node: number, other: number, slot: number, oldWeight: number): boolean {
    this.system.changeWeight(node, other, oldWeight, this.workspace.graph.weightAt(slot));
    this.storage.weightChanged(slot);
    return this.system.params.weighted;
  }

  startRound(): void {
    this.system.branches.startRound();
  }

  review(): void {
    this.system.branches.review();
  }

  /** A snapshot does not say which nodes have held something back, so any may have. */
  restore(): void {
    if (this.hasStiffEdges) this.workspace.forEachNode((node) => this.isOpposed(node));
  }

  /**
   * A change between two huge fields matters only if something pulls the other way; counting it otherwise would keep a
   * cold ring creeping for ever.
   */
  private shift(outgoing: number, fresh: number): number {
    const coupling = this.storage.couplings.at(outgoing);
    const old = this.messages.values[outgoing];
    if (coupling !== STRONG) return influenceOf(coupling) * growthOf(old, fresh);
    if (this.isOpposed(this.links.neighbor[outgoing])) return growthOf(old, fresh) / 2;
    return growthOf(Math.tanh(old), Math.tanh(fresh)) / 2;
  }
}
