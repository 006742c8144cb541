import type { SweepPoint } from '../../live/sweep.js';
import { MODELS, type ModelFlags } from '../flags/model.js';
import type { SplitFlags } from '../flags/redis.js';
import type { InputFlags, OutputFlags } from '../flags/shared.js';
import { checkOutputs } from '../output/files.js';
import { nodesResult, numberView, sizeOf, subtitleOf } from '../output/nodes.js';
import { deliver, type Result } from '../output/result.js';
import { formatFacts, formatTable, type Table } from '../output/table.js';
import { inWords, methodOf } from '../output/text.js';
import type { Chart } from '../plot/chart.js';
import type { Terminal } from '../terminal.js';
import { loadEvidence } from '../input/evidence.js';
import { loadGraph } from '../input/graph.js';
import { jobFor, solve, type Job } from '../solve/job.js';
import { setUp, type Sweep } from '../solve/setup.js';
import { checkSplitFlags, computeSweep } from '../solve/split.js';
import { largestComponentOf } from '../solve/largest-component.js';
import { findThresholds, transitionMarks } from '../solve/transition.js';

const WORDING = {
  percolation: {
    measure: 'giantFraction',
    marginal: 'probability of being in the giant cluster',
  },
  ising: { measure: 'magnetization', marginal: 'probability of spin up' },
};

const AXIS_LABELS = { p: 'occupation probability p', beta: 'inverse temperature beta', field: 'field' };

type Flags = ModelFlags & InputFlags & OutputFlags & SplitFlags;

export async function solveOrSweep(
  name: keyof typeof WORDING,
  file: string | undefined,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const setup = setUp(name, flags);
  checkSplitFlags(flags, setup.sweep !== undefined);
  await checkOutputs(file, flags);
  const input = await loadGraph(file, flags, terminal);
  const { evidence } = await loadEvidence(setup.model, flags, input, terminal);
  const job = jobFor(input, setup, evidence, terminal);
  const { title } = MODELS[name];
  const { measure, marginal } = WORDING[name];
  const { sweep } = setup;
  if (sweep === undefined) {
    const setting = name === 'ising' ? `beta = ${flags.beta}` : `p = ${flags.p}`;
    const view = numberView(`${title} at ${setting}`, 'probability', marginal);
    return deliver(nodesResult(input, await solve(job, terminal), view, flags.top), flags, terminal);
  }

  const points = await computeSweep(job, sweep, flags, terminal);
  const chart = async (): Promise<Chart> => ({
    title,
    subtitle: subtitleOf(input.name, job.graph),
    x: { label: AXIS_LABELS[sweep.parameter] },
    y: { label: inWords(measure), include: [0] },
    series: [
      {
        label: methodOf(flags.loops),
        points: points
          .map(({ summary }, at) => [sweep.values[at], (summary as Record<string, number>)[measure]] as const)
          .sort((one, other) => one[0] - other[0]),
      },
    ],
    marks: await marksFor(job, sweep, flags, terminal),
  });
  return deliver({ ...sweepResult(job, sweep, points), chart }, flags, terminal);
}

function sweepResult({ graph }: Job, { parameter, values }: Sweep, points: SweepPoint[]): Omit<Result, 'chart'> {
  const table: Table = {
    headings: [parameter, ...Object.keys(points[0].summary), 'status'],
    rows: points.map(({ summary, status }, at) => [values[at], ...Object.values(summary), status.state]),
  };
  return {
    statuses: points.map(({ status }) => status),
    text: () => `${formatFacts(sizeOf(graph))}\n${formatTable(table)}`,
    json: () => ({ ...sizeOf(graph), points }),
    csv: () => table,
  };
}

async function marksFor(
  { graph }: Job,
  { parameter }: Sweep,
  flags: Flags,
  terminal: Terminal,
): Promise<Chart['marks']> {
  // The eigenvalue knows nothing of weights.
  if (parameter === 'field' || (flags.weighted && graph.store.hasWeights)) return [];
  // Percolation counts the largest component, which need not be the one with the leading eigenvalue.
  const part = parameter === 'p' && flags.components !== 'all' ? largestComponentOf(graph) : graph;
  return transitionMarks((await findThresholds(part, {}, terminal)).summary, parameter, flags.loops);
}
