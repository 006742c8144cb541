import { inSteps, type Job } from '../../../engine/job.js';
import type { Random } from '../../common/random.js';
import { dotAtOnce, sum } from '../../common/vectors.js';

/** The centres are placed on a sample, so that their cost does not grow with the graph. */
const LARGEST_SAMPLE = 2000;
const DRAWS_PER_CENTRE = 4;
const MOST_STEPS = 20;

/** A unit vector for each group. */
type Centres = Float64Array[];

/** Groups nodes by the direction of their coordinates in some vectors: the length only reflects their degree. */
export class KMeans {
  private readonly row: Float64Array;

  constructor(
    private readonly vectors: readonly Float64Array[],
    private readonly random: Random,
  ) {
    this.row = new Float64Array(vectors.length);
  }

  /** The group of each of `nodes`, by node, in the tightest of several clusterings. */
  *cluster(nodes: Int32Array, groups: number, restarts: number): Job<Uint8Array> {
    const sample =
      nodes.length <= LARGEST_SAMPLE
        ? nodes
        : new Int32Array(LARGEST_SAMPLE).map(() => nodes[Math.floor(this.random.next() * nodes.length)]);
    const points = Array.from(sample, (node) => normalize(this.rowOf(node).slice()));
    let best = { centres: [] as Centres, closeness: -Infinity };
    for (let restart = 0; restart < restarts; restart++) {
      const result = yield* refine(points, yield* this.seed(points, groups));
      if (result.closeness > best.closeness) best = result;
    }

    const labels = new Uint8Array(this.vectors[0].length);
    const assign = (from: number, to: number): void => {
      for (let at = from; at < to; at++) labels[nodes[at]] = nearest(this.rowOf(nodes[at]), best.centres);
    };
    yield* inSteps(nodes.length, assign, nodes.length * groups * this.row.length);
    return labels;
  }

  /** Valid until the next call. */
  private rowOf(node: number): Float64Array {
    const { row, vectors } = this;
    for (let at = 0; at < row.length; at++) row[at] = vectors[at][node];
    return row;
  }

  /** Greedy k-means++: each centre is the best of a few points, drawn by their squared distance from the others. */
  private *seed(points: Float64Array[], groups: number): Job<Centres> {
    const centres: Centres = [];
    let distances = new Float64Array(points.length).fill(2);
    while (centres.length < groups) {
      const total = sum(distances);
      let best = { centre: points[0], distances, total: Infinity };
      for (let draw = 0; draw < DRAWS_PER_CENTRE; draw++) {
        let left = this.random.next() * total;
        const centre = points[distances.findIndex((distance) => (left -= distance) <= 0)] ?? points[0];
        const nearer = distances.map((distance, at) => Math.min(distance, Math.abs(1 - dotAtOnce(points[at], centre))));
        const candidate = { centre, distances: nearer, total: sum(nearer) };
        if (candidate.total < best.total) best = candidate;
      }
      centres.push(best.centre);
      distances = best.distances;
      yield DRAWS_PER_CENTRE * points.length * this.row.length;
    }
    return centres;
  }
}

/** The share of `nodes` on which two clusterings agree, whatever they call their groups. */
export function agreement(one: Uint8Array, other: Uint8Array, nodes: Int32Array, groups: number): number {
  const overlaps = Array.from({ length: groups }, () => new Int32Array(groups));
  for (const node of nodes) overlaps[one[node]][other[node]]++;
  const byRows = overlaps.map((row) => Math.max(...row));
  const byColumns = overlaps.map((_, column) => Math.max(...overlaps.map((row) => row[column])));
  return Math.min(...[byRows, byColumns].map((largest) => sum(Float64Array.from(largest)))) / nodes.length;
}

function* refine(points: Float64Array[], seeds: Centres): Job<{ centres: Centres; closeness: number }> {
  let centres = seeds;
  let closeness = -Infinity;
  for (let step = 0; step < MOST_STEPS; step++) {
    const sums = centres.map((centre) => new Float64Array(centre.length));
    for (const point of points) {
      const total = sums[nearest(point, centres)];
      for (let at = 0; at < point.length; at++) total[at] += point[at];
    }
    const before = closeness;
    closeness = sums.reduce((total, vector) => total + Math.sqrt(dotAtOnce(vector, vector)), 0);
    centres = sums.map(normalize);
    if (closeness <= before) break;
    yield points.length * centres.length * centres[0].length;
  }
  return { centres, closeness };
}

function nearest(point: Float64Array, centres: Centres): number {
  let best = 0;
  let highest = -Infinity;
  for (let group = 0; group < centres.length; group++) {
    const closeness = dotAtOnce(point, centres[group]);
    if (closeness <= highest) continue;
    best = group;
    highest = closeness;
  }
  return best;
}

function normalize(vector: Float64Array): Float64Array {
  const length = Math.sqrt(dotAtOnce(vector, vector)) || 1;
  for (let at = 0; at < vector.length; at++) vector[at] /= length;
  return vector;
}
