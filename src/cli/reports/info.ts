import type { LiveGraph } from '../../graph/live-graph.js';
import type { GraphFile } from '../../io/index.js';
import { largestUnitIn } from '../../io/values/shown-times.js';
import { SECONDS_IN } from '../../io/values/time-units.js';
import { quote } from '../../io/wording.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import { loadGraph } from '../input/graph.js';
import { nodeTable, sizeOf, subtitleOf } from '../output/nodes.js';
import { deliver, type Result } from '../output/result.js';
import { formatFacts } from '../output/table.js';
import { readableTime, roughly } from '../output/text.js';
import type { Point } from '../plot/chart.js';
import { adviseLoops, describeNodes, shapeOf, type NodeFacts } from '../solve/clustering.js';
import { largestComponentOf } from '../solve/largest-component.js';
import { setUp } from '../solve/setup.js';
import { findThresholds } from '../solve/transition.js';
import type { Terminal } from '../terminal.js';

const WHAT_FOLLOWS_ARCS =
  'Edges count arcs, and the thresholds follow them. Components, degrees and clustering ignore direction.\n';

const MOST_COLUMNS = 20;
const DELIMITER_NAMES = new Map([
  [' ', 'blanks'],
  ['\t', 'tab'],
  [',', 'comma'],
  [';', 'semicolon'],
]);

export async function reportInfo(
  file: string | undefined,
  flags: ModelFlags & OutputFlags,
  terminal: Terminal,
): Promise<void> {
  const { options } = setUp('nonBacktracking', flags);
  const input = await loadGraph(file, { ...flags, timeSpan: true }, terminal);
  const { graph, name, format, member, table, timeSpan, weighted, directed, counts } = input;
  const largest = largestComponentOf(graph);
  const components = graph.store.components.count;
  const nodes = describeNodes(graph);
  const shape = shapeOf(nodes.values(), graph);
  const { summary: thresholds, status } = await findThresholds(graph, options, terminal);
  const pairs = graph.store.links.edgeCount;
  const advice = adviseLoops(pairs - graph.nodeCount + components, shape);
  const { loops } = advice;
  const reason =
    graph.directed && loops > 2 ? `${advice.reason} Directed percolation takes no --loops.` : advice.reason;
  const mutualPairs = graph.directed ? graph.edgeCount - pairs : undefined;
  const attributes = [...input.attributes.keys()];
  const contacts = flags.countContacts && contactsIn(graph);

  const result: Result = {
    statuses: [status],
    text: () =>
      formatFacts({
        format,
        ...howItWasRead(input),
        ...sizeOf(graph),
        directed: graph.directed || undefined,
        mutualPairs,
        weighted,
        ...contacts,
        nodeAttributes: attributes.join(', ') || undefined,
        components,
        largestComponent: `${largest.nodeCount} nodes, ${largest.edgeCount} edges`,
        ...shape,
        'non-backtracking eigenvalue': thresholds.eigenvalue,
        percolationThreshold: thresholds.eigenvalue > 1 ? thresholds.percolationThreshold : 'none',
        criticalBeta: thresholds.eigenvalue > 1 ? thresholds.criticalBeta : 'none',
      }) + `\n${graph.directed ? WHAT_FOLLOWS_ARCS : ''}${reason}\n`,
    json: () => ({
      ...sizeOf(graph),
      format,
      member,
      table,
      timeSpan,
      weighted,
      directed,
      mutualPairs,
      ...counts,
      ...contacts,
      attributes,
      components,
      largestComponent: sizeOf(largest),
      ...shape,
      ...thresholds,
      status,
      advice: { loops, reason },
    }),
    csv: () =>
      nodeTable(graph.nodes(), input.labels, ['degree', 'triangles', 'clustering'], (id) => {
        return Object.values(nodes.get(id) ?? {});
      }),
    chart: () => ({
      title: 'Degree distribution',
      subtitle: subtitleOf(name, graph),
      x: { label: 'degree', scale: 'log' },
      y: { label: 'share of nodes with at least this degree', scale: 'log' },
      series: [{ label: 'nodes', style: 'dots', points: degreeTail([...nodes.values()], shape.maxDegree) }],
      marks: [{ label: `mean degree ${roughly(shape.meanDegree)}`, x: shape.meanDegree }],
    }),
  };
  await deliver(result, flags, terminal);
}

function howItWasRead({ member, table, timeSpan }: GraphFile): object {
  const columns = table?.columns.map(
    ({ name, role = 'unused' }, at) => `${name === undefined ? at + 1 : quote(name)}: ${role}`,
  );
  const withoutRow = table?.columns.some(({ name }) => name !== undefined) ? 'in a comment' : 'none';
  return {
    member,
    delimiter: table && (DELIMITER_NAMES.get(table.delimiter) ?? quote(table.delimiter)),
    header: table && (table.headerLine ? `line ${table.headerLine}` : withoutRow),
    columns:
      columns && [...columns.slice(0, MOST_COLUMNS), ...(columns.length > MOST_COLUMNS ? ['...'] : [])].join(', '),
    timeSpan:
      timeSpan &&
      `${readableTime(timeSpan.first)} to ${readableTime(timeSpan.last)} (${duration(timeSpan.last - timeSpan.first)})`,
  };
}

/** For a graph whose weights are counts of contacts. */
function contactsIn({ store }: LiveGraph): { contacts: number; maxContactsPerEdge: number } {
  let [contacts, maxContactsPerEdge] = [0, 0];
  store.forEachArc((_source, _target, count) => {
    contacts += count;
    maxContactsPerEdge = Math.max(maxContactsPerEdge, count);
  });
  return { contacts, maxContactsPerEdge };
}

/** As --window takes it, in the largest unit that fits. */
function duration(seconds: number): string {
  const unit = largestUnitIn(seconds);
  return `${roughly(seconds / SECONDS_IN[unit])}${unit}`;
}

function degreeTail(nodes: readonly NodeFacts[], maxDegree: number): Point[] {
  const counts = new Int32Array(maxDegree + 1);
  for (const { degree } of nodes) counts[degree]++;
  const points: Point[] = [];
  for (let degree = maxDegree, atLeast = 0; degree > 0; degree--) {
    if (counts[degree] > 0) points.push([degree, (atLeast += counts[degree]) / nodes.length]);
  }
  return points;
}
