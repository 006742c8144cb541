import { NO_GROUPS } from '../../descriptors/block-model.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import type { FactorTypes, Inference } from '../../index.js';
import { listOf, quote } from '../../io/wording.js';
import type { Explanation } from '../../live/explain.js';
import type { PairwiseParams } from '../../models/pairwise/types.js';
import { MODELS, type ModelName } from '../../models/registry.js';
import { solveEpidemic } from '../epidemic/load.js';
import { UsageError } from '../errors.js';
import { modelNamed, type ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import type { LoadedEvidence } from '../input/evidence.js';
import { jsonLine } from '../output/json.js';
import type { Named } from '../output/nodes.js';
import { warnOfStatuses } from '../output/result.js';
import { refuseIllPosed } from '../solve/ill-posed.js';
import { loadTask } from '../solve/load-task.js';
import {
  loadProblem as loadMarginals,
  sizeOfModel,
  solveProblem,
  type Problem as Marginals,
} from '../solve/marginals.js';
import { setUpOne } from '../solve/setup.js';
import type { Terminal } from '../terminal.js';
import { classNames } from './gauge.js';
import { explainByNeighbors } from './pairs.js';
import { explanationText, type Context } from './text.js';

type Flags = ModelFlags & OutputFlags;

type Problem = Omit<Marginals, 'logConstant'> &
  Partial<Pick<LoadedEvidence, 'cells'>> & { readonly solved?: Inference };

/** The `explain` command. */
export async function explain(
  spelling: string,
  file: string | undefined,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const name = modelNamed(spelling, flags);
  const { input, task, pairwise, namedIn, solved, cells = new Map() } = await loadProblem(name, file, flags, terminal);
  const ids = (flags.node ?? []).map((node) => idOf(node, task.graph, input, flags));
  const { live, exact } = solved ? { live: solved, exact: undefined } : await solveProblem({ task }, terminal);
  refuseIllPosed(task.model, [live]);
  warnOfStatuses([live.status], terminal);
  if (Reflect.get(live.summary, 'detectable') === false) terminal.note(NO_GROUPS);

  const descriptor = MODELS[name];
  const names = classNames(descriptor, cells, task.evidence);
  const context: Context = {
    live,
    graph: (pairwise ?? task).graph,
    params: pairwise?.model.params ?? live.params,
    namedIn,
    exact: hasMarginals(name) ? exact : undefined,
    descriptor,
    names,
    labels: input.labels,
    top: flags.top,
  };
  for (const [at, id] of ids.entries()) {
    await terminal.breathe();
    const explanation =
      pairwise && pairwise.graph !== task.graph
        ? explainByNeighbors(live as Inference<FactorTypes>, id, pairwise.model.params as PairwiseParams)
        : (live.explain(id) as Explanation);
    if (flags.json) await terminal.print([...jsonLine(explanationJson(id, explanation, context))].join(''));
    else await terminal.print((at > 0 ? '\n' : '') + explanationText(id, explanation, context));
  }
}

function hasMarginals(name: ModelName): boolean {
  return name === 'pairwise' || name === 'factors';
}

/** The same problem that the model's own command solves. */
async function loadProblem(
  name: ModelName,
  file: string | undefined,
  flags: Flags,
  terminal: Terminal,
): Promise<Problem> {
  if (hasMarginals(name)) return loadMarginals(file, flags, terminal);
  if (flags.exact) {
    throw new UsageError(`--exact belongs to marginals, not to ${MODELS[name].spellings[0]}; leave it out.`);
  }
  if (name === 'epidemic') {
    const { input, live } = await solveEpidemic(file, flags, terminal);
    const solved = live as unknown as Inference;
    return { input, solved, task: { graph: solved.graph, model: solved.model, options: {} } };
  }
  return loadTask(setUpOne('explain', name, flags), file, flags, terminal);
}

/** An id wins over a label. */
function idOf(node: string, graph: LiveGraph, { name, labels }: Named, { largestComponent }: Flags): string {
  if (graph.hasNode(node)) return node;
  const ids = [...labels].filter(([id, label]) => label === node && graph.hasNode(id)).map(([id]) => id);
  if (ids.length === 1) return ids[0];
  if (ids.length > 1) throw new Error(`--node ${quote(node)} is the label of the nodes ${listOf(ids)}; give one id.`);
  const examples = graph.nodeCount > 0 ? `, whose ids are such as ${listOf(graph.nodes().slice(0, 3))}` : '';
  throw new Error(
    `--node ${quote(node)} is not a node of ${largestComponent ? 'the largest component of ' : ''}${name}${examples}.`,
  );
}

function explanationJson(id: string, explanation: Explanation, context: Context): object {
  const { live, graph, labels, names, namedIn, exact } = context;
  const statesOf = (each: string): readonly string[] | undefined => namedIn?.states(each);
  const { neighbors, sources } = explanation;
  const named = [id, ...[...neighbors, ...sources].map((reason) => reason.id)].filter((each) => labels.has(each));
  return {
    ...sizeOfModel(graph),
    status: live.status,
    exact,
    id,
    evidence: live.evidence(id),
    ...explanation,
    states: namedIn && new Map([id, ...sources.map((source) => source.id)].map((each) => [each, statesOf(each)])),
    sources: sources.map((source) => ({ ...source, evidence: live.evidence(source.id) })),
    labels: named.length > 0 ? new Map(named.map((each) => [each, labels.get(each)])) : undefined,
    classes: names.size > 0 ? new Map([...names].map(([value, name]) => [String(value), name])) : undefined,
  };
}
