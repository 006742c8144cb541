import type { Column } from '../../graph/column.js';
import { ABSENT } from '../../graph/ids.js';
import { JournaledMap, type Journal } from '../../graph/journal.js';
import { keepFields } from '../../graph/keep-objects.js';
import type { GraphStore } from '../../graph/store.js';
import { Pair } from './pair.js';
import { stepOf } from './params.js';
import { StepCounts } from './step-counts.js';

const NO_STEPS = new StepCounts();
const PAIR_KEYS = 2 ** 30;

/** The size of the two messages between people who met in so many steps. */
export function messageNumbers(steps: number): number {
  return steps === 0 ? 0 : 2 * (steps + 1) ** 2;
}

/** Who met whom and when: a `Pair` for each edge of the graph, and the steps in which each person met anyone. */
export class Meetings {
  readonly allSteps = new StepCounts();
  /** The size of all messages together. */
  messageNumbers = 0;

  private readonly journal: Journal;
  private readonly stepsByNode: Map<number, StepCounts>;
  private readonly pairs: Map<number, Pair>;
  /** By slot: the key in `pairs`. */
  private readonly pairKeys: Column;
  private nextPairKey = 0;

  constructor(
    readonly graph: GraphStore,
    readonly step: number,
  ) {
    this.journal = graph.links.journal;
    this.stepsByNode = new JournaledMap(this.journal);
    this.pairs = new JournaledMap(this.journal);
    this.pairKeys = graph.links.slotColumn();
  }

  stepsOf(node: number): StepCounts {
    return this.stepsByNode.get(node) ?? NO_STEPS;
  }

  /** Either node may be ABSENT. */
  slotOf(node: number, other: number): number {
    return node === ABSENT || other === ABSENT ? ABSENT : this.graph.links.find(node, other);
  }

  /** It lasts as long as the edge, unlike a slot. */
  pairKeyAt(slot: number): number {
    return this.pairKeys.values[slot] | 0;
  }

  pairAt(slot: number): Pair {
    return this.pairs.get(this.pairKeyAt(slot)) as Pair;
  }

  pairOf(node: number, other: number): Pair | undefined {
    const slot = this.slotOf(node, other);
    return slot === ABSENT ? undefined : this.pairAt(slot);
  }

  /** A pair's first contact adds their edge to the graph. */
  add(node: number, other: number, time: number, weight: number): void {
    const pair = this.pairOf(node, other) ?? this.link(node, other);
    this.edit(pair, () => pair.add(time, weight));
    this.count(node, other, time, 1);
  }

  /** Removes `count` of a pair's contacts from the place `first` on, and leaves their edge. */
  removeFrom(slot: number, first: number, count: number): void {
    const { neighbor, reverse } = this.graph.links;
    const pair = this.pairAt(slot);
    const times = this.edit(pair, () => pair.remove(first, count));
    for (const time of times) this.count(neighbor[reverse[slot]], neighbor[slot], time, -1);
  }

  /** For an edge that is leaving the graph. */
  removePair(slot: number): void {
    this.removeFrom(slot, 0, this.pairAt(slot).times.length);
    this.pairs.delete(this.pairKeyAt(slot));
  }

  private link(node: number, other: number): Pair {
    const { graph, pairKeys } = this;
    const pair = new Pair(this.step);
    graph.setEdge(node, other, 1);
    const slot = this.slotOf(node, other);
    pairKeys.set(slot, this.nextPairKey);
    pairKeys.set(graph.links.reverse[slot], this.nextPairKey);
    this.pairs.set(this.nextPairKey, pair);
    // Keys are small whole numbers, so an endless stream comes round to old ones.
    do this.nextPairKey = (this.nextPairKey + 1) % PAIR_KEYS;
    while (this.pairs.has(this.nextPairKey));
    return pair;
  }

  private edit<Result>(pair: Pair, change: () => Result): Result {
    if (this.journal.isFirstChangeOf(pair)) keepFields(this.journal, pair);
    const before = messageNumbers(pair.stepCount);
    const result = change();
    this.messageNumbers += messageNumbers(pair.stepCount) - before;
    return result;
  }

  private count(node: number, other: number, time: number, count: number): void {
    const step = stepOf(time, this.step);
    this.allSteps.add(step, count);
    for (const end of [node, other]) {
      let steps = this.stepsByNode.get(end);
      if (steps === undefined) this.stepsByNode.set(end, (steps = new StepCounts()));
      if (this.journal.isFirstChangeOf(steps)) keepFields(this.journal, steps);
      steps.add(step, count);
    }
  }
}
