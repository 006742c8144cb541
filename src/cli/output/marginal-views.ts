import { likeliestOf } from '../../descriptors/common.js';
import type { Descriptor } from '../../descriptors/descriptor.js';
import type { Chart } from '../plot/chart.js';
import type { Cell } from './table.js';
import { inWords } from './text.js';

/** How a model's marginals are shown. */
export interface MarginalView<Marginal> {
  readonly title: string;
  readonly headings: readonly string[];
  cells(marginal: Marginal): Cell[];
  /** Orders the nodes, highest first, in the plot and (unless `keepsOrder`) in the table. */
  score(marginal: Marginal): number;
  readonly scoreLabel: string;
  /** What the plot's axis shows at least. */
  readonly scoreRange: readonly number[];
  readonly keepsOrder?: boolean;
}

/** For a marginal whose descriptor lists its columns. */
export function viewOf(descriptor: Descriptor, title = descriptor.title): MarginalView<unknown> {
  const { columns = {}, kind, levelOf, meaning } = descriptor.marginal;
  return {
    title,
    headings: Object.keys(columns),
    cells: (marginal) => Object.values(columns).map((cellOf) => cellOf(marginal)),
    score: (marginal) => levelOf(marginal, 0),
    scoreLabel: meaning,
    scoreRange: kind === 'quantity' ? [] : [0, 1],
  };
}

/** The axis on which a plot follows the model's main figure. */
export function headlineAxis({ headline, marginal }: Descriptor): Chart['y'] {
  return { label: inWords(headline.key), include: marginal.kind === 'quantity' ? [] : [0] };
}

/** For a marginal that is a probability for each of up to `count` states or groups. */
export function distributionView(title: string, noun: string, count: number): MarginalView<readonly number[]> {
  const choices = Array.from({ length: count }, (_, choice) => choice);
  return {
    title,
    headings: [noun, ...choices.map((choice) => `p${choice}`)],
    cells: (marginal) => [likeliestOf(marginal), ...choices.map((choice) => marginal[choice])],
    score: (marginal) => marginal[likeliestOf(marginal)],
    scoreLabel: `probability of the likeliest ${noun}`,
    scoreRange: [0, 1],
    keepsOrder: true,
  };
}
