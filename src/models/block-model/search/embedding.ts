import { inSteps, type Job } from '../../../engine/job.js';
import type { Adjacency } from '../../../graph/adjacency.js';
import { Eigensolver, type SymmetricMatrix, type Vector } from '../../common/eigensolver.js';
import { tabulate } from '../../common/vectors.js';
import type { Problem } from './problem.js';

/** Keeps r above 1 on graphs of paths and rings. */
const LEAST_BRANCHING = 1.1;
/** A vector is done when its residual is this share of its eigenvalue. One in the bulk may never be. */
const CONVERGED = 2e-3;
const MOST_STEPS = 60;

export interface Embedding {
  /** The leading eigenvectors, by node. */
  readonly vectors: readonly Float64Array[];
  /** For each vector, its eigenvalue over the edge of the bulk. Above 1 it stands for a group. */
  readonly strengths: readonly number[];
}

export function countSignals({ strengths }: Embedding): number {
  return strengths.filter((strength) => strength > 1).length;
}

/**
 * Gives each node coordinates in which the groups lie apart. It finds `fewest` vectors, and goes on up to `most` until
 * one lies in the bulk: the range of eigenvalues that a graph without groups has too.
 */
export function* embed({ links, random }: Problem, fewest: number, most: number): Job<Embedding> {
  const matrix = new SquaredWalk(links);
  const vectors: Float64Array[] = [];
  const strengths: number[] = [];
  const solver = new Eigensolver(matrix, vectors);
  while (vectors.length < fewest || (vectors.length < most && strengths[vectors.length - 1] > 1)) {
    const vector = yield* tabulate(matrix.size, () => random.next() - 0.5);
    const { value } = yield* solver.solve(
      vector,
      (estimate) => estimate.steps >= MOST_STEPS || estimate.meanResidual <= CONVERGED * Math.max(1, -estimate.value),
    );
    vectors.push(vector);
    strengths.push(Math.sqrt(-value));
  }
  return { vectors, strengths };
}

/**
 * Shows groups without knowing any parameter. The Bethe Hessian, W − r A with W = D + (r² − 1) I and r² the mean excess
 * degree, has one negative eigenvalue for each assortative group, and with −r one for each disassortative direction.
 * Those match the eigenvalues of M = r W^−½ A W^−½ beyond ±1, so this matrix, −M², has both kinds at its low end.
 */
class SquaredWalk implements SymmetricMatrix {
  readonly size: number;
  /** By node: √(r / W). */
  private readonly scales: Float64Array;
  private readonly scaled: Float64Array;

  constructor(private readonly links: Adjacency) {
    const degrees = links.degree.subarray(0, links.nodeLimit);
    const paths = degrees.reduce((total, degree) => total + degree * (degree - 1), 0);
    const branching = Math.max(LEAST_BRANCHING, paths / Math.max(1, 2 * links.edgeCount));
    this.size = links.nodeLimit;
    this.scales = Float64Array.from(degrees).map((degree) =>
      Math.sqrt(Math.sqrt(branching) / (degree + branching - 1)),
    );
    this.scaled = new Float64Array(this.size);
  }

  /** The image is Mx. */
  complete(vector: Vector): Job {
    return this.walk(vector, 0, (node, entry) => (vector[2 * node + 1] = entry));
  }

  *evaluate(vector: Vector): Job<{ square: number; value: number }> {
    const form = { square: 0, value: 0 };
    yield* inSteps(this.size, (from, to) => {
      for (let node = from; node < to; node++) {
        form.square += vector[2 * node] ** 2;
        form.value -= vector[2 * node + 1] ** 2;
      }
    });
    return form;
  }

  multiply(vector: Vector, shift: number, product: Float64Array): Job {
    return this.walk(vector, 1, (node, entry) => (product[node] = -entry - shift * vector[2 * node]));
  }

  /** Multiplies M by the values (0) or the image (1) of a vector. */
  private *walk(vector: Vector, part: number, write: (node: number, entry: number) => void): Job {
    const { size, scales, scaled } = this;
    const { start, degree, neighbor, edgeCount } = this.links;
    yield* inSteps(size, (from, to) => {
      for (let node = from; node < to; node++) scaled[node] = scales[node] * vector[2 * node + part];
    });
    const gather = (from: number, to: number): void => {
      for (let node = from; node < to; node++) {
        let total = 0;
        for (let slot = start[node], end = slot + degree[node]; slot < end; slot++) total += scaled[neighbor[slot]];
        write(node, scales[node] * total);
      }
    };
    yield* inSteps(size, gather, size + 2 * edgeCount);
  }
}
