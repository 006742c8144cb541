import { checkChoice, checkNumber, checkRecord, checkSwitch, isRecord, show } from '../../graph/checks.js';

export interface SpectrumParams {
  /** The points at which the density is wanted, in any order. */
  x: readonly number[];
  /** The half-width of the Lorentzian that smooths each eigenvalue. */
  eta: number;
  matrix: 'adjacency' | 'laplacian';
  /** Takes each edge's weight, of either sign, as its entry in the adjacency matrix. */
  weighted: boolean;
}

/** A number to add to the node's diagonal entry. */
export type SpectrumEvidence = number | { readonly diagonal: number };

export interface SpectrumTypes {
  params: SpectrumParams;
  /** The local density at each x. */
  marginal: readonly number[];
  summary: { density: readonly number[] };
  message: readonly number[];
  evidence: SpectrumEvidence;
}

const MOST_POINTS = 10_000;
/** Together these keep the square of every sum of messages finite and above zero. */
const LARGEST = 1e30;
const SMALLEST_ETA = 1e-30;

/** Checks a number on the scale of the matrix. */
export function checkEntry(call: string, name: string, value: unknown): number {
  return checkNumber(call, name, value, Number.isFinite(value) ? { min: -LARGEST, max: LARGEST } : {});
}

function checkPoints(call: string, x: unknown): number[] {
  if (!Array.isArray(x) && !(x instanceof Float64Array) && !(x instanceof Float32Array)) {
    throw new TypeError(`${call}: x is ${show(x)}; give an array of points, such as [-1, 0, 1].`);
  }
  if (x.length === 0 || x.length > MOST_POINTS) {
    throw new RangeError(`${call}: x has ${x.length} points; give from 1 to ${MOST_POINTS}.`);
  }
  return Array.from(x, (point, at) => checkEntry(call, `x[${at}]`, point));
}

export function checkSpectrumParams(call: string, params: unknown): SpectrumParams {
  const { x, eta, matrix, weighted } = checkRecord(call, 'params', params, ['x', 'eta', 'matrix', 'weighted']);
  const etaRange = typeof eta === 'number' && eta > 0 ? { min: SMALLEST_ETA, max: LARGEST } : { above: 0 };
  return {
    x: checkPoints(call, x),
    eta: checkNumber(call, 'eta', eta, etaRange),
    matrix: checkChoice(call, 'matrix', matrix ?? 'adjacency', ['adjacency', 'laplacian']),
    weighted: checkSwitch(call, 'weighted', weighted),
  };
}

export function checkSpectrumEvidence(call: string, evidence: unknown): SpectrumEvidence {
  if (typeof evidence === 'number') return checkEntry(call, 'diagonal', evidence);
  if (isRecord(evidence) && Object.keys(evidence).length === 1 && 'diagonal' in evidence) {
    return { diagonal: checkEntry(call, 'diagonal', evidence.diagonal) };
  }
  throw new TypeError(`${call}: evidence is ${show(evidence)}; give a number or { diagonal }.`);
}
