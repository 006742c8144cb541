import { show } from '../graph/checks.js';
import { blockModel, type BlockModelTypes } from '../index.js';
import { MOST_GROUPS } from '../models/block-model/params.js';
import { classes, KNOWN_NODES } from './common.js';
import type { Cell, Descriptor, Table } from './descriptor.js';

const MOST_CLASSES_LISTED = 12;

export const NO_GROUPS = 'no groups are detectable in this graph, so the labels mean little';

type Labels = Table<BlockModelTypes['params']>;

export const BLOCK_MODEL: Descriptor<BlockModelTypes> = {
  title: 'Communities',
  spellings: ['communities'],
  command: {
    name: 'communities',
    summary: 'groups of nodes, by the stochastic block model',
    description: "Fits a stochastic block model, and gives each node's probability of being in each group.",
    examples: [
      ['As many groups as the graph supports', 'communities network.gml'],
      ['Two groups, for a spreadsheet', 'communities network.gml --groups 2 --out groups.csv'],
      ['Spread a few known labels', 'communities network.gml --evidence known.csv'],
    ],
  },
  create: blockModel,
  parameters: {
    groups: {
      kind: 'count',
      help: `the number of groups, up to ${MOST_GROUPS} (default: chosen for you)`,
      limits: [1, MOST_GROUPS],
      slider: { label: 'Groups', min: 1, max: 12, step: 1 },
    },
    omega: { kind: 'matrix', help: 'edge probabilities by group, such as 0.05,0.01/0.01,0.05 (default: learned)' },
    priors: { kind: 'list', help: 'the shares of the groups, such as 0.7,0.3' },
    degreeCorrected: { kind: 'switch', help: 'use the plain block model' },
  },
  evidence: { evidence: { help: KNOWN_NODES, fit: groupForEachClass, reader: groupReader } },
  marginal: classes('group'),
  headline: { key: 'freeEnergy', label: 'Free energy' },
  viewHeadline: { key: 'groups', label: 'Groups', range: [0, 4], isCount: true },
  details: ({ detectable, freeEnergy }) => ({ Detectable: detectable ? 'yes' : 'no', 'Free energy': freeEnergy }),
};

function groupForEachClass({ classes, params, note }: Labels): { groups: number } | undefined {
  if (params.groups !== undefined) return undefined;
  const groups = Math.max(2, classes.length);
  if (groups > MOST_GROUPS) throw new Error(`--evidence has ${groups} classes, past the limit of ${MOST_GROUPS}.`);
  note(`fitting ${groups} groups to its classes; --groups overrides this`);
  return { groups };
}

function groupReader({ classes, params: { groups = 0 }, note }: Labels): (cell: Cell) => number {
  if (classes.every((cell) => Number.isInteger(cell) && Number(cell) >= 0 && Number(cell) < groups)) return Number;
  if (classes.length > groups) {
    throw new Error(`--evidence has ${classes.length} classes, but there are only ${groups} groups; raise --groups.`);
  }
  const listed = classes.slice(0, MOST_CLASSES_LISTED).map((cell, group) => `${group} is ${show(String(cell))}`);
  note(`group ${listed.join(', ')}${classes.length > listed.length ? ', and so on' : ''}`);
  return (cell) => classes.indexOf(cell);
}
