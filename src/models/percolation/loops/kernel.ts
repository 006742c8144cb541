import type { Job } from '../../../engine/job.js';
import type { Kernel } from '../../../engine/kernel.js';
import { AboveTrivial, type Ignitable } from '../../../engine/policies/above-trivial.js';
import { STIFF, type Relays } from '../../../engine/policies/rings.js';
import type { Workspace } from '../../../engine/workspace.js';
import type { Column } from '../../../graph/column.js';
import { loopEdgeCount, loopNodeCount } from '../../../graph/neighborhoods/neighborhood.js';
import { withRoom } from '../../../graph/typed-arrays.js';
import { decodeNumber } from '../../common/decoders.js';
import { LoopKernel } from '../../common/loop-kernel.js';
import { either } from '../either.js';
import { LargestMask } from '../largest-mask.js';
import { occupationProbability, type PercolationParams, type PercolationTypes } from '../params.js';
import { summarizePercolation, withoutGhost } from '../readout.js';
import type { Plan } from './plan.js';
import { Planner } from './planner.js';
import { Sums } from './sums.js';

/**
 * Percolation over neighbourhoods: μ(i←j) is the mean, over the occupied edges of the cavity, of Π μ(j←k) over the
 * members k that j reaches. Branches are independent, so the mean is a product with a factor for each.
 * As in the plain kernel, a message is u = 1 − μ.
 */
export class LoopPercolationKernel extends LoopKernel implements Kernel<PercolationTypes>, Ignitable, Relays {
  readonly updater = this;
  readonly marginalWidth = 1;
  readonly rowWidth = 1;
  readonly mayOscillate = false;
  readonly decodeMarginal = decodeNumber;
  readonly savedNodeColumns: readonly Column[];
  readonly policy: AboveTrivial;
  hasStiffEdges = false;

  private readonly mask: LargestMask;
  private readonly planner: Planner;
  private readonly sums = new Sums();
  /** By node; a node with no cycles needs none. */
  private readonly plans: (Plan | undefined)[] = [];
  /** By slot: the probability that the receiver reaches the sender, which bounds the effect of the message. */
  private readonly reach: Column;
  /** By node, as of its last update. Plans cannot be evaluated between an edit and `prepare`. */
  private readonly levels: Column;
  private isCold = true;

  // By branch of the node at hand: the probability of reaching the giant cluster through it, those before, those after.
  private through = new Float64Array(16);
  private throughEarlier = new Float64Array(16);
  private throughLater = new Float64Array(16);

  constructor(
    workspace: Workspace,
    private params: PercolationParams,
  ) {
    super(workspace, 1, { weighted: params.weighted });
    this.mask = new LargestMask(workspace);
    this.policy = new AboveTrivial(workspace, this, { relays: this });
    this.planner = new Planner(workspace, this.neighborhoods);
    this.reach = this.links.slotColumn();
    this.levels = this.links.nodeColumn(Float64Array);
    this.savedNodeColumns = [this.levels];
  }

  update(node: number): void {
    const { nodes } = this.neighborhoods.of(node);
    const slots = this.neighborhoods.slotsOf(node);
    this.levels.values[node] = this.sumAround(node, slots);
    const { policy } = this;
    const { reverse } = this.links;
    const messages = this.messages.values;
    const reach = this.reach.values;
    const pending = this.workspace.pending.values;
    for (let local = 1; local < nodes.length; local++) {
      const message = this.messageTo(node, local);
      const outgoing = reverse[slots[local]];
      const change = message - messages[outgoing];
      messages[outgoing] = message;
      // A loop of messages may grow one way round while it fades the other way, so each is judged by its own level.
      const isFaintRise = change > 0 && message < policy.dormantLevel && reach[outgoing] > 0;
      pending[nodes[local]] += isFaintRise ? policy.weigh(change, message) : Math.abs(change) * reach[outgoing];
    }
    policy.hasSent(node);
  }

  lossAt(slot: number): number {
    return 1 - this.reach.values[slot];
  }

  pullAt(slot: number): number {
    return this.reach.values[slot] * this.messages.values[slot];
  }

  relay(slot: number): number {
    const sender = this.links.neighbor[slot];
    const slots = this.neighborhoods.slotsOf(sender);
    this.sumAround(sender, slots);
    return this.messageTo(sender, slots.indexOf(this.links.reverse[slot], 1));
  }

  rangeAt(): [number, number] {
    return [1, 0];
  }

  measure(node: number, row: Float64Array): void {
    const isCounted = this.params.components === 'all' || this.mask.has(node);
    row[0] = isCounted ? withoutGhost(this.workspace, this.sumBranches(node, this.neighborhoods.slotsOf(node))) : 0;
  }

  summarize(totals: Float64Array): PercolationTypes['summary'] {
    return summarizePercolation(this.workspace, totals);
  }

  decodeMessage(slot: number): number {
    return withoutGhost(this.workspace, this.messages.values[slot]);
  }

  setParams(params: PercolationParams): boolean {
    if (params.weighted !== this.params.weighted) return false;
    if (params.p > this.params.p) this.policy.strengthen();
    if (params.p !== this.params.p) this.recompileAll();
    this.params = params;
    return true;
  }

  levelOf(node: number): number {
    return this.levels.values[node];
  }

  saturate(node: number): void {
    const first = this.links.start[node];
    this.messages.values.fill(1, first, first + this.links.degree[node]);
  }

  override nodeAdded(node: number): void {
    super.nodeAdded(node);
    this.levels.values[node] = 0;
  }

  override nodeRemoved(node: number): void {
    super.nodeRemoved(node);
    this.plans[node] = undefined;
  }

  startRound(): void {
    this.mask.refresh();
  }

  override prepare(): number {
    const cost = super.prepare();
    this.isCold &&= cost > 0;
    return cost;
  }

  protected startMessage(slot: number): void {
    this.messages.values[slot] = Number(this.isCold);
  }

  protected *compile(node: number): Job {
    const { p } = this.params;
    const neighborhood = this.neighborhoods.of(node);
    const plan = neighborhood.loopBranches > 0 ? yield* this.planner.plan(node, p) : undefined;
    // Filling in order keeps the array dense.
    while (this.plans.length <= node) this.plans.push(undefined);
    this.plans[node] = plan;

    const slots = this.neighborhoods.slotsOf(node);
    const reach = this.reach.values;
    let local = 1;
    for (; local < loopNodeCount(neighborhood); local++) reach[slots[local]] = this.planner.reach[local];
    for (let edge = loopEdgeCount(neighborhood); edge < neighborhood.to.length; edge++) {
      reach[slots[local++]] = occupationProbability(p, neighborhood.weights?.[edge] ?? 1);
    }
    for (let member = 1; member < local; member++) this.hasStiffEdges ||= this.lossAt(slots[member]) < STIFF;
  }

  /** Like `sumBranches`, and fills `throughLater` too. */
  private sumAround(node: number, slots: Int32Array): number {
    const level = this.sumBranches(node, slots);
    let later = this.policy.ghost;
    for (let branch = this.neighborhoods.of(node).nodeStart.length - 2; branch >= 0; branch--) {
      this.throughLater[branch] = later;
      later = either(this.through[branch], later);
    }
    return level;
  }

  /** Call after `sumAround`. */
  private messageTo(node: number, local: number): number {
    const plan = this.plans[node];
    if (plan !== undefined) return this.sumCavity(plan, local);
    return either(this.throughLater[local - 1], this.throughEarlier[local - 1]);
  }

  /** Fills `through` and `throughEarlier`, and returns the node's probability of being in the giant cluster. */
  private sumBranches(node: number, slots: Int32Array): number {
    const neighborhood = this.neighborhoods.of(node);
    const { nodeStart, loopBranches } = neighborhood;
    if (nodeStart.length > this.through.length) {
      this.through = withRoom(this.through, nodeStart.length);
      this.throughEarlier = withRoom(this.throughEarlier, nodeStart.length);
      this.throughLater = withRoom(this.throughLater, nodeStart.length);
    }
    const { through, throughEarlier, sums } = this;
    const messages = this.messages.values;
    const reach = this.reach.values;
    const plan = this.plans[node];
    if (plan !== undefined) sums.load(neighborhood, slots, messages);
    let level = 0;
    for (let branch = 0; branch < nodeStart.length - 1; branch++) {
      const slot = slots[nodeStart[branch]];
      through[branch] =
        plan !== undefined && branch < loopBranches ? sums.evaluate(plan, branch) : reach[slot] * messages[slot];
      throughEarlier[branch] = level;
      level = either(through[branch], level);
    }
    return level;
  }

  /** Only the branches that the cavity cuts are summed anew. Mostly that is the receiver's own alone. */
  private sumCavity(plan: Plan, receiver: number): number {
    const first = plan.firstSum[receiver];
    const last = plan.firstSum[receiver + 1] - 1;
    let message = either(this.throughLater[plan.branch[last]], this.throughEarlier[plan.branch[first]]);
    for (let sum = first, branch = plan.branch[first]; sum <= last; branch++) {
      message = either(branch === plan.branch[sum] ? this.sums.evaluate(plan, sum++) : this.through[branch], message);
    }
    return message;
  }
}
