import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { ABSENT } from '../../graph/ids.js';
import { IndexSet } from '../../graph/index-set.js';
import { ComponentTally } from '../common/component-tally.js';

/**
 * Chooses between the up and the down solution of each component, by a rule that ignores history.
 *
 * A uniform field decides. Without one, the majority of the component's evidence does, and a tie goes up. Where no
 * field or coupling opposes the choice, a spin that points against it can only be a memory of an earlier state, and
 * the component is solved again. Where something does oppose it, there may be many fixed points, and any will do.
 */
export class Branches {
  /** By node: the direction, 1 or −1, that its messages were last started in. */
  readonly signs: Column<Int8Array>;
  /** By label: the direction that its members were last turned to. */
  private readonly componentSigns: Column<Int8Array>;
  /** Each of these counts some of the nodes, by component. */
  private readonly pushedUp: ComponentTally;
  private readonly pushedDown: ComponentTally;
  private readonly negativeCouplings: ComponentTally;
  /** The nodes whose spin points against their component's direction. */
  private readonly dissenters: ComponentTally;
  /** The nodes that have held something back because their component had opposition, or because it had none. */
  private readonly relyingOnOpposition: ComponentTally;
  private readonly relyingOnAgreement: ComponentTally;
  private readonly movedNodes = new IndexSet();
  private readonly labelsToTurn = new IndexSet();
  private readonly labelsToReview = new IndexSet();

  /** `restart` must set the messages into a node afresh, in the direction that `signs` gives. */
  constructor(
    private readonly workspace: Workspace,
    private field: number,
    private readonly restart: (node: number) => void,
  ) {
    this.signs = workspace.nodeColumn(Int8Array);
    this.componentSigns = workspace.nodeColumn(Int8Array);
    this.signs.values.fill(this.defaultSign);
    this.componentSigns.values.fill(this.defaultSign);
    this.pushedUp = new ComponentTally(workspace);
    this.pushedDown = new ComponentTally(workspace);
    this.negativeCouplings = new ComponentTally(workspace);
    this.dissenters = new ComponentTally(workspace);
    this.relyingOnOpposition = new ComponentTally(workspace);
    this.relyingOnAgreement = new ComponentTally(workspace);
    workspace.onComponentMove((node, from, to) => {
      if (from !== ABSENT) this.suspect(from);
      if (to === ABSENT) return;
      this.suspect(to);
      this.movedNodes.add(node);
    });
  }

  get hasNegativeCouplings(): boolean {
    return this.negativeCouplings.total > 0;
  }

  /** Whether anything in the graph may pull a spin two ways. */
  get hasOpposition(): boolean {
    return this.hasNegativeCouplings || this.pushesBothWays(this.pushedUp.total, this.pushedDown.total);
  }

  /** The same for the component of one node. */
  hasOppositionAround(node: number): boolean {
    return this.hasOpposition && this.hasOppositionIn(this.workspace.graph.components.labelOf(node));
  }

  setField(field: number): void {
    const turns = Math.sign(field) !== Math.sign(this.field);
    this.field = field;
    if (turns) this.workspace.forEachNode((node) => this.suspectComponentOf(node));
  }

  /** `push` has the sign of the node's pin or whole field, and is 0 for a node without evidence. */
  setPush(node: number, push: number): void {
    this.pushedUp.set(node, Number(push > 0));
    this.pushedDown.set(node, Number(push < 0));
    this.suspectComponentOf(node);
  }

  /** Counts a coupling in (`change` 1) or out (−1). */
  countCoupling(node: number, other: number, coupling: number, change: number): void {
    if (coupling >= 0) return;
    for (const end of [node, other]) {
      this.negativeCouplings.set(end, this.negativeCouplings.ofNode(end) + change);
      this.suspectComponentOf(end);
    }
  }

  /** Takes each measured magnetisation. One smaller than `noise` has no direction. */
  noteMagnetization(node: number, magnetization: number, noise: number): void {
    const dissents = magnetization * this.signs.values[node] < -noise;
    this.dissenters.set(node, Number(dissents));
    if (dissents) this.labelsToReview.add(this.workspace.graph.components.labelOf(node));
  }

  /** Returns `hasOppositionAround`, and has the node woken if that ever changes. */
  relyOnOpposition(node: number): boolean {
    const isOpposed = this.hasOppositionAround(node);
    this.relyingOnOpposition.set(node, Number(isOpposed));
    this.relyingOnAgreement.set(node, Number(!isOpposed));
    return isOpposed;
  }

  nodeAdded(node: number): void {
    this.signs.values[node] = this.defaultSign;
  }

  nodeRemoved(node: number): void {
    for (const tally of [this.dissenters, this.relyingOnOpposition, this.relyingOnAgreement]) tally.set(node, 0);
  }

  /** Restarts the nodes whose component now takes the other branch. */
  startRound(): void {
    const { components, ids } = this.workspace.graph;
    // With no evidence and no negative coupling all components take one branch, and exact labels are not worth a pass.
    if (this.pushedUp.total + this.pushedDown.total + this.negativeCouplings.total > 0) components.refresh();
    while (this.labelsToTurn.size > 0) {
      const label = this.labelsToTurn.pop();
      if (this.componentSigns.values[label] === this.signOf(label)) continue;
      this.componentSigns.set(label, this.signOf(label));
      components.forEachMember(label, (node) => this.turn(node));
    }
    while (this.movedNodes.size > 0) {
      const node = this.movedNodes.pop();
      if (ids.isAlive(node)) this.turn(node);
    }
  }

  /**
   * Restarts the components that have settled against their branch with nothing to hold them there, and wakes the nodes
   * that relied on what no longer holds.
   */
  review(): void {
    const { workspace } = this;
    const { components } = workspace.graph;
    while (this.labelsToReview.size > 0) {
      const label = this.labelsToReview.pop();
      const opponents = this.signOf(label) > 0 ? this.pushedDown : this.pushedUp;
      const isOpposed = opponents.ofComponent(label) + this.negativeCouplings.ofComponent(label) > 0;
      const mistaken = this.hasOppositionIn(label) ? this.relyingOnAgreement : this.relyingOnOpposition;
      if (!isOpposed && this.dissenters.ofComponent(label) > 0) {
        components.forEachMember(label, this.restart);
      } else if (mistaken.ofComponent(label) > 0) {
        components.forEachMember(label, (node) => {
          if (mistaken.ofNode(node) > 0) workspace.wake(node);
          mistaken.set(node, 0);
        });
      }
    }
  }

  private get defaultSign(): number {
    return this.field < 0 ? -1 : 1;
  }

  private hasOppositionIn(label: number): boolean {
    return (
      this.negativeCouplings.ofComponent(label) > 0 ||
      this.pushesBothWays(this.pushedUp.ofComponent(label), this.pushedDown.ofComponent(label))
    );
  }

  private pushesBothWays(nodesUp: number, nodesDown: number): boolean {
    return (this.field > 0 || nodesUp > 0) && (this.field < 0 || nodesDown > 0);
  }

  private signOf(label: number): number {
    if (this.field !== 0) return this.defaultSign;
    return this.pushedDown.ofComponent(label) > this.pushedUp.ofComponent(label) ? -1 : 1;
  }

  private turn(node: number): void {
    const sign = this.signOf(this.workspace.graph.components.labelOf(node));
    if (this.signs.values[node] === sign) return;
    this.signs.set(node, sign);
    this.restart(node);
  }

  /** Has the component's direction looked at again, before the round and after it. */
  private suspect(label: number): void {
    this.labelsToTurn.add(label);
    this.labelsToReview.add(label);
  }

  private suspectComponentOf(node: number): void {
    this.suspect(this.workspace.graph.components.labelOf(node));
  }
}
