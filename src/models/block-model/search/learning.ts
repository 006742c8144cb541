import { inSteps, type Job } from '../../../engine/job.js';
import { sum } from '../../common/vectors.js';
import type { Beliefs } from '../beliefs.js';
import { Blocks, relativeDistance, type GroupOrder } from '../blocks.js';
import { bestOrder } from '../labels.js';
import type { Problem } from './problem.js';

/** A fraction of an edge, and of a node, that every count is given: EM could never leave an exact zero. */
const PSEUDOCOUNT = 0.01;
const LARGEST_LEARNING_SLACK = 0.03;

/** Learned parameters are left alone until the graph calls for a relative change of this much. */
export function learningSlack(tolerance: number): number {
  return Math.min(Math.sqrt(tolerance), LARGEST_LEARNING_SLACK);
}

/** The numbers of edges and nodes that beliefs expect in each group: the E step of expectation-maximisation. */
export class Counts {
  /** By ordered pair of groups. Each edge counts once in each direction. */
  private readonly edgeEnds: Float64Array;
  private readonly sizes: Float64Array;
  private readonly factors: Float64Array;

  private constructor(
    private readonly problem: Problem,
    private readonly state: Beliefs,
  ) {
    this.edgeEnds = new Float64Array(state.groups ** 2);
    this.sizes = new Float64Array(state.groups);
    this.factors = new Float64Array(state.groups);
  }

  static *expectedBy(state: Beliefs, problem: Problem): Job<Counts> {
    const counts = new Counts(problem, state);
    const { nodes, links } = problem;
    const { groups, blocks } = state;
    const pairs = new Float64Array(groups ** 2);
    const add = (from: number, to: number): void => {
      for (let at = from; at < to; at++) counts.addNode(nodes[at], pairs);
    };
    yield* inSteps(nodes.length, add, (nodes.length + links.edgeCount) * (groups ** 2 / 2 + 4));
    for (let r = 0; r < groups; r++) {
      for (let s = 0; s < groups; s++) {
        counts.edgeEnds[r * groups + s] =
          blocks.affinity[r * groups + s] * (pairs[r * groups + s] + pairs[s * groups + r]);
      }
    }
    return counts;
  }

  static *ofLabels(labels: Uint8Array, state: Beliefs, problem: Problem): Job<Counts> {
    const counts = new Counts(problem, state);
    const { start, degree, neighbor, nodeLimit, edgeCount } = problem.links;
    const add = (from: number, to: number): void => {
      for (let node = from; node < to; node++) {
        if (degree[node] > 0) counts.sizes[labels[node]]++;
        for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
          counts.edgeEnds[labels[node] * state.groups + labels[neighbor[slot]]]++;
        }
      }
    };
    yield* inSteps(nodeLimit, add, nodeLimit + 2 * edgeCount);
    return counts;
  }

  /** The names under which these counts are likeliest, given the parameters. */
  orderToSuit({ groups, affinity, scale, logPriors }: Blocks): GroupOrder {
    const masses = this.masses();
    const logAffinity = affinity.map(Math.log);
    const logLikelihood = (order: GroupOrder): number => {
      let total = 0;
      let pairMass = 0;
      for (let r = 0; r < groups; r++) {
        total += this.sizes[order[r]] * logPriors[r];
        for (let s = 0; s < groups; s++) {
          total += (this.edgeEnds[order[r] * groups + order[s]] * logAffinity[r * groups + s]) / 2;
          pairMass += masses[order[r]] * masses[order[s]] * affinity[r * groups + s];
        }
      }
      const { edgeCount } = this.problem.links;
      return total - (this.state.isDegreeCorrected ? edgeCount * Math.log(pairMass) : (scale * pairMass) / 2);
    };
    return bestOrder(groups, logLikelihood, () => true);
  }

  /** The parameters under which these counts are likeliest: the M step. */
  likeliest(pseudocount = PSEUDOCOUNT): Blocks {
    const { groups, isDegreeCorrected } = this.state;
    const { nodes, links } = this.problem;
    const priors = this.sizes.map((size) => size + pseudocount);
    if (links.edgeCount === 0) return new Blocks(new Float64Array(groups ** 2), priors);
    const density = (2 * links.edgeCount) / nodes.length ** 2;
    const masses = this.masses();
    const omega = this.edgeEnds.map((ends, at) => {
      const pairs = masses[at % groups] * masses[Math.floor(at / groups)];
      const rate = (ends + pseudocount) / (pairs + pseudocount / density);
      return isDegreeCorrected ? rate : Math.min(rate, 1);
    });
    return new Blocks(omega, priors);
  }

  /** The relative difference between two sets of parameters, where the edges and nodes are. */
  distance(one: Blocks, other: Blocks): number {
    const { groups } = this.state;
    const masses = this.masses();
    const edgesUnder = ({ omega }: Blocks): Float64Array =>
      omega.map((rate, at) => rate * masses[at % groups] * masses[Math.floor(at / groups)]);
    const [oneEdges, otherEdges] = [edgesUnder(one), edgesUnder(other)];
    const inNumber = Math.abs(sum(oneEdges) - sum(otherEdges)) / (sum(oneEdges) + sum(otherEdges) || 1);
    return Math.max(2 * inNumber, relativeDistance(oneEdges, otherEdges), relativeDistance(one.priors, other.priors));
  }

  /** The mass of each group, in nodes of mean degree. */
  private masses(): Float64Array {
    const masses = this.state.field.totals.map((total) => Math.max(0, total));
    const scale = this.problem.nodes.length / (sum(masses) || 1);
    return masses.map((mass) => mass * scale);
  }

  /** Adds to `pairs` the probabilities of the groups at the two ends of each edge, but for the factor of affinity. */
  private addNode(node: number, pairs: Float64Array): void {
    const { state, sizes, factors } = this;
    const { groups } = state;
    const { start, degree, neighbor, reverse } = state.links;
    const messages = state.messages.values;
    const mass = state.countedMassOf(node);
    if (mass > 0) for (let r = 0; r < groups; r++) sizes[r] += state.shares.values[node * groups + r] / mass;

    for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) {
      if (neighbor[slot] < node) continue;
      const incoming = slot * groups;
      const outgoing = reverse[slot] * groups;
      state.blocks.apply(messages, incoming, factors, 0);
      let likelihood = 0;
      for (let r = 0; r < groups; r++) likelihood += messages[outgoing + r] * factors[r];
      for (let r = 0; r < groups; r++) {
        const weight = messages[outgoing + r] / likelihood;
        if (weight === 0) continue;
        for (let s = 0; s < groups; s++) pairs[r * groups + s] += weight * messages[incoming + s];
      }
    }
  }
}
