import { inSteps, type Job } from '../../../engine/job.js';
import type { Workspace } from '../../../engine/workspace.js';
import type { Outcome } from '../job-kernel.js';
import type { Arcs } from './arcs.js';
import type { Cycles } from './cycles.js';
import { Iteration } from './iteration.js';
import { JunctionFinder } from './junctions.js';
import type { StrongParts } from './strong-parts.js';

/** Eigenvalues tie within the tolerance, which is held between these two so that ties are neither missed nor made up. */
const FINEST = 1e-11;
const COARSEST = 1e-6;
/**
 * The error is the residual over the gap below λ, which is not known. Converging takes about 1 / gap steps, so the steps
 * taken stand in for that. This many are added, in case a good start has made them few.
 */
const STEPS_ADDED = 100;
/** A sweep costs several steps, and needs a fair estimate of the eigenvalue. */
const STEPS_BEFORE_SWEEPS = 200;
const ROUNDING = 1e-13;
/** What it costs to set up the solve of a part. */
const SOLVE_COST = 500;

/** A strongly connected part with a cycle. */
export interface Candidate {
  readonly part: number;
  /** Absent if its cycles never branch, so that λ is 1. */
  readonly iteration?: Iteration;
  readonly isConverged: boolean;
}

export interface Election extends Outcome {
  readonly eigenvalue: number;
  readonly leaders: readonly Candidate[];
}

export function precisionOf({ settings }: Workspace): number {
  return Math.min(COARSEST, Math.max(FINEST, settings.tolerance));
}

/** Finds the parts with the largest eigenvalue. A part is given up as soon as it is proved to be behind. */
export function* findLeaders(workspace: Workspace, arcs: Arcs, parts: StrongParts, cycles: Cycles): Job<Election> {
  const precision = precisionOf(workspace);
  const cyclic = new Set<number>();
  yield* inSteps(arcs.nodeLimit, (from, to) => {
    for (let node = from; node < to; node++) if (cycles.inCounts[node] > 0) cyclic.add(parts.partOf[node]);
  });
  const finder = new JunctionFinder(arcs, cycles);
  const candidates: Candidate[] = [];
  let best = -Infinity;
  // The small ones are quick, and may spare the large ones most of their steps.
  for (const part of [...cyclic].sort((one, other) => parts.sizeOf(one) - parts.sizeOf(other))) {
    const junctions = yield* finder.find(parts.membersOf(part));
    const iteration = junctions.exits.length > 0 ? new Iteration(junctions) : undefined;
    if (iteration !== undefined) yield* iteration.start(arcs.messages);
    const isConverged = iteration === undefined || (yield* converge(workspace, iteration, best - precision));
    if (isConverged) best = Math.max(best, iteration?.growth ?? 0);
    candidates.push({ part, iteration, isConverged });
    yield SOLVE_COST;
  }

  const rivals = candidates.filter(({ iteration }) => (iteration?.ceiling ?? 0) >= best - precision);
  const growth = rivals.reduce((most, { iteration }) => Math.max(most, iteration?.growth ?? 0), -Infinity);
  return {
    eigenvalue: Math.exp(growth),
    leaders: rivals.filter(({ iteration }) => (iteration?.growth ?? 0) >= growth - precision),
    residual: rivals.reduce((most, { iteration }) => Math.max(most, iteration?.residual ?? 0), 0),
    isConverged: rivals.every(({ isConverged }) => isConverged),
  };
}

/** Returns false if the sweeps run out, or log λ proves to be under `bar`. */
function* converge(workspace: Workspace, iteration: Iteration, bar: number): Job<boolean> {
  const precision = precisionOf(workspace);
  for (let steps = 0; steps < workspace.settings.maxSweeps && iteration.ceiling >= bar; steps++) {
    const isSlow = steps >= STEPS_BEFORE_SWEEPS;
    if (isSlow) yield* iteration.sweep();
    yield* iteration.step();
    workspace.messageUpdates += (isSlow ? 2 : 1) * iteration.sent.length;
    if (iteration.residual <= Math.max(ROUNDING, precision / (STEPS_ADDED + steps))) return true;
  }
  return false;
}
