import { startDenseSweeps, type DenseRule } from '../../engine/dense-sweeps.js';
import type { Shortcut } from '../../engine/equations/equations.js';
import { SMALLEST_HUB } from '../../engine/equations/hubs.js';
import type { Outbox } from '../../engine/equations/outbox.js';
import type { Updater } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Adjacency } from '../../graph/adjacency.js';
import { withRoom } from '../../graph/typed-arrays.js';
import { unchanged, type AnyDefinition } from './definition.js';
import { Shadowed, type CustomEquations, type Ghosts } from './equations.js';

/** Far more than a block has nodes, so that all are known early in the first sweep. */
const IDS_PER_BLOCK = 4096;

/** An array of numbers would quietly convert anything else. */
function asNumber(value: unknown): number {
  if (typeof value !== 'number') throw new TypeError('not a number');
  return value;
}

/**
 * A user's rule on plain numbers, in loops that the compiler can inline the rule into. It declines a node where the
 * rule fails in any way, and the equations then find out how.
 */
export class ScalarShortcut implements Shortcut, DenseRule {
  readonly startSweeps = startDenseSweeps;
  readonly influence = 1;
  private readonly links: Adjacency;
  // By edge of the node at hand.
  private worths = new Float64Array(0);
  private others = new Float64Array(0);
  private shadows = new Float64Array(0);
  private fresh = new Float64Array(0);
  /** Whether the last node computed may send a ghost, or must take one back. */
  private hasGhosts = false;
  /** Below this level, the pass at hand leaves a node to the updater. */
  private leastLevel = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly definition: AnyDefinition,
    private readonly equations: CustomEquations,
  ) {
    this.links = workspace.graph.links;
  }

  /** The policy of a monotone rule must see every message. */
  get sweeper(): DenseRule | undefined {
    return this.definition.monotone ? undefined : this;
  }

  send(node: number, outbox: Outbox): boolean {
    if (!this.compute(node)) return false;
    const { first, count, rows, shifts } = outbox;
    const { fresh } = this;
    const { reverse } = this.links;
    const messages = this.equations.messages.values;
    for (let edge = 0; edge < count; edge++) {
      shifts[edge] = Math.abs((rows[edge] = fresh[edge]) - messages[reverse[first + edge]]);
    }
    if (!this.hasGhosts) return true;
    this.equations.ghosts?.senders.set(node, 0);
    for (let edge = 0; edge < count; edge++) {
      const others = new Shadowed(this.others[edge], this.shadows[edge]);
      shifts[edge] = Math.max(shifts[edge], this.equations.castShadow(node, others, reverse[first + edge], rows[edge]));
    }
    return true;
  }

  measure(node: number, row: Float64Array): boolean {
    const { definition, equations } = this;
    let total = equations.layout.identity as number;
    try {
      this.receive(node, undefined);
      const { worths } = this;
      for (let edge = 0; edge < this.links.degree[node]; edge++) {
        total = asNumber(definition.combine(total, worths[edge]));
      }
    } catch {
      return false;
    }
    equations.measure(node, total, undefined, row);
    return true;
  }

  /** The last pass is soon enough to see whether ghosts grow, and whether the rule reads a hub's degree. */
  sendAll(firstNode: number, endNode: number, isBlind: boolean, updater: Updater): number {
    const { equations } = this;
    const { degree, nodeLimit } = this.links;
    const { senders, policy } = equations.ghosts as Ghosts;
    equations.learnIds(Math.max(IDS_PER_BLOCK, endNode - equations.ids.length));
    const isPlain = !this.workspace.graph.isDirected && !equations.params.weighted && equations.ids.length >= nodeLimit;
    const hasFailures = equations.sendFailures.size > 0;
    this.leastLevel = isBlind ? 0 : policy.dormantLevel;
    let sent = 0;
    for (let node = firstNode; node < endNode; node++) {
      if (degree[node] === 0) continue;
      sent += degree[node];
      if (degree[node] > this.worths.length) this.reserve(degree[node]);
      const needsCare = hasFailures || (!isBlind && (senders.values[node] === 1 || degree[node] + 1 >= SMALLEST_HUB));
      if (needsCare || !this.sendBlindly(node, isPlain)) updater.update(node);
    }
    return sent;
  }

  /**
   * Writes the node's messages straight to their receivers. Returns false if they must be computed again with more care.
   * It calls little but the rule, since the compiler inlines only so much into one function.
   */
  private sendBlindly(node: number, isPlain: boolean): boolean {
    const { definition, equations, worths, others } = this;
    const { params, ids, evidence } = equations;
    const { neighbor, reverse } = this.links;
    const first = this.links.start[node];
    const degree = this.links.degree[node];
    const messages = equations.messages.values;
    const identity = equations.layout.identity as number;
    const leastLevel = degree < 2 ? 0 : this.leastLevel;
    try {
      if (!isPlain) this.receive(node, undefined);
      let earlier = identity;
      for (let edge = 0; edge < degree; edge++) {
        let worth = isPlain ? messages[first + edge] : worths[edge];
        if (isPlain) {
          // Even `unchanged` is called: the compiler would not inline at a call that earlier rules had left cold.
          const from = ids[neighbor[first + edge]];
          const to = ids[node];
          worth = asNumber(
            definition.receive(worth, { from, to, direction: 'both', weight: 1, backWeight: 1, params }),
          );
        }
        worths[edge] = worth;
        others[edge] = earlier;
        earlier = asNumber(definition.combine(earlier, worth));
      }
      const description = {
        id: ids[node],
        degree,
        params,
        evidence: evidence.size > 0 ? evidence.get(node) : undefined,
      };
      let later = identity;
      for (let edge = degree - 1; edge >= 0; edge--) {
        const combined = asNumber(definition.combine(others[edge], later));
        const message = asNumber(definition.send(combined, description));
        if (!Number.isFinite(message) || Math.abs(combined - identity) < leastLevel) return false;
        messages[reverse[first + edge]] = message;
        later = asNumber(definition.combine(worths[edge], later));
      }
      return true;
    } catch {
      return false;
    }
  }

  /** Fills `fresh` and `others`, and `shadows` if the node has ghosts. It changes nothing else. */
  private compute(node: number): boolean {
    const { definition, equations } = this;
    const { ghosts } = equations;
    const count = this.links.degree[node];
    const identity = equations.layout.identity as number;
    const dormantLevel = ghosts === undefined || count < 2 ? 0 : ghosts.policy.dormantLevel;
    let hasGhosts = ghosts?.senders.values[node] === 1;
    try {
      this.receive(node, undefined);
      const { others, fresh } = this;
      this.leaveEachOut(count, others);
      const description = equations.describe(node);
      for (let edge = 0; edge < count; edge++) {
        if (!Number.isFinite((fresh[edge] = asNumber(definition.send(others[edge], description))))) return false;
        if (dormantLevel > 0 && !(Math.abs(others[edge] - identity) >= dormantLevel)) hasGhosts = true;
      }
      if (hasGhosts) {
        this.receive(node, ghosts?.offsets.values);
        this.leaveEachOut(count, this.shadows);
      }
    } catch {
      return false;
    }
    this.hasGhosts = hasGhosts;
    return true;
  }

  /** Fills `worths`, from the messages or, given their offsets, from their shadows. */
  private receive(node: number, offsets: Float64Array | undefined): void {
    const { definition, equations } = this;
    const first = this.links.start[node];
    const count = this.links.degree[node];
    if (count > this.worths.length) this.reserve(count);
    const { worths } = this;
    const messages = equations.messages.values;
    for (let edge = 0, slot = first; edge < count; edge++, slot++) {
      const message = offsets === undefined ? messages[slot] : messages[slot] + offsets[slot];
      if (!equations.hears(slot)) worths[edge] = equations.layout.identity as number;
      else if (definition.receive === unchanged) worths[edge] = message;
      else worths[edge] = asNumber(definition.receive(message, equations.describeEdge(node, slot)));
    }
  }

  /** Writes, for each edge, what the worths of all the others combine to. */
  private leaveEachOut(count: number, out: Float64Array): void {
    if (count === 0) return;
    const { definition, worths } = this;
    const identity = this.equations.layout.identity as number;
    let earlier = (out[0] = identity);
    for (let edge = 1; edge < count; edge++) {
      out[edge] = earlier = asNumber(definition.combine(earlier, worths[edge - 1]));
    }
    let later = identity;
    for (let edge = count - 2; edge >= 0; edge--) {
      later = asNumber(definition.combine(worths[edge + 1], later));
      out[edge] = asNumber(definition.combine(out[edge], later));
    }
  }

  private reserve(count: number): void {
    this.worths = withRoom(this.worths, count);
    this.others = withRoom(this.others, count);
    this.shadows = withRoom(this.shadows, count);
    this.fresh = withRoom(this.fresh, count);
  }
}
