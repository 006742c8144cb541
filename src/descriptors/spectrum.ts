import { spectrum, type SpectrumTypes } from '../index.js';
import type { Descriptor } from './descriptor.js';

const DEFAULT_ETA = 0.05;

export const SPECTRUM: Descriptor<SpectrumTypes> = {
  title: 'Spectrum',
  spellings: ['spectrum'],
  command: {
    name: 'spectrum',
    summary: 'the density of eigenvalues',
    description:
      'The spectral density of the adjacency matrix or the Laplacian. With --weighted the file is taken as a ' +
      'symmetric matrix, and its rows from a node to itself as the diagonal.',
    examples: [
      ['The adjacency spectrum', 'spectrum network.gml --x=-4:4:81 --eta 0.05 --plot spectrum.svg'],
      ['The Laplacian, corrected for triangles', 'spectrum network.gml --x 0:10:101 --matrix laplacian --loops 3'],
      ['Any sparse symmetric matrix', 'spectrum matrix.mtx --weighted --x 0:10:101 --out density.csv'],
    ],
  },
  create: spectrum,
  parameters: {
    x: {
      kind: 'grid',
      help: 'where to take the density: FROM:TO:COUNT, or a list such as -1,0,1 (the spectrum command picks its own)',
      requiredAs: '-4:4:81',
    },
    eta: {
      kind: 'number',
      placeholder: 'width',
      help: `the half-width of the smoothing (default: ${DEFAULT_ETA})`,
      slider: { label: 'Smoothing η', min: 0.01, max: 0.5, step: 0.01 },
    },
    matrix: { kind: 'word', placeholder: 'name', help: 'adjacency (the default) or laplacian' },
  },
  paramsFrom: (values) => ({ eta: DEFAULT_ETA, ...values }),
  startingValues: () => ({ x: Array.from({ length: 81 }, (_, step) => (step - 40) / 8), eta: 0.15 }),
  takesWeights: true,
  correctsLoops: true,
  isChecked: true,
  marginal: { meaning: 'local density at x', kind: 'magnitude', levelOf: (density, probe) => density[probe] ?? 0 },
  headline: { key: 'density', label: 'Density at x', range: [0, 0.1] },
};
