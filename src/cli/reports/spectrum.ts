import { counted, quote } from '../../io/wording.js';
import { checkedSpectrum } from '../check/checked.js';
import { usesWeights } from '../flags/input.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import type { SplitFlags } from '../flags/redis.js';
import { loadGraph, usesDiagonal } from '../input/graph.js';
import { sizeOf, solutionJson, statusInWords, subtitleOf } from '../output/nodes.js';
import { deliver, type Result } from '../output/result.js';
import { formatFacts, formatTable, type Table } from '../output/table.js';
import { methodOf } from '../output/text.js';
import type { Point } from '../plot/chart.js';
import { setUp } from '../solve/setup.js';
import { spectralRange } from '../solve/spectral-range.js';
import { checkSplitFlags, computeSpectrum } from '../solve/split.js';
import { taskFor } from '../solve/task.js';
import { noteUnusedFlags } from '../solve/unused-flags.js';
import type { Terminal } from '../terminal.js';

export async function reportSpectrum(
  file: string | undefined,
  flags: ModelFlags & OutputFlags & SplitFlags,
  terminal: Terminal,
): Promise<void> {
  // Bad flags are refused before the file is read, though the points may depend on it.
  const early = setUp('spectrum', { ...flags, x: flags.x ?? [0] });
  const { matrix } = early.model.params as { matrix: string };
  checkSplitFlags(flags);
  noteUnusedFlags(early.model, flags, terminal);
  const keepsDiagonal = usesDiagonal('spectrum', flags);
  const input = await loadGraph(file, flags, terminal, keepsDiagonal);
  const { graph, name, diagonal } = input;
  if (keepsDiagonal && diagonal.size > 0) {
    terminal.note(`${name}: took ${counted(diagonal.size, 'self-loop')} as the diagonal of the matrix`);
  } else if (matrix === 'adjacency' && diagonal.size > graph.nodeCount / 2) {
    terminal.note(`${name}: if this is a matrix, pass --weighted to use its values and its diagonal`);
  }
  const ids = flags.node ?? [];
  const stranger = ids.find((id) => !graph.hasNode(id));
  if (stranger !== undefined) throw new Error(`--node ${quote(stranger)} is not a node of ${name}.`);

  const ownDiagonal = keepsDiagonal ? diagonal : new Map<string, number>();
  const range =
    flags.x === undefined ? spectralRange(graph, { matrix, weighted: usesWeights(flags) }, ownDiagonal) : undefined;
  const setup = range ? setUp('spectrum', { ...flags, x: range.x, eta: flags.eta ?? range.eta }) : early;
  const { x, eta } = setup.model.params as { x: number[]; eta: number };
  if (range) terminal.note(`chose --x=${x[0]}:${x.at(-1)}:${x.length} --eta ${eta}, which covers most eigenvalues`);

  const task = taskFor(input, setup, ownDiagonal, terminal);
  const { status, summary, marginals } = await computeSpectrum(task, flags, terminal);
  const curves = [summary.density, ...ids.map((id) => marginals.get(id) ?? [])];
  const names = ids.map((id) => `node ${id}`);
  const table: Table = {
    headings: ['x', 'density', ...names],
    rows: x.map((value, at) => [value, ...curves.map((curve) => curve[at])]),
  };
  const plainName = keepsDiagonal ? 'matrix' : 'adjacency matrix';
  const result: Result = {
    statuses: [status],
    text: () => `${formatFacts({ ...sizeOf(graph), status: statusInWords(status) })}\n${formatTable(table)}`,
    json: () => solutionJson(graph, input, { params: setup.model.params, status, summary }, marginals),
    csv: () => table,
    chart: () => ({
      title: `Spectrum of the ${matrix === 'laplacian' ? 'Laplacian' : plainName}`,
      subtitle: `${subtitleOf(name, graph)}; eta = ${eta}`,
      x: { label: 'eigenvalue x' },
      y: { label: 'density', include: [0] },
      series: curves.map((curve, index) => ({
        label: [methodOf(flags.loops), ...names][index],
        points: x.map((value, at): Point => [value, curve[at]]).sort((one, other) => one[0] - other[0]),
      })),
    }),
  };
  await deliver(await checkedSpectrum(result, task, { status, summary, marginals }, flags, terminal), flags, terminal);
}
