import { withRoom } from '../../graph/column.js';
import type { Neighborhood } from '../../graph/neighborhoods/neighborhood.js';
import { LARGEST_BRANCH, type Systems } from './elimination.js';
import { Pattern } from './pattern.js';

const ROWS = LARGEST_BRANCH + 1;
/** Once every row touches this share of those that are left, they are quicker to eliminate as a dense tail. */
const DENSE = 0.75;

/** Costs are in complex products on a sparse matrix. One in a tail counts for less, and each entry read for more. */
export function tailCost(size: number): number {
  return size ** 3 / 10 + 1.5 * size * size;
}

function singleCost(touched: number): number {
  return 4 + 2.5 * touched + (touched * touched) / 2;
}

/** One branch of a neighbourhood as a matrix. An entry of M is a weight times `sign`. */
export interface Branch {
  readonly neighborhood: Neighborhood;
  readonly index: number;
  readonly sign: number;
}

/** The row of a branch's matrix for a local index of its neighbourhood. */
export function rowOf({ neighborhood, index }: Branch, local: number): number {
  return local === 0 ? 0 : local - neighborhood.nodeStart[index] + 1;
}

/** Lays out systems for `eliminate`. It takes the row of least degree first, which keeps them sparse. */
export class Planner {
  /** What the systems so far take to solve. */
  cost = 0;
  private steps = new Int32Array(64);
  private entries = new Float64Array(64);
  private stepCount = 0;
  private entryCount = 0;
  private readonly pattern = new Pattern();
  /** The branch at hand, and zeros between uses. */
  private readonly matrix = new Float64Array(ROWS * ROWS);

  clear(): void {
    this.cost = this.stepCount = this.entryCount = 0;
  }

  finish(): Systems {
    return { steps: this.steps.slice(0, this.stepCount), entries: this.entries.slice(0, this.entryCount) };
  }

  /** Adds the system of a branch without some edges, given in rising order. Parts cut off from the centre are dropped. */
  add(branch: Branch, leftOut: readonly number[] = []): void {
    this.load(branch, leftOut);
    const waiting = this.pattern.reachable();
    this.addSingles(branch, waiting, DENSE);
    this.addTail(waiting, false);
    this.unload(branch);
  }

  /** Adds a system for each list of edges to leave out, all between `tail` and the centre. They share the other rows. */
  addGroup(branch: Branch, tail: ReadonlySet<number>, leftOuts: readonly (readonly number[])[]): void {
    this.load(branch, []);
    const others = this.pattern.reachable().filter((row) => !tail.has(row));
    leftOuts.forEach((leftOut, at) => {
      this.addSingles(branch, others, Infinity);
      for (const edge of leftOut) this.write(branch, edge, 0);
      this.addTail([...tail], at < leftOuts.length - 1);
      for (const edge of leftOut) this.write(branch, edge, 1);
    });
    this.unload(branch);
  }

  private load(branch: Branch, leftOut: readonly number[]): void {
    const { from, to, nodeStart, edgeStart } = branch.neighborhood;
    this.pattern.clear(nodeStart[branch.index + 1] - nodeStart[branch.index] + 1);
    for (let edge = edgeStart[branch.index], next = 0; edge < edgeStart[branch.index + 1]; edge++) {
      if (next < leftOut.length && edge === leftOut[next]) {
        next++;
      } else {
        this.pattern.join(rowOf(branch, from[edge]), rowOf(branch, to[edge]));
        this.write(branch, edge, 1);
      }
    }
  }

  private unload(branch: Branch): void {
    const { edgeStart } = branch.neighborhood;
    for (let edge = edgeStart[branch.index]; edge < edgeStart[branch.index + 1]; edge++) this.write(branch, edge, 0);
  }

  private write(branch: Branch, edge: number, factor: 0 | 1): void {
    const { from, to, weights } = branch.neighborhood;
    this.matrix[rowOf(branch, from[edge]) * ROWS + rowOf(branch, to[edge])] =
      -factor * branch.sign * (weights?.[edge] ?? 1);
  }

  /** Starts a system, and takes rows out of `waiting` until those left are as dense as `density`. */
  private addSingles({ neighborhood, index }: Branch, waiting: number[], density: number): void {
    const { degrees, listed } = this.pattern;
    this.addStep(neighborhood.nodeStart[index] - 1);
    const counter = this.stepCount;
    this.addStep(0);
    while (waiting.length > 0) {
      let least = 0;
      for (let at = 1; at < waiting.length; at++) if (degrees[waiting[at]] < degrees[waiting[least]]) least = at;
      const pivot = waiting[least];
      if (degrees[pivot] >= density * waiting.length) return;
      waiting[least] = waiting[waiting.length - 1];
      waiting.pop();
      const touched = this.pattern.eliminate(pivot);
      this.steps[counter]++;
      this.addStep(pivot);
      this.addStep(touched);
      for (let at = 0; at < touched; at++) {
        this.addStep(listed[at]);
        this.addEntry(listed[at], pivot);
      }
      this.cost += singleCost(touched);
    }
  }

  private addTail(members: readonly number[], isShared: boolean): void {
    const rows = [...members, 0];
    this.addStep(rows.length);
    rows.forEach((row, index) => {
      this.addStep(row);
      for (let other = 0; other < index; other++) this.addEntry(row, rows[other]);
    });
    this.addStep(Number(isShared));
    this.cost += tailCost(rows.length);
  }

  private addStep(value: number): void {
    if (this.stepCount === this.steps.length) this.steps = withRoom(this.steps, this.stepCount + 1);
    this.steps[this.stepCount++] = value;
  }

  private addEntry(row: number, other: number): void {
    if (this.entryCount === this.entries.length) this.entries = withRoom(this.entries, this.entryCount + 1);
    this.entries[this.entryCount++] = this.matrix[Math.min(row, other) * ROWS + Math.max(row, other)];
  }
}
