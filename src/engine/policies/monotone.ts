import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { ABSENT } from '../../graph/ids.js';
import { IndexSet } from '../../graph/index-set.js';
import { addTo } from '../../graph/lists.js';
import { SMALLEST_HUB } from '../equations/hubs.js';
import type { Outbox } from '../equations/outbox.js';
import type { Workspace } from '../workspace.js';
import type { Policy } from './policy.js';

const MESSAGE_COST = 16;
// The two times in a slot's row: when its message first moved, and when it last did.
const FIRST = 0;
const LAST = 1;

export interface MonotoneRule {
  readonly messages: Column;
  /** The row that a cold solve starts every message from. */
  readonly initial: readonly number[];
  /** All that the node would send. */
  compute(node: number): Outbox;
  /** Whether the hub that receives this message sends what it would without the edge. */
  isSilent(slot: number): boolean;
  /** True if losing an edge can only move messages farther from `initial`. */
  readonly isDeletionOnward?: boolean;
}

/**
 * The least or the greatest fixed point of a monotone rule: the one that iteration reaches from `initial`.
 *
 * A message that has moved from `initial` cannot be trusted to move back, since messages round a cycle keep each other
 * alive. So each one records when it first and last moved. After an edit it stands only if the messages that had
 * stopped before it started still give it. If not it is reset, its receiver is checked in turn, and propagation
 * derives again what still holds.
 */
export class Monotone implements Policy {
  readonly forbidsDamping = true;
  private readonly links: Adjacency;
  private readonly times: Column;
  private clock = 0;
  /** By node: 0 if all its messages are at `initial`. */
  private readonly mayHaveMoved: Column<Uint8Array>;
  private readonly suspects = new IndexSet();
  /** Sender and receiver of each new message. */
  private readonly newcomers: [number, number][] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly rule: MonotoneRule,
  ) {
    this.links = workspace.graph.links;
    this.times = workspace.slotColumn(2);
    this.mayHaveMoved = workspace.nodeColumn(Uint8Array);
    const { values, width } = rule.messages;
    for (let at = 0; at < values.length; at++) values[at] = rule.initial[at % width];
  }

  edgeAdded(slot: number): void {
    const { neighbor, reverse } = this.links;
    for (const end of [slot, reverse[slot]]) {
      this.reset(end);
      this.newcomers.push([neighbor[end], neighbor[reverse[end]]]);
    }
  }

  edgeRemoved(node: number): void {
    if (!this.rule.isDeletionOnward) this.suspects.add(node);
  }

  nodeChanged(node: number): void {
    this.suspects.add(node);
  }

  /** A snapshot holds no times, so none of its messages can vouch for another. */
  loaded(): void {
    this.mayHaveMoved.values.fill(1);
  }

  inspect(outbox: Outbox): void {
    const times = this.times.values;
    const now = ++this.clock;
    for (let edge = 0; edge < outbox.count; edge++) {
      if (outbox.isUnchanged(edge)) continue;
      const outgoing = this.links.reverse[outbox.first + edge];
      this.times.keep(outgoing);
      if (!this.hasMoved(outgoing)) times[2 * outgoing + FIRST] = now;
      times[2 * outgoing + LAST] = now;
      this.mayHaveMoved.set(outbox.node, 1);
    }
  }

  prepare(): number {
    const newcomer = this.newcomers.pop();
    if (newcomer !== undefined) return MESSAGE_COST * this.greet(...newcomer);
    return this.suspects.size > 0 ? MESSAGE_COST * this.check(this.suspects.pop()) : 0;
  }

  /**
   * A new message may go at once as far as it would with all its sender's inputs at `initial`. Often that makes it
   * silent, and spares a hub the check.
   */
  private greet(sender: number, receiver: number): number {
    const slot = this.links.find(receiver, sender);
    if (slot === ABSENT) return 1;
    const { degree, reverse, start } = this.links;
    if (degree[receiver] >= SMALLEST_HUB && degree[sender] < SMALLEST_HUB) {
      const { values, width } = this.rule.messages;
      const row = (reverse[slot] - start[sender]) * width;
      this.rule.messages.keep(slot);
      values.set(this.computeAsOf(sender, 0).rows.subarray(row, row + width), slot * width);
      this.mayHaveMoved.set(sender, 1);
    }
    if (degree[receiver] < SMALLEST_HUB || !this.rule.isSilent(slot)) this.suspects.add(receiver);
    return Math.min(degree[sender], degree[receiver]);
  }

  /** Resets the messages of a node that have lost their reason. Returns about how many it computed. */
  private check(node: number): number {
    if (this.mayHaveMoved.values[node] === 0) return 1;
    const { start, degree, neighbor, reverse } = this.links;
    const edgesByTime = new Map<number, number[]>();
    for (let edge = 0; edge < degree[node]; edge++) {
      const outgoing = reverse[start[node] + edge];
      if (!this.hasMoved(outgoing)) continue;
      const time = this.times.values[2 * outgoing + FIRST];
      addTo(edgesByTime, time, edge);
    }
    this.mayHaveMoved.set(node, Number(edgesByTime.size > 0));
    for (const [time, edges] of edgesByTime) {
      const outbox = this.computeAsOf(node, time);
      for (const edge of edges.filter((each) => !this.isUpheld(outbox, each))) {
        const slot = start[node] + edge;
        this.workspace.wake(node);
        this.workspace.wake(neighbor[slot]);
        this.reset(reverse[slot]);
        this.suspects.add(neighbor[slot]);
      }
    }
    return (1 + edgesByTime.size) * (1 + degree[node]);
  }

  /** What the node would send if the inputs that have moved at this time or since were still at `initial`. */
  private computeAsOf(node: number, time: number): Outbox {
    const { values, width } = this.rule.messages;
    const first = this.links.start[node];
    const end = first + this.links.degree[node];
    const inputs = values.slice(first * width, end * width);
    for (let slot = first; slot < end; slot++) {
      if (this.times.values[2 * slot + LAST] >= time) values.set(this.rule.initial, slot * width);
    }
    const outbox = this.rule.compute(node);
    values.set(inputs, first * width);
    this.workspace.messageUpdates += outbox.count;
    return outbox;
  }

  /** Whether the computed message has moved the same way as the one that stands, and at least as far. */
  private isUpheld({ rows, first }: Outbox, edge: number): boolean {
    const { values, width } = this.rule.messages;
    const row = this.links.reverse[first + edge] * width;
    return this.rule.initial.every(
      (start, at) => (rows[edge * width + at] - values[row + at]) * (values[row + at] - start) >= 0,
    );
  }

  private hasMoved(slot: number): boolean {
    const { values, width } = this.rule.messages;
    for (let at = 0; at < width; at++) if (values[slot * width + at] !== this.rule.initial[at]) return true;
    return false;
  }

  private reset(slot: number): void {
    this.rule.messages.keep(slot);
    this.rule.messages.values.set(this.rule.initial, slot * this.rule.messages.width);
    this.times.fillRow(slot, 0);
  }
}
