import type { Workspace } from '../../engine/workspace.js';
import { Ignition, restartNode, type Ignitable } from '../common/ignition.js';
import { Branches } from './branches.js';
import { readEvidence, type IsingEvidence, type IsingParams } from './params.js';

const NO_EVIDENCE = readEvidence(undefined);

/** The Ising problem on the current graph, apart from any messages: fields, pins, couplings and the branch to take. */
export class SpinSystem {
  readonly branches: Branches;
  readonly ignition: Ignition;
  private readonly evidence = new Map<number, { spin: number; field: number }>();
  private hadOpposition = false;

  constructor(
    private readonly workspace: Workspace,
    public params: IsingParams,
    kernel: Ignitable,
  ) {
    this.ignition = new Ignition(workspace, kernel);
    this.branches = new Branches(workspace, params.field, (node) => restartNode(workspace, kernel, node));
    if (params.weighted) this.countAllCouplings(1);
  }

  observedNodes(): Iterable<number> {
    return this.evidence.keys();
  }

  /** The pinned spin, or 0. */
  pinOf(node: number): number {
    return this.evidenceOf(node).spin;
  }

  /** The uniform field plus the node's own, not yet multiplied by beta. */
  fieldOf(node: number): number {
    return this.params.field + this.evidenceOf(node).field;
  }

  /** The faint push towards the node's branch. It is added to beta times the field. */
  ghostOf(node: number): number {
    return this.branches.signs.values[node] * this.ignition.ghost;
  }

  /** The probability of spin up. The ghost's share is dropped, so that a free spin reads exactly one half. */
  upProbability(magnetization: number): number {
    return Math.abs(magnetization) < this.workspace.settings.tolerance ? 0.5 : (1 + magnetization) / 2;
  }

  /** The marginal of a node, given its measured magnetisation. */
  measure(node: number, magnetization: number): number {
    this.branches.noteMagnetization(node, magnetization, this.ignition.dormantLevel);
    return this.upProbability(magnetization);
  }

  setParams(params: IsingParams): void {
    if (params.weighted !== this.params.weighted) this.countAllCouplings(params.weighted ? 1 : -1);
    this.params = params;
    this.branches.setField(params.field);
    for (const node of this.evidence.keys()) this.push(node);
  }

  observe(node: number, evidence: IsingEvidence | undefined): void {
    if (evidence === undefined) this.evidence.delete(node);
    else this.evidence.set(node, readEvidence(evidence));
    this.push(node);
  }

  /** Takes a change of an edge's weight. An absent edge has the weight 0. */
  changeWeight(node: number, other: number, oldWeight: number, weight: number): void {
    if (!this.params.weighted) return;
    this.branches.countCoupling(node, other, oldWeight, -1);
    this.branches.countCoupling(node, other, weight, 1);
  }

  /** `hasStrongCouplings` says that changes between huge fields may have gone unsent while nothing opposed them. */
  startRound(hasStrongCouplings: boolean): void {
    this.ignition.startRound();
    this.branches.startRound();
    const { hasOpposition } = this.branches;
    if (hasOpposition && !this.hadOpposition && hasStrongCouplings) this.workspace.wakeAll();
    this.hadOpposition = hasOpposition;
  }

  private evidenceOf(node: number): { spin: number; field: number } {
    return this.evidence.size === 0 ? NO_EVIDENCE : (this.evidence.get(node) ?? NO_EVIDENCE);
  }

  private push(node: number): void {
    this.branches.setPush(node, this.evidence.has(node) ? this.pinOf(node) || this.fieldOf(node) : 0);
  }

  private countAllCouplings(change: number): void {
    const { graph } = this.workspace;
    if (!graph.hasWeights) return;
    graph.forEachEdge((node, other, slot) => this.branches.countCoupling(node, other, graph.weightAt(slot), change));
  }
}
