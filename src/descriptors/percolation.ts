import { percolation, type PercolationTypes } from '../index.js';
import { COMPONENTS, oneNumber } from './common.js';
import type { Descriptor } from './descriptor.js';

export const PERCOLATION: Descriptor<PercolationTypes> = {
  title: 'Percolation',
  spellings: ['percolation'],
  command: {
    name: 'percolation',
    summary: 'the giant cluster when edges are occupied at random',
    description: "Bond percolation: each node's probability of being in the giant cluster, and that cluster's size.",
    examples: [
      ['The nodes that an outbreak is likeliest to reach', 'percolation contacts.csv --p 0.3'],
      ['The whole curve, with its threshold', 'percolation network.gml --p 0:1:21 --plot curve.svg'],
      ['Corrected for triangles and squares', 'percolation network.gml --p 0.3 --loops 4 --out nodes.csv'],
    ],
  },
  create: percolation,
  parameters: {
    p: {
      kind: 'number',
      placeholder: 'probability',
      help: 'the probability that an edge is occupied',
      requiredAs: '0.3',
      sweep: { axis: 'occupation probability p', critical: 'percolationThreshold' },
      slider: { label: 'Edge probability p', min: 0, max: 1, step: 0.005 },
    },
    components: COMPONENTS,
  },
  startingValues: () => ({ p: 0.4 }),
  takesWeights: true,
  correctsLoops: true,
  isChecked: true,
  marginal: {
    ...oneNumber('probability'),
    meaning: 'probability of being in the giant cluster',
    kind: 'probability',
  },
  headline: { key: 'giantFraction', label: 'Giant cluster', range: [0, 1] },
};
