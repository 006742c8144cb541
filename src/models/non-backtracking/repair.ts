import { untilDone, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { IndexSet } from '../../graph/index-set.js';
import type { Ceiling, Prover } from './ceiling.js';
import type { Centralities } from './centralities.js';
import { forEachMember } from './members.js';
import type { Solution } from './solve.js';

/** How many tolerances the largest centrality may be off by, through residuals and through a stale norm. */
const RESIDUAL_SLACK = 20;
const NORM_SLACK = 4;
/** The ceiling on the outskirts lies below λ by half the gap, and by this share at most. */
const WIDEST_MARGIN = 0.1;
/** A repair that takes more waves of updates, or more passes over the component, is slower than a solve. */
const MOST_WAVES = 100;
const MOST_PASSES = 20;
/** A repair takes about this many waves over the gap, so a slow one shows that the gap has narrowed. */
const WAVES_AT_FULL_GAP = 8;
/** The remoteness of a node that has joined the component, and has no value yet. */
const ARRIVING = -1;

/**
 * Keeps the eigenvector of a leading component right under edits, without solving it again.
 *
 * At each node (λ² − 1 + degree) x = λ Σ x over its neighbours. A node that is too far off takes the value that this
 * gives it. λ is then the root of xᵀHx for the Bethe Hessian H, and its error is the square of the vector's.
 *
 * Small residuals mean a small error only while λ stays clear of the next eigenvalue. So the repair gives up once edits
 * may have used up part of that gap. In the outskirts, values are too small to show that a rival has grown there, so
 * the outskirts are proved to stay under a ceiling. Trees that come and go change no eigenvalue, and need neither check.
 */
export class Repair {
  eigenvalue: number;
  /** How many rounds it has repaired beyond their trees. While none, it is as exact as a solve. */
  rounds = 0;
  /** The nodes that have left or joined, less those in trees that it has dealt with. */
  private strays = 0;
  /** Σ x², Σ degree × x², and Σ x × the total of its neighbours: the coefficients of xᵀHx. */
  private square = 0;
  private degrees = 0;
  private products = 0;
  /** The largest value, and the largest total of a node's neighbours. */
  private largest = 0;
  private largestTotal = 0;
  /** A node with a smaller value is in the outskirts. They hold at most half of Σ x². */
  private floor: number;
  /** How far their published values may be out of scale. */
  private outskirtsLag = 0;
  private readonly ceiling: Ceiling;
  private gap: number;
  /** Shares of λ: how far the ceiling lies below it, how far edits could have moved it, and the residual allowed. */
  private readonly margin: number;
  private churn = 0;
  private slack = Infinity;
  /** λ when every node was last checked. */
  private checkedAt: number;
  private hasCycleEdits = false;
  private readonly waiting = new IndexSet();
  private readonly values: Column;
  private readonly totals: Column;

  constructor(
    private readonly workspace: Workspace,
    private readonly centralities: Centralities,
    private readonly label: number,
    private readonly solution: Solution,
  ) {
    const { eigenvalue, gap } = solution;
    const { degree } = workspace.graph.links;
    const { values } = (this.values = centralities.values);
    const totals = (this.totals = centralities.totals).values;
    let sum = 0;
    forEachMember(workspace, label, (node) => {
      const value = values[node];
      totals[node] = ((eigenvalue * eigenvalue - 1 + degree[node]) * value) / eigenvalue;
      sum += value;
      this.square += value * value;
      this.degrees += degree[node] * value * value;
      this.products += value * totals[node];
      this.noteSize(node);
    });
    this.eigenvalue = this.checkedAt = eigenvalue;
    this.floor = 1 / (2 * sum);
    this.gap = gap;
    this.margin = Math.min(WIDEST_MARGIN, gap / 2);
    const isExempt = (node: number): boolean => this.values.values[node] > this.floor;
    this.ceiling = { label, height: (1 - this.margin) * eigenvalue, isExempt };
  }

  nodeLeft(): void {
    this.strays++;
  }

  nodeJoined(node: number): void {
    const { values, totals, remoteness } = this.centralities;
    values.values[node] = totals.values[node] = 0;
    remoteness.values[node] = ARRIVING;
    this.strays++;
  }

  /** An edge has been added (1) or removed (−1) within the component. */
  cycleEdited(node: number, other: number, sign: number): void {
    const { values } = this.values;
    if (sign > 0) this.centralities.joinCycles(node, other);
    this.churn += (2 * values[node] * values[other]) / this.eigenvalue;
    this.hasCycleEdits = true;
    this.link(node, other, sign);
  }

  /** Values fall by the factor λ at each step into the tree on this edge. Returns whether no other node has moved. */
  treeJoined(node: number, other: number): boolean {
    const { start, degree, neighbor } = this.workspace.graph.links;
    const { values } = this.values;
    const remoteness = this.centralities.remoteness.values;
    this.link(node, other, 1);
    const edges = [remoteness[node] === ARRIVING ? [node, other] : [other, node]];
    for (const [child, parent] of edges) {
      remoteness[child] = remoteness[parent] + 1;
      this.set(child, values[parent] / this.eigenvalue);
      this.ceiling.suspects?.add(child);
      for (let slot = start[child]; slot < start[child] + degree[child]; slot++) {
        if (remoteness[neighbor[slot]] === ARRIVING) edges.push([neighbor[slot], child]);
      }
    }
    return (this.strays -= edges.length) === 0;
  }

  /** The edge held the tree that now has the label `tree`. Returns whether no other node has moved. */
  treeLeft(node: number, other: number, tree: number): boolean {
    const { components } = this.workspace.graph;
    this.link(node, other, -1);
    components.forEachMember(tree, (member) => this.set(member, 0));
    return (this.strays -= components.sizeOf(tree)) === 0;
  }

  /** Makes the repair give up, as the component has changed in a way that it cannot follow. */
  abandon(): void {
    this.strays = Infinity;
  }

  /** Returns false if the component must be solved instead. Edits may come at any pause, and need another run. */
  *run(prover: Prover): Job<boolean> {
    if ((this.hasCycleEdits || this.rounds > 0) && !(yield* this.relax(prover))) return false;
    if (this.strays > 0) return false;
    this.normalizeIfDue();
    return true;
  }

  private get isTrusted(): boolean {
    const shift = Math.abs(this.eigenvalue / this.solution.eigenvalue - 1);
    return this.strays === 0 && Math.max(this.churn, shift) < this.margin / 2;
  }

  private *relax(prover: Prover): Job<boolean> {
    const { workspace, waiting, ceiling, label } = this;
    const { components, links, ids } = workspace.graph;
    const budget = workspace.messageUpdates + (MOST_PASSES * 2 * links.edgeCount * components.sizeOf(label)) / ids.size;
    // Trees leave the proof for later, as each new leaf would cost it the degree of its hub.
    const needsProof = this.hasCycleEdits;
    const isProved = (): boolean => !needsProof || ceiling.suspects?.size === 0;
    this.hasCycleEdits = false;
    for (let waves = 0; this.isTrusted && waves < MOST_WAVES && workspace.messageUpdates < budget; waves++) {
      if (!isProved() && !(yield* prover.prove(ceiling))) return false;
      const wave = Array.from(waiting.members.subarray(0, waiting.size)).reverse();
      waiting.clear();
      yield* untilDone(() => (wave.length > 0 && this.strays === 0 ? this.update(wave.pop() as number) : 0));
      if (!this.findEigenvalue()) return false;
      this.gap = Math.min(this.gap, WAVES_AT_FULL_GAP / waves);
      if (waiting.size === 0) yield this.checkAllIfDue();
      if (waiting.size > 0 || !isProved()) continue;
      this.rounds++;
      return this.isTrusted;
    }
    return false;
  }

  /** Returns the cost. */
  private update(node: number): number {
    const { components, links } = this.workspace.graph;
    const { eigenvalue } = this;
    if (components.labelOf(node) !== this.label || !this.isOff(node)) return 1;
    const total = Math.max(0, this.totals.values[node]);
    this.set(node, (eigenvalue * total) / (eigenvalue * eigenvalue - 1 + links.degree[node]));
    return 1 + links.degree[node];
  }

  private isOff(node: number): boolean {
    const { eigenvalue } = this;
    const value = this.values.values[node];
    const weight = eigenvalue * eigenvalue - 1;
    const held = (weight + this.workspace.graph.links.degree[node]) * value;
    const residual = eigenvalue * this.totals.values[node] - held;
    return Math.abs(residual) > this.slack * weight * (value + this.floor);
  }

  private set(node: number, value: number): void {
    const { workspace, waiting } = this;
    const { start, degree, neighbor } = workspace.graph.links;
    const { values } = this.values;
    const totals = this.totals.values;
    const old = values[node];
    const change = value - old;
    values[node] = value;
    this.square += change * (value + old);
    this.degrees += change * (value + old) * degree[node];
    this.products += 2 * change * totals[node];
    this.noteSize(node);
    if (old > this.floor && value <= this.floor) this.ceiling.suspects?.add(node);
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      totals[neighbor[slot]] += change;
      if (this.isOff(neighbor[slot])) waiting.add(neighbor[slot]);
    }
    workspace.messageUpdates += degree[node];
    workspace.remeasure(node);
  }

  private link(node: number, other: number, sign: number): void {
    const { values } = this.values;
    const totals = this.totals.values;
    const { degree } = this.workspace.graph.links;
    totals[node] += sign * values[other];
    totals[other] += sign * values[node];
    this.degrees += sign * (values[node] ** 2 + values[other] ** 2);
    this.products += sign * 2 * values[node] * values[other];
    // The hub goes last, as the answer of the other end often leaves it nothing to do.
    for (const end of degree[node] < degree[other] ? [node, other] : [other, node]) {
      this.noteSize(end);
      if (this.isOff(end)) this.waiting.add(end);
      if (sign > 0) this.ceiling.suspects?.add(end);
    }
  }

  private noteSize(node: number): void {
    this.largest = Math.max(this.largest, this.values.values[node]);
    this.largestTotal = Math.max(this.largestTotal, this.totals.values[node]);
  }

  /** xᵀHx = (λ² − 1) square − λ products + degrees. Returns whether it has a root above 1. */
  private findEigenvalue(): boolean {
    const root = (this.products + this.slope) / (2 * this.square);
    if (root > 1) this.eigenvalue = root;
    return root > 1;
  }

  /** Of xᵀHx at its root. */
  private get slope(): number {
    return Math.sqrt(this.products ** 2 - 4 * this.square * (this.degrees - this.square));
  }

  /** A shift of λ adds to every residual, and so does a change of the slack. Returns the cost. */
  private checkAllIfDue(): number {
    const { workspace, eigenvalue, label } = this;
    const { tolerance } = workspace.settings;
    // Residuals are magnified by a narrow gap, by the neighbours of a hub, and by heavy trees, which flatten the slope.
    // Where all values are small, it is the error of λ that sets the limit.
    const forValues = (RESIDUAL_SLACK * tolerance * this.slope) / this.largestTotal;
    const slack = this.gap * Math.min(forValues, Math.sqrt(tolerance) / 2);
    if (Math.abs(eigenvalue / this.checkedAt - 1) < this.slack && this.slack < 2 * slack) return 1;
    this.slack = slack;
    this.checkedAt = eigenvalue;
    forEachMember(workspace, label, (node) => this.isOff(node) && this.waiting.add(node));
    return workspace.graph.components.sizeOf(label);
  }

  private normalizeIfDue(): void {
    const { workspace, floor } = this;
    const { values } = this.values;
    const totals = this.totals.values;
    const slack = NORM_SLACK * workspace.settings.tolerance;
    const scale = 1 / Math.sqrt(this.square);
    if (Math.abs(scale - 1) * this.largest <= slack) return;
    // Most nodes are in the outskirts, and small enough to sit out many changes of scale.
    this.outskirtsLag += Math.abs(scale - 1) * floor;
    const least = this.outskirtsLag > slack ? -Infinity : floor;
    if (least < 0) this.outskirtsLag = 0;
    forEachMember(workspace, this.label, (node) => {
      if (values[node] > least) workspace.remeasure(node);
      values[node] *= scale;
      totals[node] *= scale;
    });
    this.degrees /= this.square;
    this.products /= this.square;
    this.square = 1;
    this.largest *= scale;
    this.largestTotal *= scale;
    this.floor *= scale;
  }
}
