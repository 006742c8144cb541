import type { Kernel, Sweeper, Sweeps } from '../../engine/kernel.js';
import type { Status } from '../../engine/status.js';
import { ActiveSweeps, isWorthSweeping, type ActiveRule } from '../common/active-sweeps.js';
import { decodeVector } from '../common/decoders.js';
import { JobRunner } from '../common/job-runner.js';
import { sum } from '../common/vectors.js';
import { Blocks, relativeDistance } from './blocks.js';
import { isContradictory } from './contradiction.js';
import { LinearResponse } from './linear-response.js';
import {
  givenGroups,
  likelihoodOf,
  MOST_GROUPS_CHOSEN,
  type BlockModelParams,
  type BlockModelTypes,
} from './params.js';
import { Propagation } from './propagation.js';
import { isAboveThreshold } from './threshold.js';
import { Tracking } from './tracking.js';

/** How much noise the messages of a new edge get, where its component has at most the second share of the nodes. */
const NOISE = 0.2;
const SMALL_COMPONENT = 0.25;
/** The share of nodes that must be active for a linear response to repay its cost. */
const ACTIVE_TO_RESPOND = 0.5;
const SWEEPS_BETWEEN_RESPONSES = 2;

/** The places in a node's row, counted from its end, since the marginal before them varies in length. */
const LOG_LIKELIHOOD = -1;
const CONTRAST = -2;
const SUSPECTS = -3;
const PATHS = -4;
const EXTRAS = 4;

/** The block model as the engine sees it. `Propagation` has the equations, and `Tracking` decides when to search. */
export class BlockModelKernel extends Tracking implements Kernel<BlockModelTypes>, Sweeper, ActiveRule {
  readonly updater = this;
  readonly sweeper = this;
  readonly rowWidth = (givenGroups(this.params) ?? MOST_GROUPS_CHOSEN) + EXTRAS;
  readonly mayOscillate = true;
  readonly decodeMarginal = decodeVector;

  private readonly measurement = { logLikelihood: 0, suspectEdges: 0 };
  /** Undefined until it is asked for in a round. */
  private isContradictory: boolean | undefined;
  private readonly response = new JobRunner();
  /** Both count from when the messages last settled. */
  private sweeps = 0;
  private sweepsToNextResponse = 0;

  get marginalWidth(): number {
    return this.state.groups;
  }

  update(node: number): void {
    this.state.update(node);
  }

  startSweeps(): Sweeps | undefined {
    return isWorthSweeping(this.workspace) ? new ActiveSweeps(this.workspace, this, this.state.groups) : undefined;
  }

  sendActive(first: number, end: number): number {
    const { state } = this;
    const { degree } = this.links;
    const { tolerance } = this.workspace.settings;
    const pending = this.workspace.pending.values;
    let sent = 0;
    for (let node = first; node < end; node++) {
      if (pending[node] <= tolerance) continue;
      pending[node] = 0;
      state.update(node);
      sent += degree[node];
    }
    return sent;
  }

  measure(node: number, row: Float64Array): void {
    const { state, measurement, rowWidth } = this;
    const degree = this.links.degree[node];
    state.measure(node, measurement);
    for (let r = 0; r < rowWidth - EXTRAS; r++) row[r] = r < state.groups ? state.marginal[r] : 0;
    row[rowWidth + LOG_LIKELIHOOD] = measurement.logLikelihood;
    row[rowWidth + CONTRAST] = state.contrastOf(node);
    row[rowWidth + SUSPECTS] = measurement.suspectEdges + Number(this.defiesPriors(node));
    row[rowWidth + PATHS] = degree * (degree - 1);
  }

  measureApart(node: number, rows: readonly Float64Array[]): void {
    this.state.predictApart(node, rows);
  }

  summarize(totals: Float64Array): BlockModelTypes['summary'] {
    const { state, rowWidth } = this;
    const { edgeCount } = this.links;
    const branching = totals[rowWidth + PATHS] / Math.max(1, 2 * edgeCount);
    return {
      groups: state.groups,
      omega: this.params.omega ?? state.blocks.rows(),
      priors: Array.from(state.blocks.priors),
      freeEnergy: 0 - (totals[rowWidth + LOG_LIKELIHOOD] + state.field.logLikelihood(edgeCount)),
      // Known labels set nodes apart on either side of the threshold.
      detectable:
        !state.isBlank(totals[rowWidth + CONTRAST]) && (this.evidence.size === 0 || isAboveThreshold(state, branching)),
    };
  }

  report(totals: Float64Array): Partial<Status> {
    if (totals[this.rowWidth + SUSPECTS] === 0 || this.evidence.size === 0) return {};
    this.isContradictory ??= isContradictory(this.state);
    return this.isContradictory ? { state: 'contradiction' } : {};
  }

  decodeMessage(slot: number): readonly number[] {
    return decodeVector(this.messages.values, slot * this.state.groups, this.state.groups);
  }

  setParams(params: BlockModelParams): boolean {
    const { groups, blocks } = this.state;
    const wanted = givenGroups(params);
    const keepsGroups = wanted === undefined ? givenGroups(this.params) === undefined : wanted === groups;
    if (!keepsGroups) return false;
    this.dropJob();
    const given = Blocks.given(params, groups);
    const changed = params.omega ? given : new Blocks(blocks.omega, params.priors ? given.priors : blocks.priors);
    const change = relativeDistance(blocks.omega, changed.omega) + relativeDistance(blocks.priors, changed.priors);
    const isRetuned = params.omega && !this.isLearning && params.degreeCorrected === this.params.degreeCorrected;
    // While no groups are found, any change may be the one that makes the trivial fixed point unstable.
    this.noteChange(isRetuned && !this.isBlank ? change : Infinity);
    this.params = params;
    if (params.degreeCorrected !== this.state.isDegreeCorrected) this.changeMasses();
    this.useBlocks(changed);
    return true;
  }

  observe(node: number, evidence: BlockModelTypes['evidence'] | undefined): void {
    if (evidence === undefined) this.evidence.delete(node);
    else this.evidence.set(node, evidence);
    this.evidenceChanges++;
    const needsNewGroup = typeof evidence === 'number' && evidence >= this.state.groups;
    this.noteEdit(needsNewGroup ? Infinity : 1 + this.links.degree[node]);
  }

  nodeAdded(): void {
    this.noteChange(1 / this.workspace.graph.ids.size);
  }

  nodeRemoved(node: number): void {
    this.state.uncount(node);
    this.noteChange(1 / this.workspace.graph.ids.size);
  }

  edgeAdded(node: number, _other: number, slot: number): void {
    const { components, ids } = this.workspace.graph;
    // A small component can grow groups of its own long before the graph has changed enough for a search.
    const isSmall = components.sizeOf(components.labelOf(node)) <= SMALL_COMPONENT * ids.size;
    for (const end of [slot, this.links.reverse[slot]]) {
      this.state.startMessage(end);
      if (isSmall) this.addNoise(end);
    }
    this.noteEdit(1);
  }

  edgeRemoved(): void {
    this.noteEdit(1);
  }

  override startRound(): void {
    this.isContradictory = undefined;
    this.response.drop();
    super.startRound();
  }

  override prepare(): number {
    return this.response.step() || super.prepare();
  }

  afterSweep(): void {
    this.announceField();
    if (++this.sweeps < this.sweepsToNextResponse || !this.isResponseWorthwhile) return;
    // A try that fails, or that an edit cuts short, costs a few sweeps. So tries come ever more seldom.
    this.sweepsToNextResponse = 2 * this.sweeps + SWEEPS_BETWEEN_RESPONSES;
    this.response.start(new LinearResponse(this.workspace, this.state).run());
  }

  review(totals: Float64Array): void {
    const { workspace, state } = this;
    if (this.announceField()) workspace.frontier.startSweeping();
    if (!workspace.frontier.isEmpty) return;
    this.sweeps = this.sweepsToNextResponse = 0;
    this.noteSettled(state.isBlank(totals[this.rowWidth + CONTRAST]));
  }

  /** A search that is under way may replace the messages and the parameters. */
  private get isResponseWorthwhile(): boolean {
    const { state, workspace } = this;
    if (state.groups !== 2 || !state.field.isLive || this.isSearching) return false;
    return isWorthSweeping(workspace) && workspace.frontier.hasMoreActiveThan(this.links.nodeLimit * ACTIVE_TO_RESPOND);
  }

  /** `edges` is how many edges the edit bears on. */
  private noteEdit(edges: number): void {
    // What impossible evidence has forced on the messages can outlast it.
    this.noteChange(
      this.isContradictory && this.evidenceChanges > 0 ? Infinity : edges / Math.max(1, this.links.edgeCount),
    );
  }

  /** Tells each node how far a live field may have moved it: not far, if it is sure. Returns whether any is active. */
  private announceField(): boolean {
    const { groups, field, blocks } = this.state;
    field.refresh(blocks);
    const excursion = field.isLive ? field.takeExcursion() : 0;
    if (excursion === 0) return false;
    const { tolerance } = this.workspace.settings;
    const pending = this.workspace.pending.values;
    const shares = this.state.shares.values;
    let isAnyActive = false;
    for (let node = 0; node < this.links.nodeLimit; node++) {
      let mass = 0;
      let largest = 0;
      for (let at = node * groups, end = at + groups; at < end; at++) {
        mass += shares[at];
        largest = Math.max(largest, shares[at]);
      }
      pending[node] += excursion * (mass - largest);
      if (pending[node] > tolerance) isAnyActive = true;
    }
    return isAnyActive;
  }

  private addNoise(slot: number): void {
    const { groups } = this.state;
    const message = this.messages.values.subarray(slot * groups, (slot + 1) * groups);
    for (let r = 0; r < groups; r++) message[r] *= 1 + NOISE * this.random.next();
    const total = sum(message);
    for (let r = 0; r < groups; r++) message[r] /= total;
  }

  private defiesPriors(node: number): boolean {
    const known = this.state.evidenceOf(node);
    return known !== undefined && this.state.blocks.priors.every((prior, r) => prior * likelihoodOf(known, r) === 0);
  }

  /** Switches degree correction on or off, and keeps the beliefs. */
  private changeMasses(): void {
    const state = (this.state = new Propagation(this.state, this.state.blocks, this.params.degreeCorrected));
    const { groups, shares } = state;
    this.workspace.forEachNode((node) => {
      const scale = state.massOf(node) / (state.countedMassOf(node) || 1);
      for (let r = 0; r < groups; r++) shares.values[node * groups + r] *= scale;
    });
    state.recount();
  }
}
