import { checkChoice, checkNumber, checkRecord, show } from '../../graph/checks.js';
import type { GraphSize } from '../../graph/store.js';
import { isList } from '../common/is-list.js';

/** A message costs the square of this, and a set of groups fits the bits of one integer. */
export const MOST_GROUPS = 32;
/** The most groups that the model chooses by itself. Every node's row has room for this many. */
export const MOST_GROUPS_CHOSEN = 20;
/** Groups times nodes and edges. A search holds three copies of the messages, which then take about 4 GB. */
const MOST_NUMBERS = 2 ** 26;
/** Numbers that agree to this share of their size differ only by rounding. */
export const ROUNDING = 1e-9;

type Matrix = readonly (readonly number[])[];

export interface BlockModelParams {
  /** The number of groups. Left out, it is the size of `omega` or `priors`, or else it is chosen from the graph. */
  groups?: number;
  /** `omega[r][s]` is the probability of an edge between a node of group r and one of group s. Learned if left out. */
  omega?: Matrix;
  /** The share of nodes in each group. Left out, they are learned along with `omega`, or equal if that is given. */
  priors?: readonly number[];
  /** Multiplies the rate of edges at each node by its degree over the mean degree, so that hubs form no group. */
  degreeCorrected: boolean;
}

/** The number of the node's group, or the likelihood of what is known of it under each group. */
export type GroupEvidence = number | readonly number[];

export interface BlockModelTypes {
  params: BlockModelParams;
  /** The probability of each group. */
  marginal: readonly number[];
  summary: {
    groups: number;
    omega: Matrix;
    priors: readonly number[];
    /** Minus the log-likelihood of the graph, in the Bethe approximation. */
    freeEnergy: number;
    /** Whether the edges tell the groups apart. */
    detectable: boolean;
  };
  message: readonly number[];
  evidence: GroupEvidence;
}

/** Undefined where the model is to choose. */
export function givenGroups({ groups, omega, priors }: BlockModelParams): number | undefined {
  return groups ?? omega?.length ?? priors?.length;
}

/** The likelihood that evidence gives to a group. */
export function likelihoodOf(evidence: GroupEvidence, group: number): number {
  return typeof evidence === 'number' ? Number(evidence === group) : evidence[group];
}

/** The most groups for which a graph has room. */
export function affordableGroups({ nodes, edges }: GraphSize): number {
  return Math.floor(MOST_NUMBERS / (nodes + edges));
}

export function checkBlockModelSize(call: string, size: GraphSize, params: BlockModelParams): void {
  const groups = givenGroups(params) ?? 2;
  if (groups <= affordableGroups(size)) return;
  throw new RangeError(
    `${call}: ${groups} groups on ${size.nodes} nodes and ${size.edges} edges are too many; ` +
      `keep groups × (nodes + edges) within ${MOST_NUMBERS}.`,
  );
}

export function checkBlockModelParams(call: string, params: unknown): BlockModelParams {
  const given = checkRecord(call, 'params', params, ['groups', 'omega', 'priors', 'degreeCorrected']);
  const checked: BlockModelParams = {
    degreeCorrected: checkChoice(call, 'degreeCorrected', given.degreeCorrected ?? true, [true, false]),
  };
  // JSON has no undefined, so null leaves a parameter out too.
  const has = (name: string): boolean => given[name] !== undefined && given[name] !== null;
  if (has('groups')) {
    checked.groups = checkNumber(call, 'groups', given.groups, { min: 1, max: MOST_GROUPS, integer: true });
  }
  if (has('omega')) checked.omega = checkOmega(call, given.omega, checked);
  if (has('priors')) checked.priors = checkWeights(call, 'priors', given.priors, givenGroups(checked));
  return checked;
}

export function checkGroupEvidence(call: string, evidence: unknown, params: BlockModelParams): GroupEvidence {
  const groups = givenGroups(params);
  if (!isList(evidence)) {
    return checkNumber(call, 'evidence', evidence, { min: 0, max: (groups ?? MOST_GROUPS_CHOSEN) - 1, integer: true });
  }
  if (groups !== undefined) return checkWeights(call, 'evidence', evidence, groups);
  throw new TypeError(
    `${call}: evidence is ${show(evidence)}, but the number of groups is left open; set groups, or give a group number.`,
  );
}

function checkOmega(call: string, omega: unknown, params: BlockModelParams): Matrix {
  const rows = checkList(call, 'omega', omega, params.groups, 'row');
  const matrix = rows.map((row, r) => checkNumbers(call, `omega[${r}]`, row, rows.length));
  matrix.forEach((row, r) =>
    row.forEach((value, s) => {
      const fault = `${call}: omega[${r}][${s}] is ${value}`;
      if (Math.abs(value - matrix[s][r]) > ROUNDING * value) {
        throw new RangeError(`${fault}, but omega[${s}][${r}] is ${matrix[s][r]}; give a symmetric matrix.`);
      }
      if (value > 1 && !params.degreeCorrected) {
        throw new RangeError(
          `${fault}; give the probability of an edge: c_in or c_out divided by the number of nodes.`,
        );
      }
    }),
  );
  return matrix;
}

function checkWeights(call: string, name: string, value: unknown, groups: number | undefined): number[] {
  const weights = checkNumbers(call, name, value, groups);
  if (weights.some((weight) => weight > 0)) return weights;
  throw new RangeError(`${call}: ${name} is ${show(value)}; give at least one group a number above 0.`);
}

function checkNumbers(call: string, name: string, value: unknown, groups: number | undefined): number[] {
  const items = checkList(call, name, value, groups, 'number');
  return items.map((item, at) => checkNumber(call, `${name}[${at}]`, item, { min: 0 }));
}

function checkList(call: string, name: string, value: unknown, groups: number | undefined, item: string): unknown[] {
  if (isList(value) && value.length >= (groups ?? 1) && value.length <= (groups ?? MOST_GROUPS)) {
    return Array.from(value);
  }
  const count = groups ?? `1 to ${MOST_GROUPS}`;
  const Fault = isList(value) ? RangeError : TypeError;
  throw new Fault(`${call}: ${name} is ${show(value)}; give an array with one ${item} for each group (${count}).`);
}
