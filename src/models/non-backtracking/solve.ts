import type { Job } from '../../engine/job.js';
import type { Workspace } from '../../engine/workspace.js';
import { mix } from '../../graph/hash.js';
import { Eigensolver, type Estimate } from '../common/eigensolver.js';
import { dot, tabulate } from '../common/vectors.js';
import { BetheHessian } from './bethe-hessian.js';
import type { Outcome } from './job-kernel.js';
import type { Skeleton } from './skeleton.js';
import { roundEigenvalue } from './summary.js';

/** A small skeleton starts cold: that costs little, and parts that tie within it share alike whatever came before. */
const SMALLEST_WARM_START = 64;
/** A warm start is lifted to this share of its typical entry, so that it overlaps a leader that has arisen far away. */
const WARM_FLOOR = 0.1;
/** The mean residual is held to this share of the tolerance, as the error of the vector is the residual over a gap. */
const MEAN_RESIDUAL = 0.05;
const ROUNDING = 1e-14;
/** A narrower gap counts as none. A wider one is measured to this share of itself. */
const SMALLEST_GAP = 0.02;
const GAP_PRECISION = 0.03;

export interface Solution extends Outcome {
  readonly eigenvalue: number;
  /** The second eigenvalue of the Bethe Hessian: about the share by which λ stands out. 0 if it is not known. */
  readonly gap: number;
}

/** Solves a skeleton that has junctions, from the last centralities by place. Gives the new ones, on any scale. */
export function* solveSkeleton(
  workspace: Workspace,
  skeleton: Skeleton,
  lastValueAt: (place: number) => number,
  wantsGap: boolean,
): Job<[Solution, Float64Array]> {
  const { tolerance, maxSweeps } = workspace.settings;
  const hessian = new BetheHessian(skeleton);
  const { size } = hessian;
  const isLarge = size >= SMALLEST_WARM_START;
  /** Counts a step's work, and returns whether the steps have run out. */
  const spendStep = (steps: number): boolean => {
    workspace.messageUpdates += 2 * (skeleton.edgeCount + skeleton.chainCount);
    return steps >= maxSweeps;
  };
  // A few nodes that hold a larger eigenvalue would be lost in the mean, so the largest entry counts too.
  const isConverged = ({ meanResidual, largestResidual }: Estimate): boolean =>
    meanResidual <= ROUNDING * hessian.scale ||
    (meanResidual <= MEAN_RESIDUAL * tolerance && largestResidual <= tolerance);

  // This sets a first growth. With a constant vector xᵀHx always has a root, which it may lack with a guess.
  yield* hessian.evaluate(yield* tabulate(2 * size, (at) => 1 - (at & 1)), true);
  const vector = yield* isLarge ? warmStart(skeleton, lastValueAt) : tabulate(size, () => 1);
  const estimate = yield* new Eigensolver(hessian).solve(vector, (each) => spendStep(each.steps) || isConverged(each));
  const { growth } = hessian;

  let gap = 0;
  if (wantsGap && isLarge && isConverged(estimate)) {
    const isClear = ({ value, meanResidual }: Estimate): boolean => meanResidual <= GAP_PRECISION * value;
    // Noise overlaps every eigenvector, even one that a symmetry of the graph has hidden from the solve.
    const noise = yield* tabulate(size, (at) => mix(at + 1) | 0);
    const second = yield* new Eigensolver(hessian, [vector]).solve(
      noise,
      (each) => spendStep(each.steps) || isClear(each) || each.value < SMALLEST_GAP,
    );
    if (isClear(second) && second.value >= SMALLEST_GAP) gap = Math.min(1, second.value);
  }
  const eigenvalue = roundEigenvalue(Math.exp(growth));
  const solution = { eigenvalue, residual: estimate.largestResidual, isConverged: isConverged(estimate), gap };
  return [solution, yield* skeleton.extend(yield* tabulate(size, (at) => Math.abs(vector[at])), growth)];
}

/** By junction: the last centralities, or if there are none the degrees, which are one step of iteration ahead. */
function* warmStart(skeleton: Skeleton, lastValueAt: (place: number) => number): Job<Float64Array> {
  const { junctionCount: size, junctions, edgeDegrees } = skeleton;
  const guess = yield* tabulate(size, (at) => lastValueAt(junctions[at]));
  if ((yield* dot(guess, guess)) === 0) guess.set(edgeDegrees.subarray(0, size));
  const floor = WARM_FLOOR * Math.sqrt((yield* dot(guess, guess)) / size) || 1;
  return yield* tabulate(size, (at) => Math.max(guess[at], floor));
}
