import type { Algebra, Equations } from '../../engine/equations/equations.js';
import { SMALLEST_HUB } from '../../engine/equations/hubs.js';
import type { AboveTrivial } from '../../engine/policies/above-trivial.js';
import type { Workspace } from '../../engine/workspace.js';
import { messageOf, show } from '../../graph/checks.js';
import type { Column } from '../../graph/column.js';
import {
  unchanged,
  type AnyDefinition,
  type CustomTypes,
  type RuleEdge,
  type RuleNode,
  type RuleValue,
} from './definition.js';
import { distance, layoutOf, plusMultiple, type Layout } from './shape.js';

type Params = CustomTypes['params'];

/** Inputs beyond this have run away, and will not come back in any number of sweeps worth waiting for. */
const RUNAWAY = 1e100;

export interface Ghosts {
  readonly policy: AboveTrivial;
  /** By slot. A message's shadow is the message plus its offset. */
  readonly offsets: Column;
  /** By node: 0 if none of the messages that it has sent has an offset. */
  readonly senders: Column<Uint8Array>;
}

/** A value, beside what it would be if faint messages were nudged towards `initial`. */
export class Shadowed {
  constructor(
    readonly value: RuleValue,
    readonly shadow: RuleValue,
  ) {}
}

/** Takes the place of a value that the user's function failed to give. */
class Failure {
  constructor(readonly error: unknown) {}
}

export type Worth = RuleValue | Shadowed | Failure;

function valueOf(worth: Worth): RuleValue {
  if (worth instanceof Failure) throw worth.error;
  return worth instanceof Shadowed ? worth.value : worth;
}

function shadowOf(worth: Worth): RuleValue {
  return worth instanceof Shadowed ? worth.shadow : valueOf(worth);
}

/** An arc is its weight, or undefined if there is none. */
function directionOf(arc: number | undefined, backArc: number | undefined): RuleEdge<Params>['direction'] {
  if (arc === undefined) return 'against';
  return backArc === undefined ? 'along' : 'both';
}

function weightOf(arc: number | undefined, { weighted }: Params): number {
  if (arc === undefined) return 0;
  return weighted ? arc : 1;
}

export function isSameWorth(one: Worth, other: Worth): boolean {
  if (one instanceof Failure || other instanceof Failure) return false;
  return distance(valueOf(one), valueOf(other)) === 0 && distance(shadowOf(one), shadowOf(other)) === 0;
}

/**
 * A user's rule as the engine's equations. A fault in it becomes a status, and disables nothing.
 *
 * A rule may jump, and `x > 0` would turn a ghost into a result. So the ghost goes into a shadow of each message, which
 * is watched for growth and enters no marginal.
 */
export class CustomEquations implements Equations<Worth>, Algebra<Worth> {
  layout: Layout;
  readonly messages: Column;
  readonly evidence: Map<number, unknown>;
  /** Why the rule last failed at a node, until it is tried there again. */
  readonly sendFailures = new Map<number, string>();
  readonly measureFailures = new Map<number, string>();
  hasRunAway = false;
  /** Whether the rule has read a hub's degree. Once it has, an edge is never just one more term in a total. */
  hasReadDegree = false;
  /** Absent for a monotone rule, which is never nudged. */
  ghosts: Ghosts | undefined;
  /** The ids of the first nodes, kept during dense sweeps, since turning a numeric key into a string is slow. */
  readonly ids: string[] = [];
  /** How much the last message sent has raised its ghost, as the policy counts it. */
  rise = 0;
  /** The last node that the rule was told of. It holds until the next edit. */
  described: { readonly node: number; readonly description: RuleNode<Params, unknown> } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly definition: AnyDefinition,
    public params: Params,
  ) {
    this.evidence = workspace.nodeMap();
    this.layout = layoutOf(definition, params);
    this.messages = workspace.slotColumn(this.layout.message.width);
  }

  get identity(): Worth {
    return this.layout.identity;
  }

  /** Whether the message in the slot counts. */
  hears(slot: number): boolean {
    const { graph } = this.workspace;
    return !graph.isDirected || this.definition.bothWays === true || graph.arcInto(slot) !== undefined;
  }

  receive(slot: number): Worth {
    const shape = this.layout.message;
    if (!this.hears(slot)) return this.identity;
    try {
      const message = shape.read(this.messages.values, slot);
      const value = this.acrossEdge(message, slot);
      if (this.ghosts === undefined || this.ghostIn(slot) === 0) return value;
      const shadow = plusMultiple(message, 1, shape.read(this.ghosts.offsets.values, slot));
      return new Shadowed(value, this.acrossEdge(shadow, slot));
    } catch (error) {
      return new Failure(error);
    }
  }

  combine(one: Worth, other: Worth): Worth {
    const { definition } = this;
    try {
      const value = definition.combine(valueOf(one), valueOf(other));
      if (!(one instanceof Shadowed || other instanceof Shadowed)) return value;
      return new Shadowed(value, definition.combine(shadowOf(one), shadowOf(other)));
    } catch (error) {
      return new Failure(error);
    }
  }

  send(node: number, others: Worth, outgoing: number): RuleValue | undefined {
    try {
      const message = this.ruleAt(node, valueOf(others));
      this.rise = this.castShadow(node, others, outgoing, message);
      return message;
    } catch (error) {
      this.sendFailures.set(node, this.describeFailure(node, error));
      this.hasRunAway ||= !(others instanceof Failure) && !(this.levelOf(others) < RUNAWAY);
      return undefined;
    }
  }

  measure(node: number, total: Worth, _shares: unknown, row: Float64Array): void {
    const { definition, layout } = this;
    try {
      const combined = valueOf(total);
      const marginal = definition.marginal
        ? definition.marginal(combined, this.describe(node))
        : definition.send(combined, this.describe(node));
      layout.marginal.write(row, 0, layout.marginal.check('marginal', marginal));
      if (this.measureFailures.size > 0) this.measureFailures.delete(node);
    } catch (error) {
      row.fill(0);
      this.measureFailures.set(node, this.describeFailure(node, error));
    }
  }

  /** How far a worth stands from that of no neighbours. */
  levelOf(worth: Worth): number {
    return worth instanceof Failure ? Infinity : distance(valueOf(worth), this.layout.identity);
  }

  private ruleAt(node: number, others: RuleValue): RuleValue {
    return this.layout.message.check('send', this.definition.send(others, this.describe(node)));
  }

  /** Writes the shadow of a message, and returns its rise. */
  castShadow(node: number, others: Worth, outgoing: number, message: RuleValue): number {
    if (this.ghosts === undefined) return 0;
    const { policy, offsets, senders } = this.ghosts;
    const before = this.ghostIn(outgoing);
    if (this.levelOf(others) >= policy.dormantLevel || policy.ghostAt(node) === 0) {
      if (before > 0) offsets.fillRow(outgoing, 0);
      return 0;
    }
    const unnudged = others instanceof Shadowed ? this.tryShadow(node, others.shadow, message) : message;
    const shadow = plusMultiple(unnudged, policy.ghost, plusMultiple(this.layout.initial, -1, unnudged));
    offsets.keep(outgoing);
    senders.set(node, 1);
    this.layout.message.write(offsets.values, outgoing, plusMultiple(shadow, -1, message));
    const ghost = this.ghostIn(outgoing);
    if (ghost < policy.dormantLevel) return policy.weigh(ghost - before, ghost);
    // It has outgrown the range in which its growth is watched, and the message itself has yet to follow.
    if (before < policy.dormantLevel) policy.ignite(node);
    return 0;
  }

  /** A failure on made-up inputs is not the rule's fault. */
  private tryShadow(node: number, others: RuleValue, fallback: RuleValue): RuleValue {
    try {
      return this.ruleAt(node, others);
    } catch {
      return fallback;
    }
  }

  private ghostIn(slot: number): number {
    if (this.ghosts === undefined) return 0;
    const { values, width } = this.ghosts.offsets;
    let ghost = 0;
    for (let at = slot * width; at < (slot + 1) * width; at++) ghost = Math.max(ghost, Math.abs(values[at]));
    return ghost;
  }

  private acrossEdge(message: RuleValue, slot: number): RuleValue {
    const { definition } = this;
    if (definition.receive === unchanged) return message;
    const { neighbor, reverse } = this.workspace.graph.links;
    return definition.receive(message, this.describeEdge(neighbor[reverse[slot]], slot));
  }

  /** `slot` is one of the node's. */
  describeEdge(node: number, slot: number): RuleEdge<Params> {
    const { params } = this;
    const { graph } = this.workspace;
    const isPlain = !graph.isDirected && !params.weighted;
    const arc = isPlain ? 1 : graph.arcInto(slot);
    const backArc = isPlain ? 1 : graph.arcOutOf(slot);
    return {
      from: this.idOf(graph.links.neighbor[slot]),
      to: this.idOf(node),
      direction: directionOf(arc, backArc),
      weight: weightOf(arc, params),
      backWeight: weightOf(backArc, params),
      params,
    };
  }

  describe(node: number): RuleNode<Params, unknown> {
    if (this.described?.node === node) return this.described.description;
    const degree = this.workspace.graph.links.degree[node];
    const evidence = this.evidence.size > 0 ? this.evidence.get(node) : undefined;
    const description = { id: this.idOf(node), degree, params: this.params, evidence };
    if (degree + 1 >= SMALLEST_HUB && !this.hasReadDegree) {
      const get = (): number => ((this.hasReadDegree = true), degree);
      Object.defineProperty(description, 'degree', { get });
    }
    this.described = { node, description };
    return description;
  }

  private idOf(node: number): string {
    return node < this.ids.length ? this.ids[node] : this.workspace.graph.ids.idOf(node);
  }

  /** Adds up to `count` to `ids`. */
  learnIds(count: number): void {
    const { ids, links } = this.workspace.graph;
    const end = Math.min(links.nodeLimit, this.ids.length + count);
    for (let node = this.ids.length; node < end; node++) this.ids.push(ids.idOf(node));
  }

  private describeFailure(node: number, error: unknown): string {
    return `${this.definition.name} failed at node ${show(this.workspace.graph.ids.idOf(node))}: ${messageOf(error)}`;
  }
}
