import { inSteps, type Job } from '../../engine/job.js';
import type { Random } from '../../models/common/random.js';
import { Clusters } from '../clusters.js';
import { maskOf, type Network } from '../network.js';
import { Ranking } from './ranking.js';

/** The nodes in the giant cluster of one sample, and in its nearest rival. */
export type Outbreak = readonly [largest: number, rival: number];

/** Occupies the edges of an undirected network at random. */
export class Bonds {
  private readonly clusters: Clusters;

  constructor(
    private readonly network: Network,
    private readonly chances: Float64Array,
    private readonly random: Random,
  ) {
    this.clusters = new Clusters(network.ids.length);
  }

  /** Adds 1 to the count of each node in the largest cluster. */
  *draw(counts: Float64Array): Job<Outbreak> {
    const { clusters } = this;
    const ranking = new Ranking(this.random);
    clusters.separateAll();
    yield* inSteps(this.network.sources.length, (from, to) => this.occupy(from, to));
    yield* inSteps(counts.length, (from, to) => this.rank(from, to, ranking), counts.length / 2);
    yield* inSteps(counts.length, (from, to) => this.countMembers(from, to, ranking.winner, counts), counts.length / 2);
    return [ranking.largest, ranking.second];
  }

  private occupy(from: number, to: number): void {
    const { clusters, chances, random } = this;
    const { sources, targets } = this.network;
    const mask = maskOf(chances);
    for (let edge = from; edge < to; edge++) {
      if (random.next() < chances[edge & mask]) clusters.unite(sources[edge], targets[edge]);
    }
  }

  private rank(from: number, to: number, ranking: Ranking): void {
    for (let node = from; node < to; node++) {
      const size = this.clusters.sizeAt(node);
      if (size > 0 && size >= ranking.second) ranking.offer(node, size);
    }
  }

  private countMembers(from: number, to: number, root: number, counts: Float64Array): void {
    for (let node = from; node < to; node++) if (this.clusters.rootOf(node) === root) counts[node]++;
  }
}
