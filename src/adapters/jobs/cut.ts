// How points are dealt into jobs. The cut depends on the problem alone, never on who will do the work, so the numbers
// are the same on any number of threads or machines.
import type { Model } from '../../engine/model.js';
import { addTo } from '../../graph/lists.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import { readEvidence, type IsingEvidence, type IsingParams } from '../../models/ising/params.js';
import type { SpectrumParams } from '../../models/spectrum/params.js';
import type { Problem } from './shipment.js';

export interface Grain {
  readonly loops: number;
  /** The user's choice, if any. */
  readonly pointsPerJob: number | undefined;
}

/** Work is counted in nodes and edges times the points of a spectrum. This much takes longer than starting a thread. */
const LEAST_WORK = 200_000;
const LOOP_WORK_FACTOR = 20;

interface Workload {
  /** What a point costs, beside one of a spectrum. */
  readonly pointWork: number;
  /** Fewer would repeat too much: the points of a job share its set-up, and in a spectrum each visit to a node. */
  readonly pointsPerJob: number;
  /** Jobs differ in cost, so even two threads need several to end together. */
  readonly fewestJobs: number;
}

const SWEEP: Workload = { pointWork: 0.15, pointsPerJob: 6, fewestJobs: 4 };
const SPECTRUM: Workload = { pointWork: 1, pointsPerJob: 16, fewestJobs: 4 };
/** With loops, each job plans every neighbourhood again, which takes as long as a dozen points. So the jobs are few. */
const LOOP_SPECTRUM: Workload = { ...SPECTRUM, fewestJobs: 2 };

/** Mirror images that differ by this share of η stay in one job. */
const MIRROR_PRECISION = 1e-7;

/** Runs of neighbours, as equal in length as can be. */
function inRuns<Item>(items: readonly Item[], count: number): Item[][] {
  const edge = (run: number): number => Math.floor((run * items.length) / count);
  return Array.from({ length: count }, (_, run) => items.slice(edge(run), edge(run + 1)));
}

/** Deals the items like cards, so that each hand has some from every part of the list. */
function inTurns<Item>(items: readonly Item[], count: number): Item[][] {
  return Array.from({ length: count }, (_, hand) => items.filter((_, at) => at % count === hand));
}

function jobCount(graph: LiveGraph, points: number, workload: Workload, grain: Grain): number {
  if (grain.pointsPerJob !== undefined) return Math.ceil(points / grain.pointsPerJob);
  const pointWork = workload.pointWork * (grain.loops > 2 ? LOOP_WORK_FACTOR : 1);
  const total = (graph.nodeCount + graph.edgeCount) * points * pointWork;
  // Cores come in even numbers.
  const wanted = Math.max(workload.fewestJobs, 2 * Math.ceil(points / (2 * workload.pointsPerJob)));
  return Math.max(1, Math.min(wanted, points, Math.floor(total / LEAST_WORK)));
}

/**
 * For each job, the places of its points in `x`. Points are dealt in order of |x|: the plain equations compute x and −x
 * as one, neighbours settle at a like pace, and the slow points near 0 start first. Jobs with loops are too few to
 * even out that way, so each gets its share of the slow points.
 */
export function cutSpectrum(graph: LiveGraph, { x, eta }: SpectrumParams, grain: Grain): number[][] {
  const mirrors = new Map<number, number[]>();
  for (const place of [...x.keys()].sort((one, other) => Math.abs(x[one]) - Math.abs(x[other]))) {
    const distance = Math.round(Math.abs(x[place]) / (eta * MIRROR_PRECISION));
    addTo(mirrors, distance, place);
  }
  const hasLoops = grain.loops > 2;
  const count = jobCount(graph, mirrors.size, hasLoops ? LOOP_SPECTRUM : SPECTRUM, grain);
  const runs = (hasLoops ? inTurns : inRuns)([...mirrors.values()], count);
  return runs.map((run) => run.flat().sort((one, other) => one - other));
}

/** For each job, the places of its points in `points`. A sweep whose path could matter stays whole. */
export function cutSweep(problem: Problem, model: Model, points: readonly object[], grain: Grain): number[][] {
  if (points.length === 0) return [];
  const count = forgetsItsPath(problem, model, points) ? jobCount(problem.graph, points.length, SWEEP, grain) : 1;
  return inRuns([...points.keys()], count);
}

/** Whether each point has one answer, whatever point came before. Frustrated models show hysteresis. */
function forgetsItsPath({ graph, evidence }: Problem, { name }: Model, points: readonly object[]): boolean {
  if (name !== 'ising') return name === 'percolation' || name === 'spectrum';
  const pushes = new Set<number>();
  for (const [, value] of evidence) {
    const { spin, field } = readEvidence(value as IsingEvidence);
    pushes.add(Math.sign(spin + field));
  }
  let hasNegativeWeight = false;
  graph.store.forEachEdge((_node, _other, slot) => (hasNegativeWeight ||= graph.store.weightAt(slot) < 0));
  return (points as IsingParams[]).every(({ field, weighted }) => {
    const isOpposed = (field > 0 || pushes.has(1)) && (field < 0 || pushes.has(-1));
    return !isOpposed && !(weighted && hasNegativeWeight);
  });
}
