import { checkChoice, checkNumber, checkRecord, checkSwitch, PROBABILITY } from '../../graph/checks.js';

/** `'all'` gives the paper's equations unmasked: they count every component that is rich enough in cycles. */
export type ComponentScope = 'largest' | 'all';

export interface PercolationParams {
  /** The probability that an edge is occupied. */
  p: number;
  /** Occupies an edge of weight w with probability 1 − (1 − p)^w. */
  weighted: boolean;
  components: ComponentScope;
}

export interface PercolationTypes {
  params: PercolationParams;
  /** The probability of being in the giant cluster. */
  marginal: number;
  summary: { giantFraction: number };
  message: number;
  evidence: never;
}

export function checkScope(call: string, scope: unknown): ComponentScope {
  return checkChoice(call, 'components', scope ?? 'largest', ['largest', 'all']);
}

export function checkPercolationParams(call: string, params: unknown): PercolationParams {
  const { p, weighted, components } = checkRecord(call, 'params', params, ['p', 'weighted', 'components']);
  return {
    p: checkNumber(call, 'p', p, PROBABILITY),
    weighted: checkSwitch(call, 'weighted', weighted),
    components: checkScope(call, components),
  };
}

export function occupationProbability(p: number, weight: number): number {
  if (weight === 1) return p;
  return weight === 0 ? 0 : -Math.expm1(weight * Math.log1p(-p));
}
