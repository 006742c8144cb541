import type { Job } from '../../../engine/job.js';
import type { Workspace } from '../../../engine/workspace.js';
import { hashKey, mix } from '../../../graph/hash.js';
import { loneNeighborhood, loopEdgeCount, loopNodeCount } from '../../../graph/neighborhoods/neighborhood.js';
import { MAX_LOOP_EDGES, type Neighborhoods } from '../../../graph/neighborhoods/neighborhoods.js';
import { withRoom } from '../../../graph/typed-arrays.js';
import { occupationProbability } from '../params.js';
import { drawOccupied } from './draws.js';
import { ExactReach } from './exact-reach.js';
import { BATCH_SIZE, CHUNK_SIZE, chunkCount, WORDS_PER_BATCH, type Plan } from './plan.js';
import { SampledReach } from './sampled-reach.js';

/** Noise in a whole branch goes straight into a marginal, while that of the many cavities averages out. */
const BATCHES_PER_WHOLE_BRANCH = 8;
const STEPS_BETWEEN_PAUSES = 20_000;

/** Draws up the plan of one node at a time. */
export class Planner {
  /** By local index, for the members on cycles: the probability that the centre reaches them. */
  readonly reach = new Float64Array(MAX_LOOP_EDGES);

  private neighborhood = loneNeighborhood(0);
  // By edge.
  private readonly probabilities = new Float64Array(MAX_LOOP_EDGES);
  private readonly randomBits = new Int32Array(MAX_LOOP_EDGES);
  private readonly firstBatch = new Int32Array(MAX_LOOP_EDGES);
  private readonly branchOfEdge = new Int32Array(MAX_LOOP_EDGES);
  private readonly isCut = new Uint8Array(MAX_LOOP_EDGES);

  private readonly exact = new ExactReach();
  private readonly sampled = new SampledReach();
  private steps = 0;

  // The plan so far.
  private branch: number[] = [];
  private begin: number[] = [];
  private end: number[] = [];
  private sets = new Uint8Array(0);
  private chances = new Float64Array(0);
  private termCount = 0;
  private samples = new Int32Array(0);
  private wordCount = 0;

  constructor(
    private readonly workspace: Workspace,
    private readonly neighborhoods: Neighborhoods,
  ) {}

  /** For a node with cycles. It pauses now and then, yielding the steps taken since the last pause. */
  *plan(node: number, p: number): Job<Plan> {
    this.start(node, p);
    const { nodes, loopBranches } = this.neighborhood;
    for (let branch = 0; branch < loopBranches; branch++) this.addSum(branch, true);
    const firstSum = [0, loopBranches];
    for (let receiver = 1; receiver < nodes.length; receiver++) {
      this.addCavity(node, receiver);
      firstSum.push(this.branch.length);
      if (this.steps < STEPS_BETWEEN_PAUSES && receiver < nodes.length - 1) continue;
      yield this.steps;
      this.steps = 0;
    }
    // Copies shed the spare room that pushing leaves.
    return {
      firstSum: firstSum.slice(),
      branch: this.branch.slice(),
      begin: this.begin.slice(),
      end: this.end.slice(),
      sets: this.sets.slice(0, this.termCount),
      chances: this.chances.slice(0, this.termCount),
      samples: this.samples.slice(0, this.wordCount),
    };
  }

  private start(node: number, p: number): void {
    const { graph, settings } = this.workspace;
    const neighborhood = (this.neighborhood = this.neighborhoods.of(node));
    const { nodes, from, to, weights, edgeStart } = neighborhood;
    this.branch = [];
    this.begin = [];
    this.end = [];
    this.termCount = this.wordCount = 0;
    this.reach.fill(0, 0, loopNodeCount(neighborhood));

    const hashes = nodes.map((member) => hashKey(graph.ids.keyOf(member)));
    const stream = mix(mix(settings.seed) ^ hashes[0]);
    for (let edge = 0, branch = 0; edge < loopEdgeCount(neighborhood); edge++) {
      if (edge === edgeStart[branch + 1]) branch++;
      this.branchOfEdge[edge] = branch;
      this.probabilities[edge] = occupationProbability(p, weights?.[edge] ?? 1);
      this.randomBits[edge] = mix(mix(stream + hashes[from[edge]]) ^ hashes[to[edge]]);
      this.firstBatch[edge] = this.draw(edge, 0);
    }
  }

  private draw(edge: number, batch: number): number {
    return drawOccupied(mix(this.randomBits[edge] + batch), this.probabilities[edge]);
  }

  private addCavity(node: number, receiver: number): void {
    const { neighborhood, isCut, branchOfEdge } = this;
    const loopEdges = loopEdgeCount(neighborhood);
    const shared = this.neighborhoods.sharedEdges(node, receiver);
    const branches: number[] = [];
    let last = -1;
    for (let at = 0; at < shared.length; at++) {
      const edge = shared[at];
      if (edge < loopEdges) isCut[edge] = 1;
      const branch = edge < loopEdges ? branchOfEdge[edge] : neighborhood.loopBranches + edge - loopEdges;
      if (branch !== last && !branches.includes(branch)) branches.push(branch);
      last = branch;
    }
    if (branches.length > 1) branches.sort((one, other) => one - other);
    for (const branch of branches) this.addSum(branch, false);
    isCut.fill(0, 0, loopEdges);
    this.steps += loopEdgeCount(this.neighborhoods.of(neighborhood.nodes[receiver])) + CHUNK_SIZE;
  }

  private addSum(branch: number, isWhole: boolean): void {
    const { nodeStart } = this.neighborhood;
    const isExact = nodeStart[branch + 1] - nodeStart[branch] <= CHUNK_SIZE;
    this.branch.push(branch);
    this.begin.push(isExact ? this.termCount : this.wordCount);
    if (this.hasSpoke(branch)) {
      if (isExact) this.addTerms(branch, isWhole);
      else this.addSamples(branch, isWhole);
    }
    this.end.push(isExact ? this.termCount : this.wordCount);
  }

  private hasSpoke(branch: number): boolean {
    const { from, edgeStart, loopBranches } = this.neighborhood;
    if (branch >= loopBranches) return false;
    for (let edge = edgeStart[branch]; from[edge] === 0; edge++) if (this.isCut[edge] === 0) return true;
    return false;
  }

  private addTerms(branch: number, isWhole: boolean): void {
    const { exact, isCut, reach } = this;
    const { from, to, nodeStart, edgeStart } = this.neighborhood;
    const first = nodeStart[branch];
    const size = nodeStart[branch + 1] - first;
    exact.reset(size);
    for (let edge = edgeStart[branch]; edge < edgeStart[branch + 1]; edge++) {
      if (isCut[edge] === 0) exact.addEdge(from[edge] - first, to[edge] - first, this.probabilities[edge]);
    }
    this.steps += exact.solve();
    this.sets = withRoom(this.sets, this.termCount + (1 << size));
    this.chances = withRoom(this.chances, this.termCount + (1 << size));
    for (let set = 1; set < 1 << size; set++) {
      const chance = exact.chances[set];
      if (chance === 0) continue;
      this.sets[this.termCount] = set;
      this.chances[this.termCount++] = chance;
      if (isWhole) {
        for (let member = 0; member < size; member++) reach[first + member] += chance * ((set >> member) & 1);
      }
    }
  }

  private addSamples(branch: number, isWhole: boolean): void {
    const batches = isWhole ? BATCHES_PER_WHOLE_BRANCH : 1;
    for (let batch = 0; batch < batches; batch++) this.addBatch(branch, batch, isWhole);
  }

  private addBatch(branch: number, batch: number, isWhole: boolean): void {
    const { sampled, isCut, firstBatch, reach } = this;
    const { from, to, nodeStart, edgeStart } = this.neighborhood;
    const first = nodeStart[branch];
    const size = nodeStart[branch + 1] - first;
    sampled.reset(size);
    for (let edge = edgeStart[branch], end = edgeStart[branch + 1]; edge < end; edge++) {
      if (isCut[edge] === 1) continue;
      sampled.addEdge(from[edge] - first, to[edge] - first, batch === 0 ? firstBatch[edge] : this.draw(edge, batch));
    }
    this.steps += sampled.solve();
    const offset = this.wordCount;
    this.wordCount += chunkCount(size) * WORDS_PER_BATCH;
    this.samples = withRoom(this.samples, this.wordCount);
    sampled.write(this.samples, offset);
    if (!isWhole) return;
    for (let member = 0; member < size; member++) {
      reach[first + member] += sampled.timesReached(member) / (BATCH_SIZE * BATCHES_PER_WHOLE_BRANCH);
    }
  }
}
