import { show } from '../graph/checks.js';
import { gaussian, type GaussianTypes } from '../index.js';
import type { Cell, Descriptor, Table } from './descriptor.js';

const VARIANCE = /^\s*var(iance)?\s*$/i;
const DEVIATION = /^\s*(sd|std|st(an)?d(ard)?[ _.]?dev(iation)?|stdev|sigma)\s*$/i;
const UNANCHORED = /^gaussian: no prior or reading anchors node .*(?=; give a prior)/s;

export const GAUSSIAN: Descriptor<GaussianTypes> = {
  title: 'Gaussian model',
  spellings: ['gaussian'],
  command: {
    name: 'gaussian',
    summary: 'a value for every node, from readings at some',
    description: "Estimates each node's value and its variance, where linked nodes tend to have similar values.",
    examples: [
      ['Fill in the nodes that have no reading', 'gaussian network.gml --coupling 2 --evidence readings.csv'],
      ['With a prior', 'gaussian network.gml --evidence readings.csv --prior-mean 18 --prior-variance 100'],
    ],
  },
  create: gaussian,
  parameters: {
    coupling: {
      kind: 'number',
      help: 'how strongly neighbours agree: 1 over the variance of their difference (default: 1)',
      sweep: { axis: 'coupling' },
      slider: { label: 'Strength of coupling', min: 0.1, max: 10, step: 0.1 },
    },
    priorMean: { kind: 'number', help: "every node's value before any reading (default: 0)" },
    priorVariance: { kind: 'number', help: 'the variance of that prior (default: no prior)' },
  },
  paramsFrom({ priorMean, priorVariance, ...others }) {
    if (priorVariance !== undefined) return { ...others, prior: { mean: priorMean ?? 0, variance: priorVariance } };
    if (priorMean === undefined) return others;
    throw new Error('--prior-mean needs --prior-variance, as in --prior-variance 100.');
  },
  // Without an anchor there is nothing to show; but beside readings, a prior would move the results unasked.
  startingValues: ({ evidence }) => (evidence === undefined ? { priorVariance: 10 } : {}),
  takesWeights: true,
  evidence: {
    evidence: {
      help: 'readings: the name of a node attribute, or a table of id,value or of id,mean,variance',
      reader: readingReader,
    },
  },
  illPosed(error) {
    const fault = UNANCHORED.exec(error)?.[0];
    return fault && `${fault}; give --evidence for a node of its component, or --prior-mean and --prior-variance.`;
  },
  marginal: {
    meaning: 'estimated value',
    kind: 'quantity',
    levelOf: ({ mean, variance }) => (variance < Infinity ? mean : NaN),
    columns: {
      mean: ({ mean, variance }) => (variance < Infinity ? mean : undefined),
      variance: ({ variance }) => variance,
    },
    describe: ({ mean, variance }, format) =>
      variance < Infinity ? `${format(mean)} ± ${format(Math.sqrt(variance))}` : 'unknown',
    pins: () => [
      { label: '+1', evidence: 1 },
      { label: '−1', evidence: -1 },
    ],
  },
  headline: { key: 'mean', label: 'Mean value' },
  details: (_, { prior }): Record<string, number | string> =>
    prior ? { 'Prior mean': prior.mean, 'Prior variance': prior.variance } : { Prior: 'none' },
};

function readingReader({ columns, note }: Table<unknown>): (cell: Cell, id: string) => unknown {
  const [means, ...others] = columns;
  const named = (pattern: RegExp): Table<unknown>['columns'][number] | undefined =>
    columns.find(({ name = '' }) => pattern.test(name));
  const spreads = named(VARIANCE) ?? named(DEVIATION);
  if (spreads === means || (means.name === undefined && others.length > 0)) {
    throw new Error('--evidence does not say which column holds what; head them id,value or id,mean,variance.');
  }
  if (spreads === undefined) {
    if (others.length > 0) note('took the values as exact, since no column is named variance');
    return (cell) => numberIn(cell, 'value');
  }
  const isDeviation = spreads !== named(VARIANCE);
  return (cell, id) => {
    const [mean, spread] = [numberIn(cell, 'mean'), numberIn(spreads.values.get(id), spreads.name ?? '')];
    if (spread < 0) {
      throw new Error(`the ${spreads.name} is ${spread}; give a number above 0, or 0 for an exact value.`);
    }
    return spread === 0 ? mean : { mean, variance: isDeviation ? spread ** 2 : spread };
  };
}

function numberIn(cell: Cell | undefined, column: string): number {
  if (typeof cell === 'number') return cell;
  throw new Error(`the ${column} is ${cell === undefined ? 'missing' : show(cell)}; give a number.`);
}
