import { factors, type FactorTypes } from '../index.js';
import { classes } from './common.js';
import type { Descriptor } from './descriptor.js';
import { PAIRWISE } from './pairwise.js';

export const FACTORS: Descriptor<FactorTypes> = {
  title: 'Factor graph',
  spellings: ['factors'],
  create: factors,
  parameters: {
    exact: { kind: 'switch', help: 'pass plain messages, even where an exact answer is affordable' },
    mode: PAIRWISE.parameters.mode,
  },
  paramsFrom: ({ exact, mode }) => ({ exact: exact === false ? false : 'auto', mode }),
  isChecked: true,
  evidence: PAIRWISE.evidence as Descriptor<FactorTypes>['evidence'],
  marginal: classes('state'),
  headline: PAIRWISE.headline,
  details: ({ exact }) => ({ Method: exact ? 'exact' : 'approximate' }),
};
