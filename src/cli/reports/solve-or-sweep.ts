import { LiveGraph } from '../../graph/live-graph.js';
import type { SweepPoint } from '../../live/sweep.js';
import { MODELS, type ModelName } from '../../models/registry.js';
import { checked } from '../check/checked.js';
import { checkedSweep } from '../check/sweep.js';
import { usesWeights } from '../flags/input.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import type { SplitFlags } from '../flags/redis.js';
import { headlineAxis, viewOf } from '../output/marginal-views.js';
import { nodesResult, sizeOf, subtitleOf } from '../output/nodes.js';
import { deliver, type Result } from '../output/result.js';
import { formatFacts, formatTable, type Table } from '../output/table.js';
import { methodOf } from '../output/text.js';
import type { Chart } from '../plot/chart.js';
import { refuseIllPosed } from '../solve/ill-posed.js';
import { largestComponentOf } from '../solve/largest-component.js';
import { loadTask } from '../solve/load-task.js';
import { setUp, type Setup, type Sweep } from '../solve/setup.js';
import { checkSplitFlags, computeSweep } from '../solve/split.js';
import { solve, type Task } from '../solve/task.js';
import { findThresholds, transitionMarks } from '../solve/transition.js';
import { followsArcs } from '../solve/unused-flags.js';
import type { Terminal } from '../terminal.js';

type Flags = ModelFlags & OutputFlags & SplitFlags;

/** A model's command, made from its descriptor alone. */
export async function solveOrSweep(
  name: ModelName,
  file: string | undefined,
  flags: Flags,
  terminal: Terminal,
): Promise<void> {
  const descriptor = MODELS[name];
  const { title, headline } = descriptor;
  const setup = setUp(name, flags);
  checkSplitFlags(flags, setup.sweep !== undefined);
  const { input, task } = await loadTask(setup, file, flags, terminal);
  const { sweep } = setup;
  if (sweep === undefined) {
    const [first] = Object.keys(descriptor.parameters);
    const view = viewOf(descriptor, first ? `${title} at ${first} = ${Reflect.get(task.model.params, first)}` : title);
    const live = await solve(task, terminal);
    refuseIllPosed(task.model, [live]);
    return deliver(await checked(nodesResult(input, live, view, flags.top), live, flags, terminal), flags, terminal);
  }

  const points = await computeSweep(task, sweep, flags, terminal);
  refuseIllPosed(task.model, points);
  const chart = async (): Promise<Chart> => ({
    title,
    subtitle: subtitleOf(input.name, task.graph),
    x: { label: sweep.axis },
    y: headlineAxis(descriptor),
    series: [
      {
        label: methodOf(flags.loops),
        points: points
          .map(({ summary }, at) => [sweep.values[at], Reflect.get(summary, headline.key)] as const)
          .sort((one, other) => one[0] - other[0]),
      },
    ],
    marks: await marksFor(task, sweep, flags, terminal),
  });
  const result = { ...sweepResult(task, sweep, points), chart };
  return deliver(await checkedSweep(result, task, sweep, points, flags, terminal), flags, terminal);
}

function sweepResult({ graph }: Task, { parameter, values }: Sweep, points: SweepPoint[]): Omit<Result, 'chart'> {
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
  { graph, model }: Task,
  { parameter, critical }: NonNullable<Setup['sweep']>,
  flags: Flags,
  terminal: Terminal,
): Promise<Chart['marks']> {
  // The eigenvalue knows nothing of weights.
  if (critical === undefined || (usesWeights(flags) && graph.store.hasWeights)) return [];
  // Percolation counts the largest component, which need not be the one with the leading eigenvalue.
  const part = Reflect.get(model.params, 'components') === 'largest' ? largestComponentOf(graph) : graph;
  // The eigenvalue follows arcs, so it must not see those that the model ignores.
  const seen = part.directed && !followsArcs(model) ? new LiveGraph(part.edges()) : part;
  const { summary } = await findThresholds(seen, {}, terminal);
  return transitionMarks(summary, parameter, critical, flags.loops);
}
