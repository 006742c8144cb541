import type { Adjacency } from '../../graph/adjacency.js';
import type { Column } from '../../graph/column.js';
import { ABSENT } from '../../graph/ids.js';
import { IndexSet } from '../../graph/index-set.js';
import type { Workspace } from '../workspace.js';

/** An edge is stiff if it loses less than this share of a message. So is a ring whose losses and side inputs sum to less. */
export const STIFF = 0.1;
const BISECTIONS = 64;
/** A ring that loses nothing is restarted once it has sunk by so many tolerances. */
const DEEPEST_SAG = 16;
const MESSAGE_COST = 8;

/** Messages of one number each, as `Rings` sees them. */
export interface Relays {
  readonly links: Adjacency;
  readonly messages: Column;
  readonly hasStiffEdges: boolean;
  /** The share of a faint message that is lost on its way into `slot`. */
  lossAt(slot: number): number;
  /** How hard the message in `slot` pulls its receiver from the trivial fixed point, from 0 to 1. */
  pullAt(slot: number): number;
  /** The message that belongs in `slot`, given those into its sender. It changes nothing. */
  relay(slot: number): number;
  /** The message farthest from trivial, and the one at the other end of the range. */
  rangeAt(slot: number): readonly [top: number, bottom: number];
  /** Whether something around the node pulls against the top. */
  isOpposed?(node: number): boolean;
}

/** The two inputs of a node that pull hardest, and the pull of all. */
interface Inputs {
  readonly best: number;
  readonly second: number;
  readonly pull: number;
}

/**
 * Solves the rings on which iteration would creep.
 *
 * Round a ring of heavy edges that little else feeds, a message comes back almost as it left. Each step is then under
 * the tolerance however far off the ring is, and where it stops would depend on history. Such a ring is found by
 * following the strongest inputs backwards, and solved by bisection. One that loses less than the tolerance counts as
 * losing nothing, and stays where a cold solve starts.
 */
export class Rings {
  private noted = new IndexSet();
  private due = new IndexSet();
  private readonly traced = new Set<number>();
  private readonly inputs = new Map<number, Inputs>();
  private readonly restartedSlots = new Set<number>();
  private cost = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly relays: Relays,
    private readonly dormantLevel: number,
  ) {}

  /** The node has sent along these slots. */
  note(node: number, first: number, count: number): void {
    const { relays } = this;
    if (!relays.hasStiffEdges || relays.links.degree[node] < 2) return;
    const { degree, neighbor } = relays.links;
    for (let slot = first; slot < first + count; slot++) {
      if (relays.lossAt(slot) < STIFF && degree[neighbor[slot]] > 1) return void this.noted.add(node);
    }
  }

  noteAll(): void {
    if (this.relays.hasStiffEdges) this.noted.fill(this.relays.links.nodeLimit);
  }

  /** Edits have moved the slots. */
  startRound(): void {
    while (this.due.size > 0) this.noted.add(this.due.pop());
    this.endPass();
    if (this.restartedSlots.size > 0) this.restartedSlots.clear();
  }

  startPass(): void {
    if (this.due.size > 0 || this.noted.size === 0) return;
    [this.due, this.noted] = [this.noted, this.due];
  }

  prepare(): number {
    if (this.due.size === 0) return 0;
    this.cost = 1;
    const { best, second, pull } = this.inputsOf(this.due.pop());
    if (second !== ABSENT && pull - this.relays.pullAt(best) - this.relays.pullAt(second) < STIFF) {
      for (const slot of [best, second]) this.traceFrom(slot);
    }
    if (this.due.size === 0) this.endPass();
    return this.cost;
  }

  private endPass(): void {
    if (this.traced.size > 0) this.traced.clear();
    if (this.inputs.size > 0) this.inputs.clear();
  }

  /** Follows the strongest inputs backwards from a slot, and solves the ring that they close, if any. */
  private traceFrom(start: number): void {
    const { relays, traced } = this;
    const { neighbor, reverse } = relays.links;
    const path: number[] = [];
    let slot = start;
    for (; !traced.has(slot); this.cost += MESSAGE_COST) {
      if (relays.lossAt(slot) >= STIFF) return;
      const { best, second, pull } = this.inputsOf(neighbor[slot]);
      const source = best === reverse[slot] ? second : best;
      if (source === ABSENT || pull - relays.pullAt(source) - relays.pullAt(reverse[slot]) >= STIFF) return;
      traced.add(slot);
      path.push(slot);
      slot = source;
    }
    if (path.includes(slot)) this.solve(path.slice(path.indexOf(slot)).reverse());
  }

  private inputsOf(node: number): Inputs {
    const known = this.inputs.get(node);
    if (known !== undefined) return known;
    const { start, degree } = this.relays.links;
    const inputs = { best: ABSENT, second: ABSENT, pull: 0 };
    let [bestPull, secondPull] = [-1, -1];
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      const pull = this.relays.pullAt(slot);
      inputs.pull += pull;
      if (pull > bestPull) {
        [inputs.second, secondPull] = [inputs.best, bestPull];
        [inputs.best, bestPull] = [slot, pull];
      } else if (pull > secondPull) {
        [inputs.second, secondPull] = [slot, pull];
      }
    }
    this.cost += MESSAGE_COST * degree[node];
    // Every neighbour may come to ask.
    if (degree[node] > 1 / STIFF) this.inputs.set(node, inputs);
    return inputs;
  }

  /** Each slot of `ring` feeds the next, and the last feeds the first. */
  private solve(ring: number[]): void {
    const { relays } = this;
    const { tolerance } = this.workspace.settings;
    const loss = ring.reduce((sum, slot) => sum + relays.lossAt(slot), 0);
    if (loss >= STIFF) return;
    const last = ring[ring.length - 1];
    const pull = relays.pullAt(last);
    const isOpposed = relays.isOpposed?.(relays.links.neighbor[last]) ?? false;
    if (loss < tolerance) {
      if (!isOpposed && pull < 1 - DEEPEST_SAG * tolerance) this.restart(ring);
    } else if (!isOpposed && pull < this.dormantLevel && !ring.some((slot) => this.restartedSlots.has(slot))) {
      // What the ring gains from outside may outweigh its loss, and yet be too little to be seen as growth.
      this.restart(ring);
    } else {
      this.bisect(ring);
    }
  }

  /** Over neighbourhoods, a message may leave out its sender's strongest input. Nothing then comes round. */
  private restart(ring: number[]): void {
    const { relays } = this;
    const last = ring[ring.length - 1];
    const putBack = this.keep(ring);
    const pull = relays.pullAt(last);
    this.goRound(ring, relays.rangeAt(last)[0]);
    if (relays.pullAt(last) > pull + this.workspace.settings.tolerance) this.announce(ring);
    else putBack();
  }

  /** Returns the function that puts the ring's messages back. */
  private keep(ring: number[]): () => void {
    const { values } = this.relays.messages;
    const before = ring.map((slot) => values[slot]);
    for (const slot of ring) this.relays.messages.keep(slot);
    return () => ring.forEach((slot, at) => (values[slot] = before[at]));
  }

  private bisect(ring: number[]): void {
    const { values } = this.relays.messages;
    const last = ring[ring.length - 1];
    const putBack = this.keep(ring);
    const now = values[last];
    const slack = this.workspace.settings.tolerance * Math.max(1, Math.abs(now));
    const range = this.relays.rangeAt(last);
    let [low, high] = [Math.min(...range), Math.max(...range)];
    const isRootAbove = (message: number): boolean =>
      message <= low || (message < high && this.goRound(ring, message) > message);
    if (isRootAbove(now - slack) && !isRootAbove(now + slack)) return putBack();
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (isRootAbove(middle)) low = middle;
      else high = middle;
    }
    // A message from a pinned node lies outside the range, and stays there.
    if (Math.abs(this.goRound(ring, high) - now) > slack) this.announce(ring);
    else putBack();
  }

  /** Sends a message from the last slot all the way round, and returns what arrives there. */
  private goRound(ring: number[], message: number): number {
    const { values } = this.relays.messages;
    const last = ring[ring.length - 1];
    values[last] = message;
    for (const slot of ring) values[slot] = this.relays.relay(slot);
    this.workspace.messageUpdates += ring.length;
    this.cost += MESSAGE_COST * ring.length;
    return values[last];
  }

  private announce(ring: number[]): void {
    for (const slot of ring) {
      this.restartedSlots.add(slot);
      this.workspace.wake(this.relays.links.neighbor[slot]);
    }
  }
}
