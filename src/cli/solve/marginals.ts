// What `marginals` and `explain marginals` solve, and whether they do so exactly.
import { isForest } from '../../graph/roots.js';
import { FactorGraph, factors, type Inference, type LiveGraph, type NodeId } from '../../index.js';
import type { FactorGraphFile } from '../../io/index.js';
import { causeOf } from '../../io/read-error.js';
import type { PairwiseParams } from '../../models/pairwise/types.js';
import { UsageError } from '../errors.js';
import type { ModelFlags } from '../flags/model.js';
import { loadEvidence } from '../input/evidence.js';
import { noteKept } from '../input/graph.js';
import { loadModelFile } from '../input/model-file.js';
import { hasPairs, loadStates } from '../input/states.js';
import { sizeOf, type Named } from '../output/nodes.js';
import type { Terminal } from '../terminal.js';
import { isAffordable } from './affordable.js';
import { asFactors } from './as-factors.js';
import { largestGroupOf } from './largest-group.js';
import { loadTask } from './load-task.js';
import { setUp } from './setup.js';
import { solve, type Task } from './task.js';
import { refuseCounting } from './unused-flags.js';

/** Plain messages are exact on a forest, but for the changes that they do not pass on. */
const FINE = 1e-12;

export interface Problem {
  readonly input: Named;
  /** With the model `pairwise` or `factors`. */
  readonly task: Task;
  /** The model as the user gave it, if that was pairwise. `task` may be the same model in factors. */
  readonly pairwise?: Task;
  /** For a file that names the states of its variables. */
  readonly namedIn?: FactorGraph;
  /** The logarithm of the weight that the task's tables leave out. */
  readonly logConstant: number;
}

export async function loadProblem(file: string | undefined, flags: ModelFlags, terminal: Terminal): Promise<Problem> {
  if (flags.exact === true && flags.loops !== undefined) {
    throw new UsageError('--loops corrects an approximation, and --exact has none; leave one out.');
  }
  if (flags.potential) return onGraph(file, flags, terminal);
  if (flags.prior) throw new UsageError('--prior goes with --potential; the file of a model has its own priors.');
  refuseCounting(flags);
  // A model of one state stands in, so that bad flags are refused before the file is read.
  const { options } = setUp('pairwise', { ...flags, potential: [[1]] });
  const read = await loadModelFile(file, flags, terminal);
  if ('format' in read) return ofFactors(read, options, flags, terminal);

  const { name, graph, model, states, logConstant } = read;
  const input = { name, graph, labels: new Map(), attributes: new Map() };
  const variables = {
    variables: () => graph.nodes(),
    hasNode: (id: NodeId) => graph.hasNode(id),
    states: (id: NodeId) => Array.from({ length: states[Number(id)] }, (_, state) => String(state)),
  };
  const evidence = hasPairs(flags)
    ? await loadStates(flags, { ...input, graph: variables }, terminal)
    : (await loadEvidence(model, flags, input, terminal)).evidence;
  const task = { graph, model, options, evidence };
  const problem = { input, task, pairwise: task, logConstant };
  return exactness(flags) === false ? problem : inFactors(problem, flags);
}

function exactness({ exact, loops }: ModelFlags): boolean | 'auto' {
  return loops === undefined ? (exact ?? 'auto') : false;
}

/** Whether a model is too large depends on its evidence, so `--exact` comes into force once that is known. */
function factorsFor(flags: ModelFlags): Pick<Task, 'model' | 'paramsAfterEvidence'> {
  const model = factors({ exact: exactness(flags) && 'auto', mode: flags.mode as PairwiseParams['mode'] | undefined });
  return { model: model as Task['model'], paramsAfterEvidence: flags.exact ? { exact: true } : undefined };
}

async function onGraph(file: string | undefined, flags: ModelFlags, terminal: Terminal): Promise<Problem> {
  const { input, task } = await loadTask(setUp('pairwise', flags), file, flags, terminal);
  const problem = { input, task, pairwise: task, logConstant: 0 };
  if (exactness(flags) === false) return problem;
  if (isForest(task.graph.store.links)) {
    return { ...problem, task: { ...task, options: { tolerance: FINE, ...task.options } } };
  }
  const pinned = [...(task.evidence ?? [])].filter(([, state]) => typeof state === 'number').map(([id]) => id);
  const { length: states } = flags.potential as number[][];
  return flags.exact || (await isAffordable(task.graph, states, pinned, terminal))
    ? inFactors(problem, flags)
    : problem;
}

function inFactors(problem: Problem, flags: ModelFlags): Problem {
  const { task, logConstant } = problem;
  const converted = asFactors(task.graph, task.model.params as PairwiseParams);
  if (converted === undefined) {
    if (!flags.exact) return problem;
    throw new Error('the entries of a table are too far apart for --exact; scale the weights down, or leave it out.');
  }
  const { graph, logScale } = converted;
  return { ...problem, task: { ...task, graph, ...factorsFor(flags) }, logConstant: logConstant + logScale };
}

async function ofFactors(
  input: FactorGraphFile,
  options: Task['options'],
  flags: ModelFlags,
  terminal: Terminal,
): Promise<Problem> {
  if ((flags.loops ?? 2) > 2) {
    throw new UsageError(
      `--loops corrects pairwise models in UAI or on a graph, and ${input.name} is none; leave it out.`,
    );
  }
  const { graph, format } = input;
  const evidence = await loadStates(flags, input, terminal);
  const kept = flags.largestComponent && largestGroupOf(graph);
  if (kept && kept.size < graph.nodeCount) {
    noteKept(kept.size, graph.nodeCount, terminal);
    for (const id of graph.variables().filter((each) => !kept.has(each))) {
      graph.removeVariable(id);
      evidence.delete(id);
    }
  }
  const task = { graph, ...factorsFor(flags), options, evidence };
  return { input, task, namedIn: format === 'uai' ? undefined : graph, logConstant: 0 };
}

/** A factor graph's edges join each factor to its variables. */
export function sizeOfModel(graph: LiveGraph): { nodes: number; edges: number; factors?: number } {
  if (!(graph instanceof FactorGraph)) return sizeOf(graph);
  const edges = graph.factors().reduce((sum, id) => sum + (graph.factor(id)?.variables.length ?? 0), 0);
  return { nodes: graph.nodeCount, edges, factors: graph.factorCount };
}

/** Solves the task, and says whether the result is exact. */
export async function solveProblem(
  { task }: Pick<Problem, 'task'>,
  terminal: Terminal,
): Promise<{ live: Inference; exact: boolean }> {
  const live = await solve(task, terminal).catch((error: unknown) => {
    if (!(error instanceof RangeError) || !error.message.includes("exact: 'auto'")) throw error;
    throw new Error(causeOf(error).replace("use exact: 'auto'", 'leave out --exact'));
  });
  const exact =
    Reflect.get(live.summary, 'exact') ?? (isForest(task.graph.store.links) && live.status.state !== 'unconverged');
  return { live, exact };
}
