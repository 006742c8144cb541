import { Propagator } from '../../engine/equations/propagator.js';
import { TotalTree } from '../../engine/equations/total-tree.js';
import type { Kernel, MarginalDecoder, Sweeper, Updater } from '../../engine/kernel.js';
import { AboveTrivial, type Ignitable } from '../../engine/policies/above-trivial.js';
import { Monotone } from '../../engine/policies/monotone.js';
import type { Policy } from '../../engine/policies/policy.js';
import type { Status } from '../../engine/status.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { messageOf } from '../../graph/checks.js';
import type { Column } from '../../graph/column.js';
import type { AnyDefinition, CustomTypes, RuleValue } from './definition.js';
import { CustomEquations, isSameWorth, type Worth } from './equations.js';
import { distance, isScalar, layoutOf } from './shape.js';
import { ScalarShortcut } from './shortcut.js';

/** A user's arithmetic may well subtract from 1, which would round a fainter ghost away. */
const FAINTEST_GHOST = 1e-12;

type Params = CustomTypes['params'];

/**
 * Keeps a user's rule in step with the graph. Unless it is monotone, a node whose neighbours combine to almost nothing
 * counts as dormant, so a rule escapes the trivial fixed point without having to know of it.
 */
export class CustomKernel implements Kernel<CustomTypes>, Updater, Ignitable {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly updater = this;
  readonly policy: Policy;
  readonly marginalWidth: number;
  readonly rowWidth: number;
  readonly mayOscillate: boolean;
  readonly decodeMarginal: MarginalDecoder<RuleValue>;
  isOutgrown = false;

  private readonly equations: CustomEquations;
  /** A field, so that a trial finds it and puts it back. */
  private readonly shortcut: ScalarShortcut | undefined;
  private readonly propagator: Propagator<Worth>;
  private summaryFailure: string | undefined;
  private hasRetried = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly definition: AnyDefinition,
    params: Params,
  ) {
    this.links = workspace.graph.links;
    const equations = (this.equations = new CustomEquations(workspace, definition, params));
    this.messages = equations.messages;
    this.marginalWidth = this.rowWidth = equations.layout.marginal.width;
    this.decodeMarginal = equations.layout.marginal.decode;
    this.mayOscillate = !definition.monotone;
    this.policy = definition.monotone ? this.monotonePolicy() : this.ghostPolicy();
    this.shortcut = isScalar(equations.layout) ? new ScalarShortcut(workspace, definition, equations) : undefined;
    this.propagator = new Propagator(workspace, {
      messages: this.messages,
      equations,
      algebra: equations,
      shortcut: this.shortcut,
      policy: definition.monotone ? this.policy : { inspect: ({ node }) => equations.ghosts?.policy.hasSent(node) },
      shift: (outgoing, fresh) => Math.max(distance(fresh, this.decodeMessage(outgoing)), equations.rise),
      totals: (hub) => (equations.hasReadDegree ? undefined : new TotalTree(hub, equations, isSameWorth)),
    });
  }

  get isSpoilt(): boolean {
    return this.equations.hasRunAway;
  }

  get sweeper(): Sweeper | undefined {
    return this.propagator.sweeper;
  }

  update(node: number): void {
    const { sendFailures } = this.equations;
    if (sendFailures.size > 0) sendFailures.delete(node);
    this.propagator.update(node);
  }

  measure(node: number, row: Float64Array): void {
    this.propagator.measure(node, row);
  }

  measureApart(node: number, rows: readonly Float64Array[]): void {
    this.propagator.measureApart(node, rows);
  }

  renew(slot: number): void {
    this.propagator.renew(slot);
  }

  summarize(totals: Float64Array): object {
    const nodes = this.workspace.graph.ids.size;
    const edges = this.workspace.graph.edgeCount;
    const means = totals.map((total) => total / Math.max(1, nodes));
    const mean = this.equations.layout.marginal.read(means, 0);
    this.summaryFailure = undefined;
    try {
      return this.definition.summary?.(mean, { nodes, edges, params: this.equations.params }) ?? { mean };
    } catch (error) {
      this.summaryFailure = `${this.definition.name} failed in its summary: ${messageOf(error)}`;
      return { mean };
    }
  }

  report(): Partial<Status> {
    const [sendFailure] = this.equations.sendFailures.values();
    const [measureFailure] = this.equations.measureFailures.values();
    const error = sendFailure ?? measureFailure ?? this.summaryFailure;
    return error === undefined ? {} : { state: 'unconverged', cause: 'error', error };
  }

  decodeMessage(slot: number): RuleValue {
    return this.equations.layout.message.read(this.messages.values, slot);
  }

  levelOf(node: number): number {
    const { equations, links } = this;
    let total = equations.identity;
    for (let slot = links.start[node], end = slot + links.degree[node]; slot < end; slot++) {
      total = equations.combine(total, equations.receive(slot));
    }
    return equations.levelOf(total);
  }

  saturate(node: number): void {
    const { start, degree } = this.links;
    for (let slot = start[node]; slot < start[node] + degree[node]; slot++) this.startAfresh(slot);
  }

  setParams(params: Params): boolean {
    const { equations } = this;
    const layout = layoutOf(this.definition, params);
    const { message, marginal, initial } = equations.layout;
    if (equations.ghosts === undefined || !layout.message.matches(message) || !layout.marginal.matches(marginal)) {
      return false;
    }
    // Another starting point asks for another fixed point.
    if (distance(layout.initial, initial) > 0 || isScalar(layout) !== isScalar(equations.layout)) return false;
    equations.ghosts.policy.strengthen();
    equations.layout = layout;
    equations.params = params;
    return true;
  }

  observe(node: number, evidence: unknown): void {
    if (evidence === undefined) this.equations.evidence.delete(node);
    else this.equations.evidence.set(node, evidence);
  }

  nodeAdded(node: number): void {
    const { ids } = this.equations;
    if (node < ids.length) ids[node] = this.workspace.graph.ids.idOf(node);
  }

  nodeRemoved(node: number): void {
    this.equations.sendFailures.delete(node);
    this.equations.measureFailures.delete(node);
  }

  edgeAdded(node: number, other: number, slot: number): void {
    this.startAfresh(slot);
    this.startAfresh(this.links.reverse[slot]);
    this.degreesChanged(node, other);
  }

  edgeRemoved(node: number, other: number): void {
    this.degreesChanged(node, other);
  }

  weightChanged(): boolean {
    return this.equations.params.weighted === true || this.workspace.graph.isDirected;
  }

  startRound(): void {
    this.hasRetried = false;
    this.equations.described = undefined;
  }

  /** A rule may have failed only on values in flight, at a node that has had no reason to send everything since. */
  review(): void {
    if (!this.hasRetried) for (const node of this.equations.sendFailures.keys()) this.workspace.wake(node);
    this.hasRetried = true;
    this.equations.ids.length = 0;
  }

  save(): Float64Array {
    return Float64Array.of(Number(this.equations.hasReadDegree), Number(this.definition.monotone === true));
  }

  restore([hasReadDegree, wasMonotone]: Float64Array): void {
    this.equations.hasReadDegree = hasReadDegree !== 0;
    // Messages from before the promise was made may stand at any fixed point.
    this.isOutgrown = this.definition.monotone === true && wasMonotone !== 1;
  }

  private monotonePolicy(): Policy {
    const { equations } = this;
    return new Monotone(this.workspace, {
      messages: this.messages,
      initial: [equations.layout.initial].flat(),
      compute: (node) => this.propagator.compute(node),
      isSilent: (slot) => !equations.hasReadDegree && isSameWorth(equations.receive(slot), equations.identity),
    });
  }

  private ghostPolicy(): Policy {
    const policy = new AboveTrivial(this.workspace, this, { faintestGhost: FAINTEST_GHOST });
    const offsets = this.workspace.slotColumn(this.messages.width);
    this.equations.ghosts = { policy, offsets, senders: this.workspace.nodeColumn(Uint8Array) };
    this.equations.layout.message.fill(this.messages.values, this.equations.layout.initial);
    return policy;
  }

  private degreesChanged(node: number, other: number): void {
    if (this.equations.hasReadDegree) for (const end of [node, other]) this.workspace.wake(end);
  }

  private startAfresh(slot: number): void {
    const { layout, ghosts } = this.equations;
    layout.message.write(this.messages.values, slot, layout.initial);
    ghosts?.offsets.fillRow(slot, 0);
  }
}
