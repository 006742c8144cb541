import type { Job } from '../../../engine/job.js';
import { Blocks } from '../blocks.js';
import { affordableGroups, givenGroups, MOST_GROUPS_CHOSEN } from '../params.js';
import { Attempt } from './attempt.js';
import { countSignals, embed, type Embedding } from './embedding.js';
import { agreement, KMeans } from './k-means.js';
import type { Problem } from './problem.js';

/** Small graphs have more poor fixed points, and cost less, so they get more starts. */
const EDGES_FOR_ALL_STARTS = 20_000;
const MOST_STARTS = 6;
/** A small dense knot can take one of the leading vectors, so some starts look at the next ones too. */
const SPARE_VECTORS = 2;
/** The first start gets the tightest clustering that can be found, and the others get variety. */
const RESTARTS_PER_GROUP = 5;
const FEWEST_RESTARTS = 4;
const NODES_IN_ALL_RESTARTS = 10_000;
/** Clusterings that agree on more than this share of the nodes lead to the same solution. */
const SAME_CLUSTERING = 0.95;
/** Below this many edges the spectrum can miss groups that are plain to see. */
const FEWEST_EDGES_TO_DOUBT = 200;
/** A signal this close to the bulk may be chance. */
const DOUBTFUL_STRENGTH = 1.02;
/** Attempts stop early, so log-likelihoods that differ by less than this for each edge count as equal. */
const PRECISION_PER_EDGE = 1e-4;

interface Entry {
  readonly attempt: Attempt;
  readonly score: number;
}

/** Solves a problem from several starts, and keeps the likeliest solution. */
export class Search {
  private best: Entry | undefined;
  private strengths: readonly number[] = [];
  private readonly starts: number;
  private readonly fewestGroups: number;

  constructor(private readonly problem: Problem) {
    this.starts = Math.min(MOST_STARTS, Math.ceil(EDGES_FOR_ALL_STARTS / problem.links.edgeCount));
    let named = 1;
    for (const label of problem.evidence.values()) if (typeof label === 'number') named = Math.max(named, label + 1);
    this.fewestGroups = givenGroups(problem.params) ?? named;
  }

  /** `present` is the solution so far, if there is one. It wins unless another is clearly better. */
  *run(present: Attempt | undefined): Job<Attempt> {
    const { problem } = this;
    if (problem.links.edgeCount === 0 || givenGroups(problem.params) === 1) return yield* this.structureless();
    return yield* problem.isLearning ? this.learn(present) : this.solveAsGiven(present);
  }

  private *solveAsGiven(present: Attempt | undefined): Job<Attempt> {
    const { problem, fewestGroups: groups } = this;
    yield* this.tryPresent(present);
    const blocks = Blocks.given(problem.params, groups);
    const attempt = new Attempt(problem, blocks);
    yield* attempt.startFrom(() => problem.random.next());
    yield* attempt.converge();
    if (attempt.nameByEvidence()) yield* attempt.converge();
    // On a large graph, a random start finds two like groups. With other parameters it may merge or mix up some.
    const isEnough = groups === 2 && blocks.areAlike(0, 1) && this.starts === 1;
    if (isEnough && this.best === undefined) return attempt;
    yield* this.enter(attempt);
    if (!isEnough) yield* this.tryClusterings(yield* this.embedFor(groups), groups);
    return this.best?.attempt ?? attempt;
  }

  private *learn(present: Attempt | undefined): Job<Attempt> {
    const { params, nodes, links, evidence } = this.problem;
    const given = givenGroups(params);
    const most = Math.min(MOST_GROUPS_CHOSEN, affordableGroups({ nodes: nodes.length, edges: links.edgeCount }));
    const embedding = yield* given
      ? this.embedFor(given)
      : embed(this.problem, this.fewestGroups, most + SPARE_VECTORS);
    this.strengths = embedding.strengths;
    const signals = countSignals(embedding);
    const groups = given ?? Math.max(this.fewestGroups, Math.min(signals, most));
    const areGroupsPresumed = this.fewestGroups > 1 && (evidence.size > 0 || links.edgeCount < FEWEST_EDGES_TO_DOUBT);

    yield* this.tryPresent(present);
    if (signals > 1 || areGroupsPresumed) yield* this.tryClusterings(embedding, groups);
    if (signals <= 1 && !params.degreeCorrected) yield* this.tryDegreeClasses(Math.max(2, groups));
    for (let fewer = groups - 1; fewer >= Math.max(2, this.fewestGroups); fewer--) {
      if (embedding.strengths[fewer] > DOUBTFUL_STRENGTH) break;
      yield* this.tryClusterings(embedding, fewer);
      if (this.best?.attempt.state.groups !== fewer) break;
    }
    const { best } = this;
    if (best !== undefined && areGroupsPresumed) return best.attempt;
    const structureless = yield* this.structureless();
    return best !== undefined && best.score > (yield* structureless.logLikelihood()) ? best.attempt : structureless;
  }

  private *tryPresent(present: Attempt | undefined): Job {
    if (present === undefined || present.state.groups < this.fewestGroups || (yield* present.isBlank())) return;
    yield* present.converge();
    if (!(yield* present.isBlank())) yield* this.enter(present);
  }

  private embedFor(groups: number): Job<Embedding> {
    return embed(this.problem, groups, groups + Math.min(SPARE_VECTORS, this.starts - 1));
  }

  private *tryClusterings(embedding: Embedding, groups: number): Job {
    const { nodes, links, random } = this.problem;
    const linked = nodes.filter((node) => links.degree[node] > 0);
    const signals = countSignals(embedding);
    const restarts = Math.min(RESTARTS_PER_GROUP * groups, NODES_IN_ALL_RESTARTS / linked.length);
    const tried: Uint8Array[] = [];
    for (let start = 0; start < this.starts; start++) {
      const dimensions = Math.max(groups, Math.min(signals, groups + (start % (SPARE_VECTORS + 1))));
      const kMeans = new KMeans(embedding.vectors.slice(0, dimensions), random);
      const labels = yield* kMeans.cluster(linked, groups, start === 0 ? Math.max(FEWEST_RESTARTS, restarts) : 1);
      if (tried.some((earlier) => agreement(earlier, labels, linked, groups) > SAME_CLUSTERING)) continue;
      tried.push(labels);
      yield* this.tryLabels(labels, groups);
    }
  }

  /** Without degree correction, groups may differ in nothing but their degrees, which the spectrum does not show. */
  private *tryDegreeClasses(groups: number): Job {
    const degrees = this.problem.links.degree.subarray(0, this.problem.links.nodeLimit);
    const linked = degrees.filter((degree) => degree > 0).sort();
    const bounds = Array.from(
      { length: groups - 1 },
      (_, at) => linked[Math.floor(((at + 1) * linked.length) / groups)],
    );
    const labels = new Uint8Array(degrees.length).map((_, node) =>
      bounds.reduce((label, bound) => label + Number(degrees[node] > bound), 0),
    );
    yield* this.tryLabels(labels, groups);
  }

  private *tryLabels(labels: Uint8Array, groups: number): Job {
    const attempt = new Attempt(this.problem, Blocks.given(this.problem.params, groups));
    yield* attempt.startFromLabels(labels);
    yield* attempt.converge();
    yield* this.enter(attempt);
  }

  /** The solution in which edges say nothing of groups. */
  private *structureless(): Job<Attempt> {
    const blocks = Blocks.given(this.problem.params, this.fewestGroups);
    const attempt = new Attempt(this.problem, blocks);
    yield* attempt.startFrom((_, group) => blocks.priors[group]);
    yield* attempt.converge();
    return attempt;
  }

  private *enter(attempt: Attempt): Job {
    const { isLearning, links } = this.problem;
    const { groups } = attempt.state;
    const score = (yield* attempt.logLikelihood()) - (isLearning ? this.priceOf(groups) : 0);
    // Fitting k parameters to noise gains half a χ² with k degrees of freedom. Within its spread, the earlier start stays.
    const chance = isLearning ? Math.sqrt((groups * (groups + 3) - 4) / 4) : 0;
    const margin = chance + PRECISION_PER_EDGE * links.edgeCount;
    if (this.best === undefined || score > this.best.score + margin) this.best = { attempt, score };
  }

  /**
   * Groups can be fitted to any graph, so each must earn the parameters that it adds. They are free if the spectrum
   * shows the group clearly, cost as in Akaike's criterion if it shows it faintly, and else as in the Bayesian one.
   */
  private priceOf(groups: number): number {
    const { params, links } = this.problem;
    // Where the number is given, the one question is whether there are groups at all.
    const priced = givenGroups(params) === undefined ? groups : 2;
    let price = 0;
    for (let group = 2; group <= priced; group++) {
      const strength = this.strengths[group - 1] ?? 0;
      if (strength > DOUBTFUL_STRENGTH) continue;
      const each = strength > 1 ? 1 : Math.log(2 * links.edgeCount) / 2;
      // A row of omega and a prior, less the log of the equally likely ways to name the new group.
      price += Math.max(0, each * (group + 1) - Math.log(group));
    }
    return price;
  }
}
