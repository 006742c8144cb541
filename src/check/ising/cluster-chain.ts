import { inSteps, type Job } from '../../engine/job.js';
import type { Random } from '../../models/common/random.js';
import { Clusters } from '../clusters.js';
import { maskOf } from '../network.js';
import type { Branches, Spins } from './spins.js';

/** What one sweep saw, in spins. */
export interface Sighting {
  /** The sum of the expected spins. */
  total: number;
  /** The net spin of the largest cluster of the main component, and the size of the next largest. */
  largest: number;
  rival: number;
  /** What that cluster lacks of pointing along its component's branch for certain. */
  turned: number;
  /** The sum of the squared sizes of the other clusters there. */
  squares: number;
  /** The net spin that the up branch would add in the smaller symmetric components, which count as 0. */
  lesser: number;
}

/**
 * Swendsen and Wang's chain: tie agreeing neighbours at random, then turn each cluster as a whole. It stays fast at a
 * transition, where single spins do not.
 *
 * It records each spin's mean given the clusters, which is less noisy than the spin. If the main component is
 * symmetric, its largest cluster counts as up, and that is what "the up branch" means on a finite graph.
 */
export class ClusterChain {
  readonly state: Int8Array;
  private readonly clusters: Clusters;
  private readonly roots: Int32Array;
  /** By cluster: the field that holds it as it is, its net spin, its mean orientation, and the one drawn. */
  private readonly holds: Float64Array;
  private readonly netSpins: Int32Array;
  private readonly orientations: Float64Array;
  private readonly turns: Int8Array;
  /** By component: its largest cluster. */
  private readonly champions: Int32Array;

  /** `ties` has each edge's chance of a tie, with the sign of its coupling. */
  constructor(
    private readonly spins: Spins,
    private readonly branches: Branches,
    private readonly ties: Float64Array,
    private readonly random: Random,
  ) {
    const count = spins.fields.length;
    this.clusters = new Clusters(count);
    [this.state, this.turns] = [new Int8Array(count), new Int8Array(count)];
    [this.roots, this.netSpins, this.champions] = [0, 0, 0].map(() => new Int32Array(count));
    [this.holds, this.orientations] = [new Float64Array(count), new Float64Array(count)];
  }

  /** Each free spin starts up with this probability. */
  *startAt(upChance: number): Job {
    const { fields } = this.spins;
    yield* inSteps(fields.length, (from, to) => {
      for (let node = from; node < to; node++) {
        const isUp = Number.isFinite(fields[node]) ? this.random.next() < upChance : fields[node] > 0;
        this.state[node] = isUp ? 1 : -1;
      }
    });
  }

  /** Adds each spin's probability of being up to `ups`, if that is given. */
  *sweep(ups?: Float64Array): Job<Sighting> {
    const count = this.state.length;
    const seen = { total: 0, largest: 0, rival: 0, turned: 0, squares: 0, lesser: 0 };
    this.clusters.separateAll();
    this.holds.fill(0);
    this.netSpins.fill(0);
    this.champions.fill(-1);
    yield* inSteps(this.spins.network.sources.length, (from, to) => this.tie(from, to));
    yield* inSteps(count, (from, to) => this.weigh(from, to));
    yield* inSteps(count, (from, to) => this.orient(from, to, seen));
    this.takeBranches(seen);
    yield* inSteps(count, (from, to) => (seen.total += this.turnAll(from, to, ups)), count / 4);
    return seen;
  }

  private tie(from: number, to: number): void {
    const { clusters, state, ties, random } = this;
    const { sources, targets } = this.spins.network;
    const mask = maskOf(ties);
    for (let edge = from; edge < to; edge++) {
      const source = sources[edge];
      const target = targets[edge];
      if (random.next() < ties[edge & mask] * (state[source] * state[target])) clusters.unite(source, target);
    }
  }

  private weigh(from: number, to: number): void {
    const { clusters, state, roots, holds, netSpins, champions } = this;
    const { fields } = this.spins;
    const { homes } = this.branches;
    for (let node = from; node < to; node++) {
      const root = (roots[node] = clusters.rootOf(node));
      holds[root] += fields[node] * state[node];
      netSpins[root] += state[node];
      const champion = champions[homes[node]];
      if (champion < 0 || clusters.sizeAt(root) > clusters.sizeAt(champion)) champions[homes[node]] = root;
    }
  }

  private orient(from: number, to: number, seen: Sighting): void {
    const { clusters, holds, orientations, turns, champions, random } = this;
    const { homes, main } = this.branches;
    for (let root = from; root < to; root++) {
      const size = clusters.sizeAt(root);
      if (size <= 0) continue;
      const stays = holds[root] === 0 ? 0.5 : 1 / (1 + Math.exp(-2 * holds[root]));
      orientations[root] = 2 * stays - 1;
      turns[root] = 2 * Number(random.next() < stays) - 1;
      if (homes[root] !== main || root === champions[main]) continue;
      seen.rival = Math.max(seen.rival, size);
      seen.squares += size * size;
    }
  }

  private takeBranches(seen: Sighting): void {
    const { netSpins, orientations, champions } = this;
    const { symmetric, main, mainSign } = this.branches;
    for (const home of symmetric) {
      const net = netSpins[champions[home]];
      if (home !== main) seen.lesser += Math.abs(net);
      // Among lone spins none is the largest.
      else if (this.clusters.sizeAt(champions[home]) > 1) orientations[champions[home]] = Math.sign(net);
    }
    const champion = champions[main];
    seen.largest = Math.abs(netSpins[champion]);
    seen.turned = mainSign === 0 ? 0 : seen.largest - mainSign * netSpins[champion] * orientations[champion];
  }

  /** Returns the sum of the expected spins. */
  private turnAll(from: number, to: number, ups: Float64Array | undefined): number {
    const { state, roots, orientations, turns } = this;
    let total = 0;
    for (let node = from; node < to; node++) {
      const expected = state[node] * orientations[roots[node]];
      total += expected;
      if (ups !== undefined) ups[node] += (1 + expected) / 2;
      state[node] *= turns[roots[node]];
    }
    return total;
  }
}
