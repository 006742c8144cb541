// How the page looks at each model. Nothing else in it knows one model from another.
import { blockModel, giantComponent, ising, nonBacktracking, pairwise, percolation, spectrum } from 'cavityflow';
import type { Model, ModelTypes, NonBacktrackingTypes } from 'cavityflow';
import type { ModelName } from '../scene.js';
import { formatNumber } from './format.js';
import { classes, likeliest, magnitudes, membership, probabilities, spins, type Scale } from './scales.js';

export interface Slider {
  /** The parameter that it sets. */
  readonly name: string;
  readonly label: string;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

export interface Pin {
  readonly label: string;
  readonly evidence: unknown;
}

export interface Lens<Types extends ModelTypes = ModelTypes> {
  readonly title: string;
  readonly sliders: readonly Slider[];
  readonly correctsLoops?: true;
  /** What a node's colour means. */
  readonly meaning: string;
  /** What `measure` gives. */
  readonly headline: string;
  /** The values that the headline usually takes. Its charts show at least these. */
  readonly range?: readonly [number, number];
  /** The critical value of the first slider, for a model with a phase transition. */
  readonly threshold?: keyof NonBacktrackingTypes['summary'];
  /** `probe` is the place on the spectrum's grid that the user has picked. */
  measure(summary: Types['summary'], probe: number): number;
  details?(summary: Types['summary']): Record<string, string>;
  /** The marginal as one number, to chart. */
  levelOf(marginal: Types['marginal'], probe: number): number;
  describe?(marginal: Types['marginal']): string;
  scale(marginals: Iterable<Types['marginal']>, probe: number): Scale<Types['marginal']>;
  pins?(marginal: Types['marginal']): Pin[];
  create(params: never): Model<Types>;
}

function lens<Types extends ModelTypes>(
  create: (params: never) => Model<Types>,
  rest: NoInfer<Omit<Lens<Types>, 'create'>>,
): Lens {
  return { create, ...rest } as Lens;
}

type NodeMembers = 'meaning' | 'levelOf' | 'describe' | 'scale' | 'pins';

/** For a model whose marginal is a probability for each of some classes. */
function ofClasses(noun: string): Pick<Lens<ModelTypes & { marginal: readonly number[] }>, NodeMembers> {
  return {
    meaning: `Likeliest ${noun}`,
    levelOf: (marginal) => Math.max(...marginal),
    describe: (marginal) => `${noun} ${likeliest(marginal)} · ${formatNumber(Math.max(...marginal))}`,
    scale: (marginals) => classes(marginals, noun),
    pins: (marginal) => marginal.map((_, evidence) => ({ label: `${noun} ${evidence}`, evidence })),
  };
}

export const LENSES: Record<ModelName, Lens> = {
  percolation: lens(percolation, {
    title: 'Percolation',
    correctsLoops: true,
    sliders: [{ name: 'p', label: 'Edge probability p', min: 0, max: 1, step: 0.005 }],
    meaning: 'Probability of being in the giant cluster',
    headline: 'Giant cluster',
    range: [0, 1],
    threshold: 'percolationThreshold',
    measure: ({ giantFraction }) => giantFraction,
    levelOf: (marginal) => marginal,
    scale: () => probabilities,
  }),

  ising: lens(ising, {
    title: 'Ising model',
    correctsLoops: true,
    sliders: [
      { name: 'beta', label: 'Inverse temperature β', min: 0, max: 1, step: 0.005 },
      { name: 'field', label: 'Field h', min: -1, max: 1, step: 0.01 },
    ],
    meaning: 'Probability of spin up',
    headline: 'Magnetization',
    range: [0, 1],
    threshold: 'criticalBeta',
    measure: ({ magnetization }) => magnetization,
    details: ({ energy, entropy }) => ({ Energy: formatNumber(energy), Entropy: formatNumber(entropy) }),
    levelOf: (marginal) => marginal,
    scale: () => spins,
    pins: () => [
      { label: 'up', evidence: 1 },
      { label: 'down', evidence: -1 },
    ],
  }),

  giantComponent: lens(giantComponent, {
    title: 'Giant component',
    sliders: [],
    meaning: 'Giant component',
    headline: 'Share of nodes inside',
    range: [0, 1],
    measure: ({ giantFraction }) => giantFraction,
    details: ({ components }) => ({ Components: components.toLocaleString('en') }),
    levelOf: Number,
    describe: (isInside) => (isInside ? 'inside' : 'outside'),
    scale: () => membership,
  }),

  nonBacktracking: lens(nonBacktracking, {
    title: 'Thresholds',
    sliders: [],
    meaning: 'Non-backtracking centrality',
    headline: 'Leading eigenvalue',
    range: [0, 1],
    measure: ({ eigenvalue }) => eigenvalue,
    details: ({ percolationThreshold, criticalBeta }) => ({
      'Critical p': formatNumber(percolationThreshold),
      'Critical β': formatNumber(criticalBeta),
    }),
    levelOf: (marginal) => marginal,
    scale: (marginals) => magnitudes(marginals, (marginal) => marginal),
  }),

  spectrum: lens(spectrum, {
    title: 'Spectrum',
    correctsLoops: true,
    sliders: [{ name: 'eta', label: 'Smoothing η', min: 0.01, max: 0.5, step: 0.01 }],
    meaning: 'Local density at x',
    headline: 'Density at x',
    range: [0, 0.1],
    measure: ({ density }, probe) => density[probe] ?? 0,
    levelOf: (density, probe) => density[probe] ?? 0,
    scale: (marginals, probe) => magnitudes(marginals, (density) => density[probe] ?? 0),
  }),

  blockModel: lens(blockModel, {
    ...ofClasses('group'),
    title: 'Communities',
    sliders: [{ name: 'groups', label: 'Groups', min: 1, max: 12, step: 1 }],
    headline: 'Free energy',
    measure: ({ freeEnergy }) => freeEnergy,
    details: ({ groups, detectable }) => ({ Groups: String(groups), Detectable: detectable ? 'yes' : 'no' }),
  }),

  pairwise: lens(pairwise, {
    ...ofClasses('state'),
    title: 'Pairwise model',
    correctsLoops: true,
    sliders: [],
    headline: 'Log partition function',
    measure: ({ logPartition }) => logPartition,
    details: ({ energy, entropy }) => ({ Energy: formatNumber(energy), Entropy: formatNumber(entropy) }),
  }),
};
