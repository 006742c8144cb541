import { withRoom } from '../../../graph/typed-arrays.js';
import type { Branch } from './branch.js';
import { DENSE, singleCost, tailCost } from './cost.js';
import { Pattern } from './pattern.js';
import { MOST_ROWS, type Systems } from './systems.js';

/** Lays out systems for `eliminate`. */
export class Planner {
  /** What the systems so far take to solve. */
  cost = 0;
  private sign = 1;
  private steps = new Int32Array(64);
  private entries = new Float64Array(64);
  private stepCount = 0;
  private entryCount = 0;
  private readonly pattern = new Pattern();
  /** The branch at hand, and zeros between uses. */
  private readonly matrix = new Float64Array(MOST_ROWS * MOST_ROWS);

  /** An entry of M is a weight times `sign`. */
  start(sign: number): void {
    this.sign = sign;
    this.cost = this.stepCount = this.entryCount = 0;
  }

  finish(): Systems {
    return { steps: this.steps.slice(0, this.stepCount), entries: this.entries.slice(0, this.entryCount) };
  }

  /** Adds the system of a branch without some edges, given in rising order. Parts cut off from the centre are dropped. */
  add(branch: Branch, leftOut: readonly number[] = []): void {
    const tail = this.pattern.load(branch, leftOut);
    const singles = this.pattern.eliminateSparse(tail, DENSE);
    this.writeAll(branch, 1);
    this.write(branch, leftOut, 0);
    this.addSingles(branch, singles, tail);
    this.addTail(branch, tail, false);
    this.writeAll(branch, 0);
  }

  /** Adds a system for each list of edges to leave out, all between `tail` and the centre. They share the other rows. */
  addGroup(branch: Branch, tail: ReadonlySet<number>, leftOuts: readonly (readonly number[])[]): void {
    const others = this.pattern.load(branch).filter((row) => !tail.has(row));
    const singles = this.pattern.eliminateSparse(others, Infinity);
    this.writeAll(branch, 1);
    leftOuts.forEach((leftOut, at) => {
      this.addSingles(branch, at === 0 ? singles : [], [...tail]);
      this.write(branch, leftOut, 0);
      this.addTail(branch, [...tail], at < leftOuts.length - 1);
      this.write(branch, leftOut, 1);
    });
    this.writeAll(branch, 0);
  }

  private writeAll(branch: Branch, factor: 0 | 1): void {
    for (let edge = branch.firstEdge; edge < branch.endEdge; edge++) this.writeEdge(branch, edge, factor);
  }

  private write(branch: Branch, edges: readonly number[], factor: 0 | 1): void {
    for (const edge of edges) this.writeEdge(branch, edge, factor);
  }

  private writeEdge(branch: Branch, edge: number, factor: 0 | 1): void {
    const place = branch.lowerRowOf(edge) * MOST_ROWS + branch.higherRowOf(edge);
    this.matrix[place] = -factor * this.sign * branch.weightOf(edge);
  }

  /** A real single waits for no other, so those can all go first. */
  private addSingles(branch: Branch, singles: readonly number[], tail: readonly number[]): void {
    const real: number[] = [];
    const complex: number[] = [];
    singles.forEach((row, at) => {
      const isTouched = singles.some((earlier, before) => before < at && this.pattern.touches(earlier, row));
      (isTouched ? complex : real).push(row);
    });
    // For each row of the system, that of the branch.
    const rows = [...tail, 0, ...complex.toReversed()];
    this.addStep(real.length);
    for (const row of real) this.addSingle(branch, row, rows);
    this.addStep(complex.length);
    for (const row of complex) {
      rows.pop();
      this.addStep(rows.length);
      this.addSingle(branch, row, rows);
    }
  }

  private addSingle(branch: Branch, pivot: number, rowsLeft: readonly number[]): void {
    const { pattern } = this;
    this.addStep(branch.memberOf(pivot));
    this.addStep(pattern.degrees[pivot]);
    for (let at = 0; at < rowsLeft.length; at++) {
      if (!pattern.touches(pivot, rowsLeft[at])) continue;
      this.addStep(at);
      this.addEntry(pivot, rowsLeft[at]);
    }
    this.cost += singleCost(pattern.degrees[pivot]);
  }

  private addTail(branch: Branch, tail: readonly number[], isShared: boolean): void {
    const rows = [...tail, 0];
    this.addStep(tail.length);
    for (const row of tail) this.addStep(branch.memberOf(row));
    this.addStep(Number(isShared));
    rows.forEach((row, at) => {
      for (let other = 0; other < at; other++) this.addEntry(row, rows[other]);
    });
    this.cost += tailCost(rows.length);
  }

  private addStep(value: number): void {
    if (this.stepCount === this.steps.length) this.steps = withRoom(this.steps, this.stepCount + 1);
    this.steps[this.stepCount++] = value;
  }

  private addEntry(row: number, other: number): void {
    if (this.entryCount === this.entries.length) this.entries = withRoom(this.entries, this.entryCount + 1);
    this.entries[this.entryCount++] = this.matrix[Math.min(row, other) * MOST_ROWS + Math.max(row, other)];
  }
}
