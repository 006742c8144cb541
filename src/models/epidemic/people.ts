import type { Job } from '../../engine/job.js';
import type { Updater } from '../../engine/kernel.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Column } from '../../graph/column.js';
import { JournaledMap } from '../../graph/journal.js';
import type { ContactLog } from './contact-log.js';
import { deliver, TELLING_RISE, type Change } from './delivery.js';
import type { EachMessage } from './extrapolation.js';
import { Histories, stepsWith } from './histories.js';
import { Link } from './link.js';
import { stepOf, type EpidemicParams, type State, type Test } from './params.js';
import { stateAfter } from './past.js';
import { Product } from './product.js';
import { historiesOver, MOST_CELLS } from './room.js';
import { StepCounts } from './step-counts.js';

/** A row holds the three states, and then the amount of each fault. */
export const STATES = 3;
export const FAULTS = ['ruledOut', 'tooLarge'] as const;
export type Fault = (typeof FAULTS)[number];

const NO_TESTS: readonly Test[] = [];
/** The log sees to it that contacts fit. Tests add steps of their own, and get this much more room. */
const ROOM_FOR_TESTS = 4;

function keyOfTest({ time, result }: Test): string {
  return `${result} ${time}`;
}

/** The arithmetic at one person: their histories, times what each link says of them. */
export class People implements Updater {
  /** The steps that the messages and the marginals are for. */
  first = 0;
  last = 0;
  /** By node. */
  readonly tests: Map<number, readonly Test[]>;

  private readonly testSteps = new StepCounts();
  /** By the key of their pair. */
  private readonly links: Map<number, Link>;
  private readonly faults: Column;
  /** By node, for those who have any: how many of their tests missed the fold of their time. */
  private readonly lateCounts: Map<number, number>;
  private readonly scratch = { histories: new Histories(), product: new Product(), change: { variation: 0, rise: 0 } };

  constructor(
    private readonly workspace: Workspace,
    private readonly log: ContactLog,
    public params: EpidemicParams,
  ) {
    this.tests = workspace.nodeMap();
    this.lateCounts = workspace.nodeMap();
    this.links = new JournaledMap(workspace.journal);
    this.faults = workspace.nodeColumn(Float64Array, FAULTS.length);
  }

  /** How many of the tests in force have no effect, because their time was folded without them. */
  get lateTestCount(): number {
    let total = 0;
    for (const count of this.lateCounts.values()) total += count;
    return total;
  }

  /** The first and the last step of anything that is known, and not yet folded. With nothing, the span is empty. */
  span(): { first: number; last: number } {
    const { log, testSteps } = this;
    const first = log.past?.step ?? Math.min(log.first, testSteps.first);
    return first === Infinity ? { first: 0, last: -1 } : { first, last: Math.max(first - 1, log.last, testSteps.last) };
  }

  setTests(node: number, tests: readonly Test[] | undefined): void {
    const { step } = this.params;
    for (const { time } of this.tests.get(node) ?? NO_TESTS) this.testSteps.add(stepOf(time, step), -1);
    for (const { time } of tests ?? NO_TESTS) this.testSteps.add(stepOf(time, step), 1);
    this.lateCounts.delete(node);
    if (tests === undefined) this.tests.delete(node);
    else this.tests.set(node, tests);
  }

  /** The person's tests but for the late ones: those whose time is still held, and those that were folded in. */
  countedTests(node: number): readonly Test[] {
    const tests = this.tests.get(node) ?? NO_TESTS;
    const { past, starts, step } = this.log;
    if (past === undefined || tests.length === 0) return tests;
    const start = starts.get(node);
    const folded = new Set(start === undefined ? [] : (start.tests ?? tests).map(keyOfTest));
    return tests.filter((test) => stepOf(test.time, step) >= past.step || folded.has(keyOfTest(test)));
  }

  forget(pairKey: number): void {
    this.links.delete(pairKey);
  }

  /** A person's state at the start of the first step that is not folded. */
  startOf(node: number): State {
    const { starts, priors, past } = this.log;
    const folded = starts.get(node);
    if (folded !== undefined) return folded.state;
    const prior = priors.get(node) ?? this.params.prior;
    return stateAfter([1 - prior, prior, 0], past === undefined ? 0 : past.step - past.origin, this.params.recovery);
  }

  update(node: number): void {
    this.updateDamped(node, 0);
  }

  updateDamped(node: number, damping: number): void {
    const { pending, graph } = this.workspace;
    let heldBack = 0;
    this.send(node, (slot, link) => {
      const residual = this.residualOf(this.deliver(node, slot, link, damping));
      pending.values[graph.links.neighbor[slot]] += (1 - damping) * residual;
      heldBack = Math.max(heldBack, damping * residual);
    });
    pending.values[node] += heldBack;
  }

  renew(slot: number): void {
    const { neighbor, reverse } = this.workspace.graph.links;
    this.send(neighbor[slot], (outgoing, link) => {
      if (outgoing === reverse[slot]) this.deliver(neighbor[slot], outgoing, link, 0);
    });
  }

  measure(node: number, row: Float64Array): void {
    const { histories, product } = this.scratch;
    const fits = this.gather(node) !== undefined;
    row[STATES] = histories.stateAt(this.last + 1, product.weights, row);
    row[STATES + 1] = Number(!fits);
    this.faults.keep(node);
    this.faults.values.set(row.subarray(STATES), node * FAULTS.length);
    this.countLateTests(node);
  }

  measureApart(node: number, rows: readonly Float64Array[]): void {
    const { histories, product } = this.scratch;
    const links = this.gather(node) ?? [];
    for (const row of rows) histories.stateAt(this.last + 1, product.weights, row);
    product.turnBack();
    for (let edge = links.length - 1; edge >= 0; edge--) {
      histories.stateAt(this.last + 1, product.weightsApart(), rows[edge]);
      product.leaveOut(links[edge]);
    }
    histories.stateAt(this.last + 1, product.weights, rows[rows.length - 1]);
  }

  /** The sender's marginal without the link. */
  messageAt(slot: number): State {
    const { histories, product } = this.scratch;
    const { neighbor, reverse } = this.workspace.graph.links;
    const state = new Float64Array(STATES);
    this.gather(neighbor[slot], reverse[slot]);
    histories.stateAt(this.last + 1, product.weights, state);
    return [state[0], state[1], state[2]];
  }

  /** The expected numbers of people in each state at the start of these steps, given all tests, later ones too. */
  curve(steps: readonly number[]): State[] {
    const { histories, product } = this.scratch;
    const totals = steps.map((): [number, number, number] => [0, 0, 0]);
    const state = new Float64Array(STATES);
    this.workspace.forEachNode((node) => {
      this.gather(node);
      steps.forEach((step, at) => {
        histories.stateAt(step, product.weights, state);
        state.forEach((share, kind) => (totals[at][kind] += share));
      });
    });
    return totals;
  }

  /** The node that has the most of this fault. */
  worstFor(fault: Fault): number {
    const amountAt = (node: number): number => this.faults.values[node * FAULTS.length + FAULTS.indexOf(fault)];
    let worst = -1;
    this.workspace.forEachNode((node) => {
      if (worst < 0 || amountAt(node) > amountAt(worst)) worst = node;
    });
    return worst;
  }

  saveMessages(): Float64Array {
    const parts = this.allMessages();
    const saved = new Float64Array(parts.reduce((total, { length }) => total + length, 0));
    let at = 0;
    for (const part of parts) {
      saved.set(part, at);
      at += part.length;
    }
    return saved;
  }

  /** Returns whether they fit. */
  loadMessages(saved: Float64Array): boolean {
    if (saved.length !== this.log.meetings.messageNumbers) return false;
    let at = 0;
    for (const part of this.allMessages()) part.set(saved.subarray(at, (at += part.length)));
    return true;
  }

  /** A message that is replaced from outside is news to its receiver, and no longer what its sender would send. */
  *eachMessage(visit: Parameters<EachMessage>[0]): Job {
    const { pending, graph } = this.workspace;
    const { start, degree, neighbor } = graph.links;
    for (let node = 0; node < graph.links.nodeLimit; node++) {
      let cost = 1;
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        if (neighbor[slot] < node) continue;
        const link = this.linkAt(slot);
        this.keep(link);
        const moved = Math.max(visit(link, false), visit(link, true));
        pending.values[node] += moved;
        pending.values[neighbor[slot]] += moved;
        cost += 2 * link.numbers.length;
      }
      yield cost;
    }
  }

  private countLateTests(node: number): void {
    const late = (this.tests.get(node)?.length ?? 0) - this.countedTests(node).length;
    if (late > 0) this.lateCounts.set(node, late);
    else this.lateCounts.delete(node);
  }

  /** In the order of the two nodes, which a copy of the graph keeps. */
  private allMessages(): Float64Array[] {
    const edges: [node: number, other: number, link: Link][] = [];
    this.workspace.graph.forEachEdge((node, other, slot) => edges.push([node, other, this.linkAt(slot)]));
    edges.sort((one, other) => one[0] - other[0] || one[1] - other[1]);
    return edges.map(([, , link]) => link.numbers.subarray(link.placeOf(false)));
  }

  /** Links are brought up to date as they are needed, so that a burst of contacts costs one rebuilding. */
  private linkAt(slot: number): Link {
    const key = this.log.meetings.pairKeyAt(slot);
    let link = this.links.get(key);
    if (link === undefined || link.version !== link.pair.version || link.params !== this.params) {
      this.links.set(key, (link = new Link(this.log.meetings.pairAt(slot), this.params, link)));
    }
    return link;
  }

  /**
   * Leaves the weights of the node's histories in the scratch space, and gives its links. If they would not fit, it
   * weighs only the starting state, and gives undefined.
   */
  private gather(node: number, skippedSlot = -1): Link[] | undefined {
    const { histories, product } = this.scratch;
    const { start, degree, neighbor } = this.workspace.graph.links;
    const { params, first } = this;
    const meetings = this.log.meetings.stepsOf(node).steps;
    const tests = this.tests.get(node)?.filter(({ time }) => stepOf(time, params.step) >= first) ?? NO_TESTS;
    const cells = (degree[node] + 1) * historiesOver(stepsWith(meetings, tests, params).length);
    const fits = cells <= ROOM_FOR_TESTS * MOST_CELLS;
    histories.weigh(fits ? meetings : [], fits ? tests : NO_TESTS, this.startOf(node), first, params);
    product.begin(histories, degree[node]);
    if (!fits) return undefined;
    const links: Link[] = [];
    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      if (slot === skippedSlot) continue;
      const link = this.linkAt(slot);
      links.push(link);
      product.takeIn(link, neighbor[slot] < node);
    }
    return links;
  }

  /** Calls `take` for each of the node's slots, once the message along it is composed. */
  private send(node: number, take: (slot: number, link: Link) => void): void {
    const { product } = this.scratch;
    const first = this.workspace.graph.links.start[node];
    const links = this.gather(node) ?? [];
    product.turnBack();
    for (let edge = links.length - 1; edge >= 0; edge--) {
      product.leaveOut(links[edge]);
      take(first + edge, links[edge]);
    }
  }

  private deliver(node: number, slot: number, link: Link, damping: number): Change {
    const { product, change } = this.scratch;
    this.keep(link);
    deliver(link, node < this.workspace.graph.links.neighbor[slot], product.message, damping, change);
    return change;
  }

  /** Lets a trial put the link's messages back. */
  private keep(link: Link): void {
    const { journal } = this.workspace;
    if (!journal.isFirstChangeOf(link)) return;
    const old = link.numbers.slice();
    journal.onUndo(() => link.numbers.set(old));
  }

  private residualOf({ variation, rise }: Change): number {
    return variation + (this.workspace.settings.tolerance * rise) / TELLING_RISE;
  }
}
