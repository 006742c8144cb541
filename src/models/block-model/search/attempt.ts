import { inSteps, type Job } from '../../../engine/job.js';
import { Column } from '../../../graph/column.js';
import { sum } from '../../common/vectors.js';
import type { Beliefs } from '../beliefs.js';
import type { Blocks } from '../blocks.js';
import { orderByEvidence, swapRule } from '../labels.js';
import { Propagation } from '../propagation.js';
import { Counts, learningSlack } from './learning.js';
import type { Problem } from './problem.js';

/** A mean residual at which it is clear where messages are heading. Only the winner goes the rest of the way. */
const ROUGHLY_SETTLED = 1e-3;
/** EM ends when a step is this share of the slack, since all later steps add up to many times the last. */
const LAST_STEP = 0.02;
const MOST_SWEEPS = 300;
const FEWEST_SWEEPS = 40;
/** Between those two, an attempt gets as many sweeps as this cost pays for. */
const WORK_PER_ATTEMPT = 2.5e8;
/** A mean residual that stays above this for so many sweeps, and does not fall, is an oscillation. */
const RESTLESS = 0.05;
const PATIENCE = 25;
/** How much of a node's belief a clustering leaves open. */
const DOUBT = 0.1;
/** A clustering is rough, so each of its counts gets a whole edge or node more. */
const CLUSTERING_PSEUDOCOUNT = 1;

function isStuck(residuals: readonly number[]): boolean {
  const earlier = Math.min(...residuals.slice(-2 * PATIENCE, -PATIENCE));
  return earlier > RESTLESS && Math.min(...residuals.slice(-PATIENCE)) >= earlier;
}

/** One attempt at a problem: propagation in plain sweeps on private storage, with an EM step after each if need be. */
export class Attempt {
  readonly state: Propagation;

  constructor(
    private readonly problem: Problem,
    blocks: Blocks,
  ) {
    const { links, evidence, params } = problem;
    const storage = {
      links,
      evidence,
      messages: new Column(Float64Array, blocks.groups, links.neighbor.length),
      shares: new Column(Float64Array, blocks.groups, links.start.length),
    };
    this.state = new Propagation(storage, blocks, params.degreeCorrected);
  }

  /** Call before the graph changes again. */
  static continuing(problem: Problem, live: Beliefs): Attempt {
    const attempt = new Attempt(problem, live.blocks);
    attempt.state.messages.values.set(live.messages.values);
    attempt.state.shares.values.set(live.shares.values);
    attempt.state.recount();
    return attempt;
  }

  /** Starts each node from beliefs in proportion to `weightOf`. */
  *startFrom(weightOf: (node: number, group: number) => number): Job {
    const { state } = this;
    const { groups } = state;
    const shares = state.shares.values;
    yield* this.forEachNode((node) => {
      let total = 0;
      for (let r = 0; r < groups; r++) total += shares[node * groups + r] = weightOf(node, r);
      for (let r = 0; r < groups; r++) shares[node * groups + r] *= state.massOf(node) / total;
    });
    state.recount();
    yield* this.forEachNode((node) => state.startMessagesInto(node));
  }

  /** Starts from a clustering. It sets the parameters that are learned, and is named to suit those that are given. */
  *startFromLabels(labels: Uint8Array): Job {
    const { state, problem } = this;
    const { groups, blocks } = state;
    const isIn = (node: number, group: number): boolean => problem.links.degree[node] > 0 && labels[node] === group;
    yield* this.startFrom((node, group) => (isIn(node, group) ? 1 - DOUBT : 0) + DOUBT / groups);
    const counts = yield* Counts.ofLabels(labels, state, problem);
    const order = counts.orderToSuit(blocks);
    if (problem.isLearning) state.setBlocks(counts.likeliest(CLUSTERING_PSEUDOCOUNT));
    state.reorder(order);
    state.setBlocks(problem.isLearning ? problem.withGivenPriors(state.blocks) : blocks);
    this.nameByEvidence();
  }

  /** Returns whether any name changed. */
  nameByEvidence(): boolean {
    const { state, problem } = this;
    return state.reorder(orderByEvidence(state, swapRule(problem.params, state.blocks)));
  }

  *converge(): Job {
    const { problem } = this;
    const { tolerance } = problem.workspace.settings;
    const residuals: number[] = [];
    for (let sweep = 0; sweep < this.mostSweeps; sweep++) {
      const residual = yield* this.sweep();
      const step = problem.isLearning ? yield* this.learn() : 0;
      if (residual < ROUGHLY_SETTLED && step < LAST_STEP * learningSlack(tolerance)) return;
      // Messages that oscillate need the engine's damping, not more sweeps.
      if (residuals.push(residual) >= 2 * PATIENCE && isStuck(residuals)) return;
    }
  }

  /** Brings learned parameters up to date. Gives nothing if they still fit. */
  *refit(): Job<Attempt | undefined> {
    yield* this.sweep();
    if ((yield* this.learn()) < learningSlack(this.problem.workspace.settings.tolerance)) return undefined;
    yield* this.converge();
    return this;
  }

  /** Goes on with the parameters fixed, while each sweep gains ground and most nodes move by over the tolerance. */
  *polish(isWanted: () => boolean): Job {
    const { tolerance } = this.problem.workspace.settings;
    for (let sweep = 0, before = Infinity; sweep < this.mostSweeps && isWanted(); sweep++) {
      const residual = yield* this.sweep();
      if (residual < tolerance || residual >= before) return;
      before = residual;
    }
  }

  /** Updates every node. Returns how far the probabilities of a typical one moved. */
  private *sweep(): Job<number> {
    const { state } = this;
    const { nodes, links, workspace } = this.problem;
    state.movement = 0;
    const update = (from: number, to: number): void => {
      for (let at = from; at < to; at++) state.update(nodes[at]);
    };
    yield* inSteps(nodes.length, update, this.sweepCost);
    state.field.refresh(state.blocks);
    workspace.messageUpdates += 2 * links.edgeCount;
    // A crowd of nodes without edges must not thin out the mean.
    return state.movement / Math.max(1, Math.min(sum(state.field.totals), 2 * links.edgeCount));
  }

  /** Takes one step of EM, and returns its relative size. */
  private *learn(): Job<number> {
    const { state } = this;
    const counts = yield* Counts.expectedBy(state, this.problem);
    const before = state.blocks;
    state.setBlocks(this.problem.withGivenPriors(counts.likeliest()));
    return counts.distance(before, state.blocks);
  }

  *logLikelihood(): Job<number> {
    const { state } = this;
    const measurement = { logLikelihood: 0, suspectEdges: 0 };
    let total = state.field.logLikelihood(state.links.edgeCount);
    yield* this.forEachNode((node) => {
      state.measure(node, measurement);
      total += measurement.logLikelihood;
    });
    return total;
  }

  *isBlank(): Job<boolean> {
    let contrast = 0;
    yield* this.forEachNode((node) => (contrast += this.state.contrastOf(node)));
    return this.state.isBlank(contrast);
  }

  private get mostSweeps(): number {
    const affordable = Math.max(FEWEST_SWEEPS, WORK_PER_ATTEMPT / this.sweepCost);
    return Math.min(MOST_SWEEPS, affordable, this.problem.workspace.settings.maxSweeps);
  }

  private get sweepCost(): number {
    const { nodes, links } = this.problem;
    return (nodes.length + 2 * links.edgeCount) * ((this.state.groups + 3) / 2) ** 2;
  }

  private forEachNode(visit: (node: number) => void): Job {
    const { nodes } = this.problem;
    const visitAll = (from: number, to: number): void => {
      for (let at = from; at < to; at++) visit(nodes[at]);
    };
    return inSteps(nodes.length, visitAll, this.sweepCost);
  }
}
