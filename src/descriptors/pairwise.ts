import { pairwise, type PairwiseTypes } from '../index.js';
import { classes, KNOWN_NODES } from './common.js';
import type { Cell, Descriptor, Table } from './descriptor.js';

/** The numbers of a cell such as `0.8/0.2`, `0.8 0.2` or `[0.8, 0.2]`. A lone `1,0` may have a decimal comma. */
export function likelihoodsIn(cell: string): number[] | undefined {
  const isBracketed = /^\[.*\]$/.test(cell);
  const words = (isBracketed ? cell.slice(1, -1) : cell)
    .trim()
    .split(isBracketed || cell.includes('.') ? /[\s/;,]+/ : /[\s/;]+/);
  const numbers = words.map((word) => (/^[\d.,]+(e[+-]?\d+)?$/i.test(word) ? Number(word.replace(',', '.')) : NaN));
  return numbers.length > 1 && !numbers.some(Number.isNaN) ? numbers : undefined;
}

/** A state, or likelihoods: in one cell, or in the columns p0, p1 and so on. */
function stateReader({ columns }: Table<unknown>): (cell: Cell, id: string) => unknown {
  if (columns[0].name !== 'p0' || columns[1]?.name !== 'p1') {
    return (cell) => (typeof cell === 'string' && likelihoodsIn(cell)) || cell;
  }
  const shares = columns.filter(({ name = '' }) => /^p\d+$/.test(name));
  return (_, id) => shares.flatMap(({ values }) => values.get(id) ?? []);
}

export const PAIRWISE: Descriptor<PairwiseTypes> = {
  title: 'Pairwise model',
  spellings: ['pairwise', 'marginals'],
  command: {
    name: 'marginals',
    summary: 'the marginals of a Bayesian network, a factor graph or a pairwise model',
    description:
      "Each variable's probability of each state, for a model in BIF, XMLBIF, Hugin NET, XDSL or UAI, or for one " +
      'table on the edges of a graph. It is exact where that is affordable, and says whether it was.',
    examples: [
      ['A diagnosis', 'marginals asia.bif --evidence xray=yes,dysp=no'],
      ['Marginals and log Z', 'marginals model.uai --json'],
      ['The likeliest assignment, given some states', 'marginals model.uai --mode max --evidence observed.csv'],
      ['Neighbours tend to agree', 'marginals network.gml --potential 0.8,0.2/0.2,0.8 --evidence known.csv'],
    ],
  },
  create: pairwise,
  parameters: {
    potential: {
      kind: 'matrix',
      help: 'the table of every edge, such as 0.9,0.1/0.1,0.9',
      requiredAs: '0.9,0.1/0.1,0.9',
    },
    prior: { kind: 'list', help: "every node's weight for each state, such as 0.8,0.2" },
    mode: {
      kind: 'word',
      placeholder: 'name',
      help: 'sum (the default) for marginals, or max for the likeliest assignment',
    },
  },
  paramsFrom: (values) => ({ states: (values.potential as number[][]).length, ...values }),
  startingValues: () => ({
    potential: [
      [2, 1, 1],
      [1, 2, 1],
      [1, 1, 2],
    ],
  }),
  takesWeights: true,
  correctsLoops: true,
  isChecked: true,
  evidence: {
    evidence: { help: KNOWN_NODES, reader: stateReader },
  },
  marginal: classes('state'),
  headline: { key: 'logPartition', label: 'Log partition function' },
  details: ({ energy, entropy }) => ({ Energy: energy, Entropy: entropy }),
};
