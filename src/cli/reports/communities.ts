import { NO_GROUPS } from '../../descriptors/block-model.js';
import { likeliestOf } from '../../descriptors/common.js';
import type { Inference } from '../../live/inference.js';
import type { BlockModelTypes } from '../../models/block-model/params.js';
import type { ModelFlags } from '../flags/model.js';
import type { OutputFlags } from '../flags/output.js';
import { distributionView } from '../output/marginal-views.js';
import { firstNodes, nodesResult, nodeTable, sizeOf, statusInWords, subtitleOf, type Named } from '../output/nodes.js';
import { deliver, type Result } from '../output/result.js';
import { formatFacts, formatTable, type Table } from '../output/table.js';
import type { Chart, Point } from '../plot/chart.js';
import { loadTask } from '../solve/load-task.js';
import { setUp } from '../solve/setup.js';
import { solve, type Task } from '../solve/task.js';
import type { Terminal } from '../terminal.js';

const MEMBERS_NAMED = 4;

export async function reportCommunities(
  file: string | undefined,
  flags: ModelFlags & OutputFlags,
  terminal: Terminal,
): Promise<void> {
  const { input, task } = await loadTask(setUp('blockModel', flags), file, flags, terminal);
  const live = await solve(task as Task<BlockModelTypes>, terminal);
  if (!live.summary.detectable) terminal.note(NO_GROUPS);
  await deliver(communitiesResult(input, live, flags.top), flags, terminal);
}

function communitiesResult(input: Named, live: Inference<BlockModelTypes>, top: number | undefined): Result {
  const { graph, status } = live;
  const { groups, freeEnergy, detectable } = live.summary;
  const marginalOf = (id: string): readonly number[] => live.marginal(id) ?? [];
  const view = distributionView('Communities', 'group', groups);
  const members = Array.from({ length: groups }, (): string[] => []);
  for (const id of graph.nodes()) members[likeliestOf(marginalOf(id))].push(id);

  function text(): string {
    const facts = formatFacts({ ...sizeOf(graph), status: statusInWords(status), groups, detectable, freeEnergy });
    if (!detectable && top === undefined) return facts;
    const overview: Table = {
      headings: ['group', 'nodes', 'best connected'],
      rows: members.map((ids, group) => {
        const hubs = ids.toSorted((one, other) => graph.degree(other) - graph.degree(one)).slice(0, MEMBERS_NAMED);
        return [group, ids.length, hubs.map((id) => input.labels.get(id) ?? id).join('; ')];
      }),
    };
    const nodes = firstNodes(graph.nodes(), top, (ids) =>
      nodeTable(ids, input.labels, ['group', 'probability'], (id) => [
        likeliestOf(marginalOf(id)),
        view.score(marginalOf(id)),
      ]),
    );
    return `${facts}\n${formatTable(overview)}${nodes}`;
  }

  function chart(): Chart {
    let placed = 0;
    return {
      title: view.title,
      subtitle: subtitleOf(input.name, graph),
      x: { label: 'nodes, by group and certainty', scale: 'count' },
      y: { label: view.scoreLabel, include: [0, 1] },
      series: members.map((ids, group) => ({
        label: `group ${group} (${ids.length})`,
        points: ids
          .map((id) => marginalOf(id)[group])
          .sort((one, other) => other - one)
          .map((probability): Point => [++placed, probability]),
      })),
    };
  }
  return { ...nodesResult(input, live, view, top), text, chart };
}
