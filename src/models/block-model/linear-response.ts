import { inSteps, type Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import type { Propagation } from './propagation.js';

// By edge: three numbers for the message from its first end to its second, and three for the one back.
/** How far the message's log-odds would move if its sender were updated now. */
const RESIDUAL = 0;
/** How far the receiver's log-odds move for each unit of the message's. */
const SLOPE = 1;
/** The unknown: how far the message's log-odds lie from the fixed point. */
const STEP = 2;
const BACK = 3;
const EDGE_LENGTH = 6;

const MOST_PASSES = 200;
/** The passes end when the mean change at a node is this share of the tolerance, as later ones add up to more. */
const LAST_CHANGE = 0.1;
/** The change must halve in so many passes. Otherwise this fixed point is unstable, or nearly so. */
const PASSES_TO_HALVE = 20;
/** A longer step in a node's log-odds is beyond what a linear estimate can be trusted with. */
const LONGEST_STEP = 0.5;
/** What a node and an edge cost, for `inSteps`. */
const NODE_COST = 32;
const EDGE_COST = 8;

/**
 * A step of Newton's method, for two groups.
 *
 * Near the threshold an edit moves every message a little, and the sweeps that follow die away slowly. Changes so small
 * obey linear equations. A pass over those has no division, and reads all but one number for each node in order, so it
 * is many times as quick as a sweep. The result is only a better start: every node is woken, and the sweeps have the
 * last word. The job may be dropped between any two steps, and must be dropped at an edit.
 */
export class LinearResponse {
  /** By node: its two probabilities under the present messages, and how far its log-odds move from there. */
  private readonly marginals: Float64Array;
  private readonly shifts: Float32Array;
  /** By node: how far its share of the second group moves for each unit of its log-odds. */
  private readonly yields: Float32Array;
  /** By edge: its two ends, and its slot at the first. */
  private readonly ends: Int32Array;
  private readonly slots: Int32Array;
  private readonly edges: Float32Array;
  private edgeCount = 0;
  /** The mass of the second group that the field has yet to count. */
  private uncounted = 0;
  /** The sum over nodes of mass times yield. */
  private stiffness = 0;
  /** How far the field against the second group has moved. It is part of `shifts`. */
  private fieldShift = 0;
  private change = 0;
  private longestShift = 0;
  private shiftedMass = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly state: Propagation,
  ) {
    const { nodeLimit, edgeCount } = state.links;
    this.marginals = new Float64Array(2 * nodeLimit);
    this.shifts = new Float32Array(nodeLimit);
    this.yields = new Float32Array(nodeLimit);
    this.ends = new Int32Array(2 * edgeCount);
    this.slots = new Int32Array(edgeCount);
    this.edges = new Float32Array(EDGE_LENGTH * edgeCount);
  }

  *run(): Job {
    const { nodeLimit, edgeCount } = this.state.links;
    const sweepCost = NODE_COST * nodeLimit + 4 * EDGE_COST * edgeCount;
    yield* inSteps(nodeLimit, (from, to) => this.weighNodes(from, to), sweepCost);
    yield* inSteps(nodeLimit, (from, to) => this.listEdges(from, to), sweepCost);
    if (!(yield* this.solve())) return;
    this.workspace.wakeAll();
    yield* inSteps(edgeCount, (from, to) => this.moveMessages(from, to), sweepCost);
    yield* inSteps(nodeLimit, (from, to) => this.moveShares(from, to), sweepCost);
    this.state.field.refresh(this.state.blocks);
    this.state.field.takeExcursion();
  }

  /** Returns whether the solution can be trusted. */
  private *solve(): Job<boolean> {
    const { workspace, state } = this;
    const { nodeLimit, edgeCount } = state.links;
    const changes: number[] = [];
    while (changes.length < MOST_PASSES) {
      this.change = this.shiftedMass = this.longestShift = 0;
      yield* inSteps(edgeCount, (from, to) => this.relaxEdges(from, to), EDGE_COST * edgeCount);
      yield* inSteps(nodeLimit, (from, to) => this.sumShifts(from, to));
      const fieldStep = this.stepField();
      yield* inSteps(nodeLimit, (from, to) => this.feelField(from, to, fieldStep));
      workspace.messageUpdates += 2 * edgeCount;
      const change = this.change / nodeLimit + Math.abs(fieldStep);
      if (!(this.longestShift < LONGEST_STEP && change < (changes.at(-PASSES_TO_HALVE) ?? Infinity) / 2)) return false;
      if (change < LAST_CHANGE * workspace.settings.tolerance) break;
      changes.push(change);
    }
    return true;
  }

  private weighNodes(from: number, to: number): void {
    const { state, marginals } = this;
    const { marginal } = state;
    for (let node = from; node < to; node++) {
      if (!this.workspace.graph.hasNode(node)) continue;
      const mass = state.massOf(node);
      state.weighNode(node);
      marginals[2 * node] = marginal[0];
      marginals[2 * node + 1] = marginal[1];
      this.yields[node] = mass * marginal[0] * marginal[1];
      this.stiffness += mass * this.yields[node];
      this.uncounted += mass * marginal[1] - state.shares.values[2 * node + 1];
    }
  }

  private listEdges(from: number, to: number): void {
    const { start, degree, neighbor, reverse } = this.state.links;
    for (let node = from; node < to; node++) {
      for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
        if (neighbor[slot] < node) continue;
        const edge = this.edgeCount++;
        this.ends[2 * edge] = node;
        this.ends[2 * edge + 1] = neighbor[slot];
        this.slots[edge] = slot;
        this.linearize(node, slot, reverse[slot], EDGE_LENGTH * edge, EDGE_LENGTH * edge + BACK);
        this.linearize(neighbor[slot], reverse[slot], slot, EDGE_LENGTH * edge + BACK, EDGE_LENGTH * edge);
      }
    }
  }

  /** Finds the residual of the node's outgoing message, and the slope of its incoming one. */
  private linearize(node: number, incoming: number, outgoing: number, sent: number, received: number): void {
    const { marginals, edges } = this;
    const { affinity } = this.state.blocks;
    const messages = this.state.messages.values;
    const in0 = messages[2 * incoming];
    const in1 = messages[2 * incoming + 1];
    const factor0 = affinity[0] * in0 + affinity[1] * in1;
    const factor1 = affinity[2] * in0 + affinity[3] * in1;
    edges[received + SLOPE] =
      (in0 * in1 * (affinity[0] * affinity[3] - affinity[1] * affinity[2])) / (factor0 * factor1);
    // The fresh odds over the old are rise / fall, and near 1 this is its log.
    const rise = marginals[2 * node + 1] * factor0 * messages[2 * outgoing];
    const fall = marginals[2 * node] * factor1 * messages[2 * outgoing + 1];
    edges[sent + RESIDUAL] = rise > 0 && fall > 0 ? (2 * (rise - fall)) / (rise + fall) : 0;
  }

  private relaxEdges(from: number, to: number): void {
    const { ends, edges, shifts } = this;
    let change = 0;
    for (let edge = from, at = EDGE_LENGTH * from; edge < to; edge++, at += EDGE_LENGTH) {
      const first = ends[2 * edge];
      const second = ends[2 * edge + 1];
      const slope = edges[at + SLOPE];
      const backSlope = edges[at + BACK + SLOPE];
      const firstShift = shifts[first];
      const secondShift = shifts[second];
      const atSecond = slope * edges[at + STEP];
      const atFirst = backSlope * edges[at + BACK + STEP];
      const toSecond = slope * (edges[at + STEP] = edges[at + RESIDUAL] + firstShift - atFirst) - atSecond;
      const toFirst =
        backSlope * (edges[at + BACK + STEP] = edges[at + BACK + RESIDUAL] + secondShift - atSecond) - atFirst;
      shifts[first] = firstShift + toFirst;
      shifts[second] = secondShift + toSecond;
      change += Math.abs(toFirst) + Math.abs(toSecond);
    }
    this.change += change;
  }

  private sumShifts(from: number, to: number): void {
    const { shifts, yields } = this;
    let mass = 0;
    let longest = 0;
    for (let node = from; node < to; node++) {
      mass += yields[node] * shifts[node];
      longest = Math.max(longest, Math.abs(shifts[node]));
    }
    this.shiftedMass += mass;
    this.longestShift = Math.max(this.longestShift, longest);
  }

  /** Moves the field to where it agrees with the masses that it leaves, as a full step would overshoot. */
  private stepField(): number {
    const { affinity } = this.state.blocks;
    const gain = this.state.field.strength * (affinity[0] - affinity[1] - affinity[2] + affinity[3]);
    const step = (gain * (this.uncounted + this.shiftedMass) - this.fieldShift) / (1 + gain * this.stiffness);
    this.fieldShift += step;
    return step;
  }

  private feelField(from: number, to: number, step: number): void {
    const { shifts, state } = this;
    for (let node = from; node < to; node++) shifts[node] -= state.massOf(node) * step;
  }

  private moveMessages(from: number, to: number): void {
    const { reverse } = this.state.links;
    const messages = this.state.messages.values;
    for (let edge = from; edge < to; edge++) {
      shiftOdds(messages, 2 * reverse[this.slots[edge]], this.edges[EDGE_LENGTH * edge + STEP]);
      shiftOdds(messages, 2 * this.slots[edge], this.edges[EDGE_LENGTH * edge + BACK + STEP]);
    }
  }

  private moveShares(from: number, to: number): void {
    const { state, marginals } = this;
    for (let node = from; node < to; node++) {
      if (!this.workspace.graph.hasNode(node)) continue;
      shiftOdds(marginals, 2 * node, this.shifts[node]);
      for (let r = 0; r < 2; r++) state.setShare(node, r, state.massOf(node) * marginals[2 * node + r]);
    }
  }
}

/** Adds about `step` to the log-odds of the two probabilities at this place. */
function shiftOdds(values: Float64Array, at: number, step: number): void {
  const half = Math.max(-1, Math.min(1, step)) / 2;
  const first = values[at] * (1 - half);
  const second = values[at + 1] * (1 + half);
  values[at] = first / (first + second);
  values[at + 1] = second / (first + second);
}
