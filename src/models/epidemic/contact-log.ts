import { isRecord, show } from '../../graph/checks.js';
import type { Contents, EventCheck } from '../../graph/contents.js';
import type { Contact } from '../../graph/events.js';
import { ABSENT, toKey, type NodeId, type NodeKey } from '../../graph/ids.js';
import { JournaledMap } from '../../graph/journal.js';
import { LiveGraph } from '../../graph/live-graph.js';
import type { GraphStore } from '../../graph/store.js';
import type { CheckedEvent } from './event-types.js';
import { checkOwnEvent } from './events.js';
import { Meetings } from './meetings.js';
import { stepOf, type EpidemicParams } from './params.js';
import type { Past, Start } from './past.js';
import { RoomCheck } from './room.js';
import { loadLog, saveLog } from './saved-log.js';

/** What a kernel hears: whose inputs have changed, and the key of a pair that has gone. */
export interface LogChange {
  readonly nodes?: readonly number[];
  readonly gone?: number;
}

/** Keeps a window of 3 steps from being rounded up to 4, where the division is a hair off. */
const ROUNDING = 1e-9;

/**
 * The contacts of a graph, which has an edge for each pair that met.
 *
 * With a window, time is divided into stretches of that length, counted from 0. A stretch expires whole, once all of it
 * is a window old. Its contacts then leave the graph, and wait in `expired` until the kernel has folded them.
 */
export class ContactLog implements Contents {
  readonly kind = 'contacts';
  readonly step: number;
  readonly window: number | undefined;
  /** The steps of a stretch. */
  readonly stretch: number;
  /** The steps that `advance` and the contacts of people with themselves have put on the clock. */
  firstMark = Infinity;
  lastMark = -Infinity;
  /** The steps before this one have expired. */
  cut = -Infinity;
  expired: Contact[] = [];
  past: Past | undefined;
  /** True if contacts expired while no inference was here to fold them, as when that runs in a worker. */
  hasLostPast = false;
  readonly meetings: Meetings;
  /** By node. */
  readonly priors: Map<number, number>;
  /** By node, for those who were there at the last fold. */
  readonly starts: Map<number, Start>;

  constructor(
    readonly graph: GraphStore,
    { step, window }: Pick<EpidemicParams, 'step' | 'window'>,
  ) {
    this.step = step;
    this.window = window;
    this.stretch = window === undefined ? Infinity : Math.ceil(window / step - ROUNDING);
    this.meetings = new Meetings(graph, step);
    this.priors = new JournaledMap(graph.links.journal);
    this.starts = new JournaledMap(graph.links.journal);
    graph.contents = this;
  }

  /** The first and the last step that the log knows of, leaving out what has expired. */
  get first(): number {
    return Math.min(this.firstMark, this.meetings.allSteps.first);
  }

  get last(): number {
    return Math.max(this.lastMark, this.meetings.allSteps.last);
  }

  /** Whether an epidemic in this thread runs on the graph. */
  get isFollowed(): boolean {
    return this.graph.listeners.some((listener) => Reflect.get(listener, 'model')?.name === 'epidemic');
  }

  startBatch(): EventCheck {
    const room = new RoomCheck(this.meetings, 2 * this.stretch);
    return (call, value) => {
      const event = checkOwnEvent(call, value, this.step);
      if (event?.type === 'setPrior') this.checkStartIsHeld(call, event.id);
      if (event?.type === 'addContact' || event?.type === 'removeContact') this.checkIsHeld(call, event.time);
      if (event?.type === 'addContact' && event.source !== event.target) room.add(call, event);
      return event;
    };
  }

  apply(checked: object): boolean {
    const event = checked as CheckedEvent;
    switch (event.type) {
      case 'addContact':
        this.add(event);
        this.expire();
        return true;
      case 'removeContact':
        return this.retract(event);
      case 'setPrior':
        return this.setPrior(event.id, event.prior ?? undefined);
      case 'advance':
        return this.advance(stepOf(event.time, this.step));
    }
  }

  add({ source, target, time, weight = 1 }: Contact): void {
    const step = stepOf(time, this.step);
    const [node, other] = [source, target].map((id) => this.graph.ensureNode(toKey('', id)));
    if (node === other) {
      this.firstMark = Math.min(this.firstMark, step);
      this.lastMark = Math.max(this.lastMark, step);
    } else if (step < this.cut) {
      // A batch may be in any order, so an earlier event of it can have moved the window past this one.
      this.setAside([{ source, target, time, weight }]);
    } else {
      this.meetings.add(node, other, time, weight);
    }
    this.tell({ nodes: [node, other] });
  }

  /** Takes the place of the expired contacts before `past.step`. */
  fold(past: Past, starts: Iterable<readonly [NodeKey, Start]>): void {
    this.past = past;
    this.expired = this.expired.filter(({ time }) => stepOf(time, this.step) >= past.step);
    for (const [key, start] of starts) {
      const node = this.graph.ids.find(key);
      if (node !== ABSENT) this.starts.set(node, start);
    }
  }

  admit(call: string, model: string): void {
    if (model === 'epidemic') return;
    throw new TypeError(`${call}: this graph holds the contacts of an epidemic; give ${model} a graph of its own.`);
  }

  nodeLeaving(node: number): void {
    // With the last person goes the clock, so that a replay can start again. A window never turns back.
    if (this.graph.ids.size === 1 && this.window === undefined) [this.firstMark, this.lastMark] = [Infinity, -Infinity];
    const id = this.graph.ids.idOf(node);
    this.priors.delete(node);
    this.starts.delete(node);
    this.expired = this.expired.filter(({ source, target }) => source !== id && target !== id);
  }

  edgeLeaving(slot: number): void {
    this.meetings.removePair(slot);
    this.tell({ gone: this.meetings.pairKeyAt(slot) });
  }

  save(): unknown {
    return saveLog(this);
  }

  load(call: string, saved: unknown): void {
    if (!isRecord(saved)) throw new TypeError(`${call}: the contacts are ${show(saved)}, which no epidemic saved.`);
    loadLog(this, saved as never);
    this.tell({});
  }

  copy(): LiveGraph {
    const graph = new LiveGraph([], { directed: this.graph.isDirected });
    new ContactLog(graph.store, this).load('copy', this.save());
    return graph;
  }

  private checkIsHeld(call: string, time: number): void {
    if (stepOf(time, this.step) >= this.cut) return;
    const start = this.cut * this.step;
    throw new RangeError(
      `${call}: time is ${time}, but all before ${start} has left the window; give a longer window.`,
    );
  }

  private checkStartIsHeld(call: string, id: NodeId): void {
    const hasExpired = this.past !== undefined || this.hasLostPast || this.expired.length > 0 || this.first < this.cut;
    if (!hasExpired || this.graph.ids.find(toKey(call, id)) === ABSENT) return;
    throw new RangeError(
      `${call}: the first step has left the window, so the prior of ${show(id)} stands; give a test.`,
    );
  }

  private retract({ source, target, time, weight }: Contact): boolean {
    const [node, other] = [source, target].map((id) => this.graph.ids.find(toKey('', id)));
    if (stepOf(time, this.step) < this.cut) {
      const at = this.expired.findIndex((kept) => isSameContact(kept, { source, target, time, weight }));
      this.expired = this.expired.filter((_, place) => place !== at);
      return at >= 0;
    }
    const { meetings } = this;
    const slot = meetings.slotOf(node, other);
    const at = slot === ABSENT ? -1 : meetings.pairAt(slot).find(time, weight);
    if (at < 0) return false;
    meetings.removeFrom(slot, at, 1);
    if (meetings.pairAt(slot).times.length === 0) this.graph.unlink(slot);
    this.tell({ nodes: [node, other] });
    return true;
  }

  private setPrior(id: NodeId, prior: number | undefined): boolean {
    const key = toKey('', id);
    if (this.priors.get(this.graph.ids.find(key)) === prior) return false;
    const node = this.graph.ensureNode(key);
    if (prior === undefined) this.priors.delete(node);
    else this.priors.set(node, prior);
    this.tell({ nodes: [node] });
    return true;
  }

  private advance(step: number): boolean {
    if (step <= this.lastMark) return false;
    if (this.last === -Infinity && this.cut === -Infinity) this.firstMark = step;
    this.lastMark = step;
    this.expire();
    this.tell({});
    return true;
  }

  private expire(): void {
    const { stretch, graph, meetings } = this;
    const cut = stretch === Infinity ? -Infinity : Math.floor((this.last - stretch) / stretch) * stretch;
    if (cut <= this.cut) return;
    this.cut = cut;
    if (meetings.allSteps.first >= cut) return;
    // What has expired cannot come back, so neither can the clock.
    this.lastMark = Math.max(this.lastMark, cut);
    const leaving: Contact[] = [];
    const emptied: [number, number][] = [];
    graph.forEachEdge((node, other, slot) => {
      const { times, weights } = meetings.pairAt(slot);
      const [source, target] = [graph.ids.idOf(node), graph.ids.idOf(other)];
      let count = 0;
      for (; stepOf(times[count], this.step) < cut; count++) {
        leaving.push({ source, target, time: times[count], weight: weights[count] });
      }
      if (count > 0) meetings.removeFrom(slot, 0, count);
      if (times.length === 0) emptied.push([node, other]);
    });
    for (const [node, other] of emptied) graph.unlink(meetings.slotOf(node, other));
    this.setAside(leaving);
  }

  private setAside(contacts: readonly Contact[]): void {
    if (!this.isFollowed) this.hasLostPast = true;
    else for (const contact of contacts) this.expired.push(contact);
  }

  private tell(change: LogChange): void {
    this.graph.contentsChanged(change);
  }
}

function isSameContact(kept: Contact, { source, target, time, weight = kept.weight }: Contact): boolean {
  const isSamePair =
    (kept.source === source && kept.target === target) || (kept.source === target && kept.target === source);
  return isSamePair && kept.time === time && kept.weight === weight;
}

/** By shape and not by class, since a program may hold both the CommonJS build and the ES modules. */
export function logOf({ contents }: GraphStore): ContactLog | undefined {
  return contents !== undefined && Reflect.get(contents, 'kind') === 'contacts' ? (contents as ContactLog) : undefined;
}
