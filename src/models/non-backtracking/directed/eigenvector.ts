import { inSteps, untilDone, type Job } from '../../../engine/job.js';
import type { Workspace } from '../../../engine/workspace.js';
import { ABSENT } from '../../../graph/ids.js';
import { sumOthers } from '../../common/vectors.js';
import type { Arcs } from './arcs.js';
import type { Cycles } from './cycles.js';
import { precisionOf, type Candidate, type Election } from './leaders.js';
import type { StrongParts } from './strong-parts.js';

/** A message that would rise by less than this share of the precision stands, as such errors add up round cycles. */
const SMALLEST_RISE = 1e-4;
/** Paths can multiply without bound below a leader. All is scaled down at this size, so that squares stay finite. */
const LARGEST = 1e100;

function visitCost(degree: number): number {
  return 8 + 4 * degree;
}

/** Carries the leaders' messages to every arc that they reach. It writes over the messages of `arcs`. */
export class Eigenvector {
  /** By node, on the scale of the messages. */
  readonly centralities: Float64Array;
  /** By part: 1 if it is a leader, or one has a path to it. */
  readonly isReached: Uint8Array;
  isConverged = true;
  /** By slot: 1 for the messages that the iteration has settled. Every cycle of a leader passes one. */
  private readonly isGiven: Uint8Array;
  private readonly isQueued: Uint8Array;
  private terms = new Float64Array(0);
  private sums = new Float64Array(0);

  constructor(
    private readonly workspace: Workspace,
    private readonly arcs: Arcs,
    private readonly parts: StrongParts,
    private readonly election: Election,
  ) {
    this.centralities = new Float64Array(arcs.nodeLimit);
    this.isReached = new Uint8Array(parts.count);
    this.isGiven = new Uint8Array(arcs.neighbor.length);
    this.isQueued = new Uint8Array(arcs.nodeLimit);
  }

  *build(cycles: Cycles): Job {
    const { parts, isReached } = this;
    const { messages } = this.arcs;
    yield* inSteps(messages.length, (from, to) => {
      for (let slot = from; slot < to; slot++) messages[slot] = Math.min(0, messages[slot]);
    });
    const leaders = new Set(this.election.leaders.map(({ part }) => part));
    const feedsLeader = yield* this.findFeeders(leaders);
    // What one leader pours into another outgrows it without limit, so only the last of such a line keeps a share.
    for (const leader of this.election.leaders) if (feedsLeader[leader.part] === 0) yield* this.fill(leader, cycles);
    for (const part of leaders) isReached[part] = 1;
    for (let part = 0; part < parts.count; part++) {
      if (isReached[part] === 0) continue;
      yield* this.forEachSlot(part, (slot) => {
        if (messages[this.arcs.reverse[slot]] >= 0) isReached[parts.partOf[this.arcs.neighbor[slot]]] = 1;
      });
      if (!leaders.has(part)) yield* this.spread(part);
    }
  }

  /** By part: 1 if it has a path to a leader other than itself. */
  private *findFeeders(leaders: ReadonlySet<number>): Job<Uint8Array> {
    const { count, partOf } = this.parts;
    const { neighbor, messages } = this.arcs;
    const feeds = new Uint8Array(count);
    for (let part = count - 1; part >= 0 && leaders.size > 1; part--) {
      if (feeds[part] === 0 && !leaders.has(part)) continue;
      yield* this.forEachSlot(part, (slot) => {
        if (messages[slot] >= 0 && partOf[neighbor[slot]] !== part) feeds[partOf[neighbor[slot]]] = 1;
      });
    }
    return feeds;
  }

  /** Gives a leader its messages, scaled so that the squares of its own centralities sum to 1. */
  private *fill({ part, iteration }: Candidate, cycles: Cycles): Job {
    const { messages, reverse } = this.arcs;
    const give = (slot: number, message: number): void => {
      messages[slot] = message;
      this.isGiven[slot] = 1;
    };
    if (iteration === undefined) yield* this.forEachSlot(part, (slot) => cycles.has[slot] === 1 && give(slot, 1));
    else {
      const { exits } = iteration.junctions;
      yield* inSteps(exits.length, (from, to) => {
        for (let port = from; port < to; port++) if (exits[port] !== ABSENT) give(exits[port], iteration.sent[port]);
      });
    }
    yield* this.spread(part);
    const members = this.parts.membersOf(part);
    const norm = Math.sqrt(members.reduce((sum, node) => sum + this.centralities[node] ** 2, 0));
    for (const node of members) this.centralities[node] /= norm;
    yield* this.forEachSlot(part, (slot) => messages[reverse[slot]] > 0 && (messages[reverse[slot]] /= norm));
  }

  /** Raises the messages out of a part's nodes from 0 until they meet their equations. */
  private *spread(part: number): Job {
    let wave = Array.from(this.parts.membersOf(part));
    let nextWave: number[] = [];
    let visitsLeft = wave.length * this.workspace.settings.maxSweeps;
    let at = 0;
    for (const node of wave) this.isQueued[node] = 1;
    yield* untilDone(() => {
      if (at === wave.length) [wave, nextWave, at] = [nextWave, [], 0];
      return wave.length > 0 && visitsLeft-- > 0 ? this.send(wave[at++], nextWave) : 0;
    });
    this.isConverged &&= wave.length === 0;
  }

  /** Adds the nodes of the same part that must send again to `woken`. Returns the cost. */
  private send(node: number, woken: number[]): number {
    const { start, degree, neighbor, reverse, messages } = this.arcs;
    const { partOf } = this.parts;
    const first = start[node];
    const count = degree[node];
    if (count > this.terms.length) [this.terms, this.sums] = [new Float64Array(count), new Float64Array(count)];
    const { terms, sums } = this;
    let total = 0;
    for (let edge = 0; edge < count; edge++) {
      total += terms[edge] = Math.max(0, messages[first + edge]) / this.election.eigenvalue;
    }
    sumOthers(terms, sums, 0, count);
    this.centralities[node] = total;
    this.isQueued[node] = 0;
    const rise = 1 + SMALLEST_RISE * precisionOf(this.workspace);
    for (let edge = 0; edge < count; edge++) {
      const exit = reverse[first + edge];
      if (this.isGiven[exit] === 1 || messages[exit] < 0 || sums[edge] <= rise * messages[exit]) continue;
      messages[exit] = sums[edge];
      const target = neighbor[first + edge];
      if (partOf[target] !== partOf[node] || this.isQueued[target] === 1) continue;
      this.isQueued[target] = 1;
      woken.push(target);
    }
    if (total > LARGEST) this.scaleDown();
    this.workspace.messageUpdates += count;
    return visitCost(count);
  }

  private scaleDown(): void {
    for (const values of [this.arcs.messages, this.centralities]) {
      for (let at = 0; at < values.length; at++) if (values[at] > 0) values[at] /= LARGEST;
    }
  }

  private forEachSlot(part: number, visit: (slot: number) => unknown): Job {
    const { start, degree } = this.arcs;
    const { nodes, starts } = this.parts;
    let at = starts[part];
    return untilDone(() => {
      if (at === starts[part + 1]) return 0;
      const node = nodes[at++];
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) visit(slot);
      return visitCost(degree[node]);
    });
  }
}
