import {
  checkBounded,
  checkChoice,
  checkNumber,
  checkRecord,
  checkSwitch,
  isRecord,
  LARGEST_INPUT,
  show,
} from '../../graph/checks.js';

export interface IsingParams {
  /** The inverse temperature. */
  beta: number;
  /** The field on every node. */
  field: number;
  /** Takes each edge's weight, of either sign, as its coupling J. */
  weighted: boolean;
}

/** Pins the spin, or adds a field of the node's own to the uniform one. */
export type IsingEvidence = 1 | -1 | { readonly spin: 1 | -1 } | { readonly field: number };

export interface IsingSummary {
  /** The mean spin. The other four are totals. */
  magnetization: number;
  logPartition: number;
  freeEnergy: number;
  energy: number;
  entropy: number;
}

export interface IsingTypes {
  params: IsingParams;
  /** The probability of spin up. */
  marginal: number;
  summary: IsingSummary;
  message: number;
  evidence: IsingEvidence;
}

export function checkIsingParams(call: string, params: unknown): IsingParams {
  const { beta, field, weighted } = checkRecord(call, 'params', params, ['beta', 'field', 'weighted']);
  return {
    beta: checkNumber(call, 'beta', beta, {
      min: 0,
      max: typeof beta === 'number' && beta > 0 ? LARGEST_INPUT : undefined,
    }),
    field: checkBounded(call, 'field', field ?? 0),
    weighted: checkSwitch(call, 'weighted', weighted),
  };
}

export function checkIsingEvidence(call: string, evidence: unknown): IsingEvidence {
  if (evidence === 1 || evidence === -1) return evidence;
  if (isRecord(evidence) && Object.keys(evidence).length === 1) {
    if ('spin' in evidence) return checkChoice(call, 'spin', evidence.spin, [1, -1]);
    if ('field' in evidence) return { field: checkBounded(call, 'field', evidence.field) };
  }
  throw new TypeError(`${call}: evidence is ${show(evidence)}; give 1 or -1 to pin the spin, or { field }.`);
}

/** The pinned spin (0 if it is free) and the node's own field. */
export function readEvidence(evidence: IsingEvidence | undefined): { spin: number; field: number } {
  return { spin: 0, field: 0, ...(typeof evidence === 'number' ? { spin: evidence } : evidence) };
}

export function isingSummary(
  beta: number,
  totals: { nodes: number; upProbability: number; logPartition: number; energy: number },
): IsingSummary {
  const { nodes, upProbability, logPartition, energy } = totals;
  return {
    magnetization: nodes === 0 ? 0 : (2 * upProbability) / nodes - 1,
    logPartition,
    // At beta = 0 the free energy of a free spin is minus infinity. With none, it is the energy.
    freeEnergy: beta === 0 && logPartition === 0 ? energy : 0 - logPartition / beta,
    energy,
    entropy: logPartition + beta * energy,
  };
}
