import { ABSENT, MAX_NODES, type NodeKey } from '../graph/ids.js';
import { JournaledMap } from '../graph/journal.js';
import { keepReachable } from '../graph/keep-objects.js';
import { GraphStore, type GraphListener } from '../graph/store.js';
import { MarginalTable } from './marginal-table.js';
import type { Model, ModelTypes } from './model.js';
import { loadState, saveState, type SavedState } from './saved-state.js';
import type { Settings } from './settings.js';
import { Solver } from './solver.js';
import type { Status } from './status.js';

export interface Conclusion<Types extends ModelTypes> {
  readonly summary: Types['summary'];
  readonly status: Status;
}

export interface Publication<Types extends ModelTypes> extends Conclusion<Types> {
  /** The nodes whose marginal or outgoing messages may have changed. Valid until the engine next advances. */
  readonly touched: Int32Array;
  /** The nodes whose marginal did change. */
  readonly changed: Int32Array;
  readonly removed: readonly NodeKey[];
}

/** Past this many new edges in one round, none of the messages in flight is shown. */
const MOST_NEW_EDGES_LISTED = 2 ** 14;

/** After this many edits, if they are also half of all edges, the old messages are more hindrance than help. */
const SMALLEST_HUGE_BATCH = 1000;

function pairOf(node: number, other: number): number {
  return Math.min(node, other) * (MAX_NODES + 1) + Math.max(node, other);
}

/** Follows a graph in rounds: takes edits, advances in small pieces, and publishes when asked. It has no clock. */
export class Engine<Types extends ModelTypes> implements GraphListener {
  readonly marginals: MarginalTable<Types['marginal']>;
  /** By id, so that evidence can wait for its node, and outlast it. */
  readonly evidence: Map<NodeKey, Types['evidence']>;
  /** True from an edit until the round that holds it is published complete. */
  isOpen = true;
  /** False if the last round was given up. */
  hasConverged = false;

  /** Made at the first piece of work, so that edits before a cold solve cost nothing. */
  private solver: Solver<Types> | undefined;
  private hasEdits = true;
  private edgeEdits = 0;
  private isComplete = false;
  private earlierMessageUpdates = 0;
  /** Edges added since the last publication, whose messages are placeholders. Undefined when that may be any edge. */
  private newEdges: number[] | undefined;
  private readonly stopListening: () => void;

  constructor(
    readonly graph: GraphStore,
    readonly model: Model<Types>,
    public params: Types['params'],
    readonly settings: Settings,
  ) {
    this.evidence = new JournaledMap(graph.links.journal);
    this.marginals = new MarginalTable(graph);
    this.stopListening = graph.listen(this);
  }

  get backlog(): number | undefined {
    return this.solver?.backlog;
  }

  /** The summary of a graph with no nodes. */
  emptySummary(): Types['summary'] {
    const solver = new Solver(new GraphStore(), this.model, this.params, this.settings);
    solver.takeEdits();
    while (!solver.advance());
    return solver.conclude(true).summary;
  }

  setParams(params: Types['params']): void {
    this.graph.links.journal.keepAll();
    this.params = params;
    this.open();
    if (!this.solver?.kernel.setParams(params)) return this.restart();
    this.solver.workspace.wakeAll();
    this.solver.workspace.remeasureAll();
  }

  observe(key: NodeKey, evidence: Types['evidence'] | undefined): void {
    if (evidence === undefined) this.evidence.delete(key);
    else this.evidence.set(key, evidence);
    const node = this.graph.ids.find(key);
    if (node === ABSENT) return;
    this.open();
    this.solver?.observe(node, evidence);
  }

  /** Drops the solver, so that the next round solves from cold. */
  restart(): void {
    this.graph.links.journal.keepAll();
    this.earlierMessageUpdates += this.solver?.workspace.messageUpdates ?? 0;
    this.solver?.workspace.release();
    this.solver = this.newEdges = undefined;
    this.open();
  }

  /** Does one piece of work. Returns true once the round is complete, and ready to publish. */
  advance(): boolean {
    return (this.isComplete = this.currentSolver().advance());
  }

  /** Like `advance`, but returns true as soon as the state in mid-round is ready to publish. */
  advanceMeasuring(): boolean {
    return this.currentSolver().advanceMeasuring();
  }

  /** Call right after `advance` or `advanceMeasuring` has returned true. */
  publish(): Publication<Types> {
    const { kernel, ledger } = this.currentSolver();
    const { summary, status } = this.conclude();
    ledger.measured.sortIfCrowded();
    const touched = ledger.measured.members.subarray(0, ledger.measured.size);
    const { changed, removed } = this.marginals.commit(ledger, kernel.marginalWidth, kernel.decodeMarginal);
    ledger.measured.clear();
    this.isOpen = !this.isComplete;
    this.hasConverged = status.state !== 'unconverged';
    this.newEdges = [];
    return { summary, status, touched, changed, removed };
  }

  /** Completes the open round, and publishes nothing. It is for a trial, or for an engine that nobody watches. */
  finish(): { solver: Solver<Types>; conclusion?: Conclusion<Types> } {
    if (!this.isOpen) return { solver: this.currentSolver() };
    while (!this.advance());
    this.isOpen = false;
    return { solver: this.currentSolver(), conclusion: this.conclude() };
  }

  /** False in the midst of dense sweeps, and for a kernel that does not report its writes. */
  get canAttempt(): boolean {
    const { solver } = this;
    return solver?.kernel.updater.renew !== undefined && solver.scheduler.hasWholeResiduals;
  }

  /** Runs `work`, which may edit the graph and advance this engine, and then undoes it. Nobody else hears of it. */
  attempt<Result>(work: () => Result): Result {
    const { journal } = this.graph.links;
    const { kernel, workspace } = this.solver as Solver<Types>;
    return journal.attempt(() => {
      // A kernel may be a plain object, which the search would take as constant.
      keepReachable(journal, [this, kernel]);
      this.graph.tellOnly(this, workspace.moveListeners);
      // This drops any job in flight, as an edit would. A generator cannot be put back.
      this.hasEdits ||= this.isOpen;
      return work();
    });
  }

  /** Messages are not kept twice, so in mid-round this is the value in flight. */
  message(from: NodeKey, to: NodeKey): Types['message'] | undefined {
    if (this.solver?.kernel.messageBetween) return this.solver.kernel.messageBetween(from, to);
    const sender = this.graph.ids.find(from);
    const receiver = this.graph.ids.find(to);
    if (this.solver === undefined || this.newEdges === undefined || sender === ABSENT || receiver === ABSENT) {
      return undefined;
    }
    const slot = this.solver.kernel.links.find(receiver, sender);
    if (slot === ABSENT || this.newEdges.includes(pairOf(sender, receiver))) return undefined;
    return this.solver.kernel.decodeMessage(slot);
  }

  /** The solver's state with every edit taken in, or undefined before the cold solve has begun. */
  save(): SavedState | undefined {
    if (this.solver === undefined) return undefined;
    while (!this.advanceMeasuring());
    return saveState(this.solver);
  }

  /** Takes a saved state in place of the cold solve, on a graph built in the saved order, if it fits. */
  load(state: SavedState, wasSettled: boolean): void {
    const solver = (this.solver = this.startCold());
    solver.kernel.restore?.(state.kernelValues);
    if (solver.kernel.isOutgrown) return this.restart();
    this.currentSolver();
    while (solver.kernel.prepare?.() && !solver.kernel.isOutgrown);
    if (solver.kernel.isOutgrown || !loadState(solver, state)) return this.restart();
    // The messages that a failing rule has left behind look like any others.
    if (!wasSettled && this.model.isUserDefined) solver.workspace.wakeAll();
  }

  release(): void {
    this.restart();
    this.stopListening();
    this.marginals.release();
  }

  nodeAdded(node: number): void {
    this.open();
    this.solver?.nodeAdded(node);
    const evidence = this.evidenceOf(node);
    if (evidence !== undefined) this.solver?.observe(node, evidence);
  }

  nodeRemoved(node: number): void {
    this.open();
    if (this.evidenceOf(node) !== undefined) this.solver?.kernel.observe?.(node, undefined);
    this.solver?.nodeRemoved(node);
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.solver?.edgeAdded(node, other, slot);
    if (this.newEdges?.length === MOST_NEW_EDGES_LISTED) this.newEdges = undefined;
    this.newEdges?.push(pairOf(node, other));
    this.edgeEdited();
  }

  edgeChanging(slot: number): void {
    this.solver?.edgeChanging(slot);
  }

  edgeRemoved(node: number, other: number, weight: number): void {
    this.solver?.edgeRemoved(node, other, weight);
    this.edgeEdited();
  }

  weightChanged(node: number, other: number, slot: number, oldWeight: number): void {
    if (this.solver?.weightChanged(node, other, slot, oldWeight)) this.edgeEdited();
  }

  contentsChanged(change: unknown): void {
    this.open();
    this.solver?.kernel.contentsChanged?.(change);
  }

  private conclude(): Conclusion<Types> {
    const solver = this.currentSolver();
    const { summary, status } = solver.conclude(this.isComplete);
    const messageUpdates = this.earlierMessageUpdates + solver.workspace.messageUpdates;
    return { summary, status: { ...status, messageUpdates } };
  }

  private edgeEdited(): void {
    this.open();
    const isHugeBatch = ++this.edgeEdits > SMALLEST_HUGE_BATCH && this.edgeEdits > this.graph.links.edgeCount / 2;
    if (isHugeBatch && this.solver?.kernel.isMemoryless) this.restart();
  }

  private evidenceOf(node: number): Types['evidence'] | undefined {
    return this.evidence.size > 0 ? this.evidence.get(this.graph.ids.keyOf(node)) : undefined;
  }

  private open(): void {
    this.isOpen = this.hasEdits = true;
    this.isComplete = false;
  }

  private currentSolver(): Solver<Types> {
    const kernel = this.solver?.kernel;
    if (kernel?.isOutgrown || (this.hasEdits && kernel?.isSpoilt)) this.restart();
    this.solver ??= this.startCold();
    if (this.hasEdits) this.solver.takeEdits();
    this.hasEdits = false;
    this.edgeEdits = 0;
    return this.solver;
  }

  private startCold(): Solver<Types> {
    const solver = new Solver(this.graph, this.model, this.params, this.settings);
    solver.workspace.remeasureAll();
    for (const [key, evidence] of this.evidence) {
      const node = this.graph.ids.find(key);
      if (node !== ABSENT) solver.kernel.observe?.(node, evidence);
    }
    return solver;
  }
}
