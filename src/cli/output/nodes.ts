import { basename } from 'node:path';
import type { ModelTypes } from '../../engine/model.js';
import type { Status } from '../../engine/status.js';
import type { LiveGraph } from '../../graph/live-graph.js';
import type { GraphFile } from '../../io/index.js';
import { counted } from '../../io/wording.js';
import type { Inference } from '../../live/inference.js';
import { NODES_LISTED } from '../flags/output.js';
import type { Chart } from '../plot/chart.js';
import type { MarginalView } from './marginal-views.js';
import type { Result } from './result.js';
import { formatFacts, formatTable, type Cell, type Table } from './table.js';
import { roughly } from './text.js';

export type Named = Pick<GraphFile, 'name' | 'labels'>;

export function sizeOf(graph: LiveGraph): { nodes: number; edges: number } {
  return { nodes: graph.nodeCount, edges: graph.edgeCount };
}

export function subtitleOf(name: string, { nodeCount, edgeCount }: Pick<LiveGraph, 'nodeCount' | 'edgeCount'>): string {
  return `${basename(name)}: ${counted(nodeCount, 'node')}, ${counted(edgeCount, 'edge')}`;
}

export function statusInWords({ state, cause, messageUpdates }: Status): string {
  return `${state}${cause ? ` (${cause})` : ''} after ${counted(messageUpdates, 'message update')}`;
}

/** A row for each id, with a column of labels if they say more than the ids. */
export function nodeTable(
  ids: readonly string[],
  labels: Named['labels'],
  headings: readonly string[],
  cellsOf: (id: string) => Cell[],
): Table {
  const isLabelled = ids.some((id) => (labels.get(id) ?? id) !== id);
  return {
    headings: ['id', ...(isLabelled ? ['label'] : []), ...headings],
    rows: {
      *[Symbol.iterator]() {
        for (const id of ids) yield [id, ...(isLabelled ? [labels.get(id) ?? ''] : []), ...cellsOf(id)];
      },
    },
  };
}

/** The first nodes of `ids` as a table, and how to get the rest. */
export function firstNodes(ids: readonly string[], top = NODES_LISTED, tableOf: (ids: string[]) => Table): string {
  if (top === 0 || ids.length === 0) return '';
  const rest = ids.length > top ? `(${counted(ids.length - top, 'more node')}: see --top, --out or --json)\n` : '';
  return `\n${formatTable(tableOf(ids.slice(0, top)))}${rest}`;
}

/** The fields that every solve has in its JSON. */
export function solutionJson(
  graph: LiveGraph,
  { labels }: Named,
  { params, status, summary }: { params?: object; status: Status; summary: object },
  marginals: ReadonlyMap<string, unknown>,
): object {
  const shown = new Map([...labels].filter(([id]) => marginals.has(id)));
  return { ...sizeOf(graph), params, status, summary, marginals, labels: shown.size > 0 ? shown : undefined };
}

/** One solve, shown node by node. */
export function nodesResult<Types extends ModelTypes>(
  input: Named,
  live: Inference<Types>,
  view: MarginalView<Types['marginal']>,
  top: number | undefined,
  summary: object = live.summary,
): Result {
  const { graph, status } = live;
  const tableOf = (ids: string[]): Table => {
    return nodeTable(ids, input.labels, view.headings, (id) => view.cells(live.marginal(id)));
  };
  const ranked = (): { id: string; score: number }[] =>
    graph
      .nodes()
      .map((id) => ({ id, score: view.score(live.marginal(id)) }))
      .sort((one, other) => other.score - one.score);
  return {
    statuses: [status],
    text: () =>
      formatFacts({ ...sizeOf(graph), status: statusInWords(status), ...summary }) +
      firstNodes(view.keepsOrder ? graph.nodes() : ranked().map(({ id }) => id), top, tableOf),
    json: () => solutionJson(graph, input, live, live.marginals()),
    csv: () => tableOf(graph.nodes()),
    chart(): Chart {
      const scores = ranked().map(({ score }) => score);
      const mean = scores.reduce((sum, score) => sum + score, 0) / Math.max(1, scores.length);
      return {
        title: view.title,
        subtitle: subtitleOf(input.name, graph),
        x: { label: 'nodes, by rank', scale: 'count' },
        y: { label: view.scoreLabel, include: view.scoreRange },
        series: [
          { label: 'each node', points: scores.map((score, rank) => [rank + 1, score]) },
          {
            label: `mean ${roughly(mean)}`,
            style: 'dashed',
            points: [
              [1, mean],
              [Math.max(1, scores.length), mean],
            ],
          },
        ],
      };
    },
  };
}
