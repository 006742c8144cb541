import type { FactorGraph, Inference } from '../../index.js';
import { meanEnergy } from '../../models/factors/energy.js';
import type { FactorTypes } from '../../models/factors/types.js';
import { checked } from '../check/checked.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import { distributionView } from '../output/marginal-views.js';
import { nodesResult, solutionJson, subtitleOf } from '../output/nodes.js';
import { deliver, type Result } from '../output/result.js';
import { loadProblem, sizeOfModel, solveProblem } from '../solve/marginals.js';
import type { Terminal } from '../terminal.js';
import { withStateNames } from './state-names.js';

type Flags = ModelFlags & OutputFlags;

type Distributions = Inference<FactorTypes>;

export async function reportMarginals(file: string | undefined, flags: Flags, terminal: Terminal): Promise<void> {
  const problem = await loadProblem(file, flags, terminal);
  const { input, logConstant, namedIn, pairwise } = problem;
  const solved = await solveProblem(problem, terminal);
  const live = solved.live as Distributions;
  const { logPartition } = live.summary;
  const energy = energyOf(live);
  const summary = {
    logPartition: logPartition + logConstant,
    energy: energy === undefined ? energy : energy - logConstant,
    entropy: energy === undefined ? energy : entropyOf(logPartition, energy),
    exact: solved.exact,
  };

  const marginals = live.marginals();
  let mostStates = (flags.potential as number[][] | undefined)?.length ?? 0;
  for (const { length } of marginals.values()) mostStates = Math.max(mostStates, length);
  const view = distributionView(flags.mode === 'max' ? 'Max-marginals' : 'Marginals', 'state', mostStates);
  const size = sizeOfModel((pairwise ?? live).graph);
  const byNode = nodesResult(input, live, view, namedIn ? 0 : flags.top, { ...size, ...summary });
  const subtitle = subtitleOf(input.name, { nodeCount: size.nodes, edgeCount: size.edges });
  const result: Result = {
    ...byNode,
    // The parameters are left out, since for a UAI file they are the whole model.
    json: () => ({ ...solutionJson(live.graph, input, { status: live.status, summary }, marginals), ...size }),
    chart: async () => ({ ...(await byNode.chart()), subtitle }),
  };
  const named = namedIn && withStateNames(result, { ...input, graph: namedIn, marginals, mostStates }, flags.top);
  await deliver(await checked(named ?? result, solved.live, flags, terminal, logConstant), flags, terminal);
}

function entropyOf(logPartition: number, energy: number): number {
  return Number.isFinite(energy) ? logPartition + energy : 0;
}

/** Undefined for a model with a noisy-OR, whose hidden variables would add an entropy of their own. */
function energyOf(live: Distributions): number | undefined {
  if ('energy' in live.summary) return live.summary.energy as number;
  const graph = live.graph as FactorGraph;
  return graph.factors().every((id) => Array.isArray(graph.factor(id)?.table)) ? meanEnergy(live) : undefined;
}
