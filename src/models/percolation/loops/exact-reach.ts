import { CHUNK_SIZE, SETS_PER_CHUNK } from './plan.js';

/** What rounding leaves of a probability that is really 0. */
const NEGLIGIBLE = 1e-14;

function lowestMember(set: number): number {
  return 31 - Math.clz32(set & -set);
}

/**
 * The probability of each set of members being the one that the centre reaches, in a small branch.
 *
 * The centre reaches just the set S if S hangs together with it, and every edge out of S is empty. Whatever is
 * occupied within a larger set, exactly one of its subsets is reached, which gives the first factor by subtraction.
 * That takes 3^members steps, however many edges there are.
 */
export class ExactReach {
  /** By set, after `solve`. */
  readonly chances = new Float64Array(SETS_PER_CHUNK);

  private size = 0;
  /** The probability that the edge is empty or absent: for each member, to the centre and to each other member. */
  private readonly emptySpoke = new Float64Array(CHUNK_SIZE);
  private readonly emptyRim = new Float64Array(CHUNK_SIZE * CHUNK_SIZE);
  /** For the set at hand: the probability that it has no occupied edge to each set outside it. */
  private readonly apart = new Float64Array(SETS_PER_CHUNK);

  reset(size: number): void {
    this.size = size;
    this.emptySpoke.fill(1);
    this.emptyRim.fill(1);
  }

  /** Members count from 0, and the centre is negative. */
  addEdge(from: number, to: number, probability: number): void {
    if (from < 0) this.emptySpoke[to] = 1 - probability;
    else this.emptyRim[from * CHUNK_SIZE + to] = this.emptyRim[to * CHUNK_SIZE + from] = 1 - probability;
  }

  /** Returns the number of steps. */
  solve(): number {
    const { chances, apart } = this;
    const all = (1 << this.size) - 1;
    let steps = 0;
    // Until a set has had its turn, its entry is the probability that it hangs together.
    chances.fill(1, 0, all + 1);
    apart[0] = 1;
    for (let set = 0; set <= all; set++) {
      const together = chances[set];
      chances[set] = 0;
      if (together < NEGLIGIBLE) continue;
      const outside = all ^ set;
      for (let rest = outside; rest !== 0; rest &= rest - 1) {
        apart[rest & -rest] = this.apartFrom(set, lowestMember(rest));
      }
      for (let more = outside & -outside; more !== 0; more = (more - outside) & outside, steps++) {
        apart[more] = apart[more & (more - 1)] * apart[more & -more];
        chances[set | more] -= together * apart[more];
      }
      chances[set] = together * apart[outside];
    }
    return steps + all;
  }

  private apartFrom(set: number, member: number): number {
    let product = this.emptySpoke[member];
    for (let rest = set; rest !== 0; rest &= rest - 1) {
      product *= this.emptyRim[member * CHUNK_SIZE + lowestMember(rest)];
    }
    return product;
  }
}
