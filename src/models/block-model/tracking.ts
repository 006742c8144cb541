import { PIECE, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { JobRunner } from '../common/job-runner.js';
import { Random } from '../common/random.js';
import { Blocks } from './blocks.js';
import { orderByEvidence, orderByOverlap, swapRule } from './labels.js';
import { givenGroups, type BlockModelParams, type GroupEvidence } from './params.js';
import { Propagation } from './propagation.js';
import { Attempt } from './search/attempt.js';
import { learningSlack } from './search/learning.js';
import { Problem } from './search/problem.js';
import { Search } from './search/search.js';

/** A frozen field may be off by this many tolerances in a typical node's log-odds, and so a quarter as many in a marginal. */
const FIELD_SLACK = 100;
const LARGEST_FIELD_SLACK = 0.03;
/** The share of the graph that must change before a new search: less while no groups are found. */
const CHURN_TO_SEARCH = 0.1;
const CHURN_TO_SEARCH_IF_BLANK = 0.03;
/** The names are checked against the known labels each time that this share of them has changed. */
const NEW_EVIDENCE_TO_RENAME = 1 / 16;

/**
 * Keeps the live beliefs on a good solution, which following edits alone would not do: a warm start stays at the
 * trivial fixed point, or in a poor one, and learned parameters go stale.
 *
 * So after a small share of the graph has changed the parameters are fitted again, and after a larger share the
 * problem is solved afresh. Both cost a constant amount for each edit on average. They work on a copy of the graph,
 * and their result is taken over under the present group names.
 */
export abstract class Tracking {
  readonly links: Adjacency;
  protected state: Propagation;
  protected readonly evidence = new Map<number, GroupEvidence>();
  protected readonly random: Random;
  /** The share of the graph that has changed since each kind of work last began. */
  private churnSinceFit = 0;
  private churnSinceSearch = Infinity;
  protected evidenceChanges = 0;
  protected isBlank = true;
  /** Whether the last search found no groups; undefined until its result has settled. */
  private searchFoundNothing: boolean | undefined;

  private awaitsSavedBeliefs = false;
  private readonly job = new JobRunner();
  private isEditedSinceCopy = false;
  private spentInTurn = 0;

  constructor(
    protected readonly workspace: Workspace,
    protected params: BlockModelParams,
  ) {
    this.links = workspace.graph.links;
    this.random = new Random(workspace.settings.seed);
    this.state = this.newState(Blocks.given(params, givenGroups(params) ?? 1));
  }

  get messages(): Column {
    return this.state.messages;
  }

  get savedNodeColumns(): readonly Column[] {
    return [this.state.shares];
  }

  startRound(): void {
    this.isEditedSinceCopy = true;
    if (!this.awaitsSavedBeliefs) this.startWhatIsDue();
    this.awaitsSavedBeliefs = false;
  }

  /** The engine waits for a job, which would replace its messages anyway. Once more edits come in, the two take turns. */
  prepare(): number {
    if (!this.job.isBusy) return 0;
    if (this.isEditedSinceCopy && this.spentInTurn >= PIECE) return (this.spentInTurn = 0);
    const cost = this.job.step();
    this.spentInTurn += cost;
    return cost;
  }

  save(): Float64Array {
    const { groups, blocks, field } = this.state;
    const churn = [this.churnSinceFit, this.job.isBusy ? 1 : this.churnSinceSearch].map((share) => Math.min(share, 1));
    const flags = [this.isBlank, this.searchFoundNothing ?? false].map(Number);
    const lists = [blocks.priors, field.totals, field.applied, blocks.omega].flatMap((list) => [...list]);
    // The last number is there only if the field is live.
    const excursion = field.isLive ? [field.excursion] : [];
    return Float64Array.of(groups, ...churn, ...flags, this.random.draws, ...lists, ...excursion);
  }

  restore(saved: Float64Array): void {
    const [groups, churnSinceFit, churnSinceSearch, isBlank, searchFoundNothing, draws, ...lists] = saved;
    const [priors, totals, applied] = [0, 1, 2].map(() => Float64Array.from(lists.splice(0, groups)));
    this.useBlocks(new Blocks(Float64Array.from(lists.splice(0, groups * groups)), priors));
    const { field, blocks } = this.state;
    field.totals.set(totals);
    field.refresh(blocks);
    field.applied.set(applied);
    field.freeze(this.fieldSlack());
    field.isLive = lists.length > 0;
    field.excursion = lists[0] ?? 0;
    this.churnSinceFit = churnSinceFit;
    this.churnSinceSearch = churnSinceSearch;
    this.evidenceChanges = 0;
    this.isBlank = isBlank === 1;
    this.searchFoundNothing = searchFoundNothing === 1;
    this.random.draws = draws;
    this.awaitsSavedBeliefs = true;
  }

  protected get isLearning(): boolean {
    return this.params.omega === undefined;
  }

  protected get isSearching(): boolean {
    return this.job.isBusy;
  }

  protected noteChange(share: number): void {
    this.churnSinceFit += share;
    this.churnSinceSearch += share;
  }

  /** Call when the messages have settled. */
  protected noteSettled(isBlank: boolean): void {
    this.state.field.freeze(this.fieldSlack());
    this.isBlank = isBlank;
    if (this.job.isBusy) return;
    this.searchFoundNothing ??= isBlank;
    // The groups may only have faded from a solution that no longer fits.
    if (isBlank && !this.searchFoundNothing) this.churnSinceSearch = Infinity;
    this.startWhatIsDue();
  }

  protected dropJob(): void {
    if (this.job.isBusy) this.churnSinceSearch = Infinity;
    this.job.drop();
  }

  /** Takes parameters for any number of groups. If that number changes, so does the storage, and beliefs are lost. */
  protected useBlocks(blocks: Blocks): void {
    const old = this.state;
    if (blocks.groups === old.groups) return old.setBlocks(blocks);
    this.workspace.free(old.messages);
    this.workspace.free(old.shares);
    this.state = this.newState(blocks);
  }

  private fieldSlack(): number {
    const { settings, graph } = this.workspace;
    const logOdds = Math.max(FIELD_SLACK * settings.tolerance, this.isLearning ? learningSlack(settings.tolerance) : 0);
    const meanDegree = (2 * this.links.edgeCount) / Math.max(1, graph.ids.size);
    return Math.min(logOdds, LARGEST_FIELD_SLACK) / (this.params.degreeCorrected ? Math.max(1, meanDegree) : 1);
  }

  private newState(blocks: Blocks): Propagation {
    const { workspace, links, evidence } = this;
    const messages = workspace.slotColumn(blocks.groups);
    const shares = workspace.nodeColumn(Float64Array, blocks.groups);
    messages.values.fill(1 / blocks.groups);
    const storage = { links, evidence, messages, shares, pending: workspace.pending };
    return new Propagation(storage, blocks, this.params.degreeCorrected);
  }

  private startWhatIsDue(): void {
    if (this.job.isBusy) return;
    this.renameByEvidence();
    const mustSearch = this.churnSinceSearch >= (this.isBlank ? CHURN_TO_SEARCH_IF_BLANK : CHURN_TO_SEARCH);
    const mustRefit = this.isLearning && this.churnSinceFit >= learningSlack(this.workspace.settings.tolerance);
    if (!mustSearch && !mustRefit) return;

    const problem = new Problem(this.workspace, this.params, this.evidence, this.random);
    const isCold = this.state.field.totals.every((total) => total === 0);
    const present = isCold ? undefined : Attempt.continuing(problem, this.state);
    this.isEditedSinceCopy = false;
    this.churnSinceFit = 0;
    if (present !== undefined && !mustSearch) {
      this.job.start(this.takeOver(present.refit(), present));
    } else {
      this.job.start(this.takeOver(new Search(problem).run(present), present));
      this.churnSinceSearch = 0;
      this.searchFoundNothing = undefined;
    }
  }

  /** Names are arbitrary until some labels are known, and then whole groups take the names that those call for. */
  private renameByEvidence(): void {
    if (this.evidenceChanges <= NEW_EVIDENCE_TO_RENAME * this.evidence.size) return;
    this.evidenceChanges = 0;
    const { state } = this;
    if (state.reorder(orderByEvidence(state, swapRule(this.params, state.blocks)))) this.workspace.wakeAll();
  }

  private *takeOver(job: Job<Attempt | undefined>, present: Attempt | undefined): Job {
    const attempt = yield* job;
    if (attempt === undefined) return;
    // Its sweeps cost a fraction of the engine's, but after an edit its messages are not taken over.
    yield* attempt.polish(() => !this.isEditedSinceCopy);
    const found = attempt.state;
    if (attempt !== present) found.reorder(orderByOverlap(found, this.state, swapRule(this.params, found.blocks)));
    this.useBlocks(found.blocks);
    if (attempt !== present || !this.isEditedSinceCopy) this.copyBeliefs(found);
    this.workspace.wakeAll();
    this.workspace.remeasureAll();
  }

  private copyBeliefs(found: Propagation): void {
    const { state, links, workspace } = this;
    state.shares.values.set(found.shares.values);
    if (this.isEditedSinceCopy) {
      // Slots have moved and nodes may have gone, so the marginals must stand in for the messages.
      for (let node = 0; node < links.nodeLimit; node++) {
        if (!workspace.graph.ids.isAlive(node)) state.shares.fillRow(node, 0);
      }
      workspace.forEachNode((node) => state.startMessagesInto(node));
    } else {
      state.messages.values.set(found.messages.values);
    }
    state.recount();
  }
}
