import { checkNumber, checkRecord, checkSwitch, isRecord, show } from '../../graph/checks.js';

export interface Normal {
  readonly mean: number;
  readonly variance: number;
}

export interface GaussianParams {
  /** The precision of the difference between two neighbours: the larger, the more alike they are. */
  coupling: number;
  /** What is believed of a node on its own. Without one, every component needs a reading. */
  prior?: Normal;
  /** Multiplies the coupling by each edge's weight. */
  weighted: boolean;
}

export interface GaussianTypes {
  params: GaussianParams;
  marginal: Normal;
  /** The mean of the nodes' means. */
  summary: { mean: number };
  message: Normal;
  /** A noisy reading, or a number, which pins the node. */
  evidence: Normal | number;
}

/** These keep every product of a coupling, a weight and a mean finite. */
const LARGEST = 1e50;
const SMALLEST = 1e-50;

/** The bounds are far out, so an error names them only if they are what the value breaks. */
function checkModerate(call: string, name: string, value: unknown, min = -LARGEST): number {
  return checkNumber(call, name, checkNumber(call, name, value), { min, max: LARGEST });
}

function checkVariance(call: string, name: string, value: unknown): number {
  return checkModerate(call, name, checkNumber(call, name, value, { above: 0 }), SMALLEST);
}

function checkNormal(call: string, name: string, value: unknown): Normal {
  const { mean, variance } = checkRecord(call, name, value, ['mean', 'variance']);
  return {
    mean: checkModerate(call, `${name}.mean`, mean),
    variance: checkVariance(call, `${name}.variance`, variance),
  };
}

export function checkGaussianParams(call: string, params: unknown): GaussianParams {
  const given = checkRecord(call, 'params', params, ['coupling', 'prior', 'weighted']);
  const coupling = checkModerate(call, 'coupling', given.coupling ?? 1, 0);
  const weighted = checkSwitch(call, 'weighted', given.weighted);
  // JSON has no undefined, so null takes a prior away too.
  if (given.prior !== undefined && given.prior !== null) {
    return { coupling, weighted, prior: checkNormal(call, 'prior', given.prior) };
  }
  checkTie(call, 'coupling', coupling);
  return { coupling, weighted };
}

export function checkGaussianEvidence(call: string, evidence: unknown): GaussianTypes['evidence'] {
  if (typeof evidence === 'number') return checkModerate(call, 'evidence', evidence);
  if (!isRecord(evidence)) {
    throw new TypeError(
      `${call}: evidence is ${show(evidence)}; give { mean, variance }, or a number to pin the node.`,
    );
  }
  // A reading without noise is a pin.
  return evidence.variance === 0
    ? checkNormal(call, 'evidence', { ...evidence, variance: 1 }).mean
    : checkNormal(call, 'evidence', evidence);
}

export function checkGaussianWeight(call: string, weight: number, { weighted, prior }: GaussianParams): void {
  if (!weighted) return;
  if (weight < 0) throw new RangeError(`${call}: weight is ${weight}; weighted gaussian needs weights of at least 0.`);
  if (prior === undefined) checkTie(call, 'weight', weight);
}

/** Without a prior, a reading anchors its whole component only if every edge ties its ends. */
function checkTie(call: string, name: string, value: number): void {
  if (value >= SMALLEST) return;
  throw new RangeError(
    `${call}: ${name} is ${value}, which ties nothing; gaussian then needs a prior to anchor nodes.`,
  );
}
