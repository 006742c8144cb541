import { checkChoice, checkNumber, checkRecord, checkSwitch, isRecord, show } from '../../graph/checks.js';
import { toKey } from '../../graph/ids.js';
import type { GraphSize } from '../../graph/store.js';
import { GIB, showBytes } from '../common/gibibytes.js';
import { isList } from '../common/is-list.js';
import { Definition } from './definition.js';
import { checkStates, checkTable, checkWeights } from './table-checks.js';
import type { PairwiseEdge, PairwiseEvidence, PairwiseNode, PairwiseParams } from './types.js';

const KEYS = ['states', 'potential', 'prior', 'nodes', 'edges', 'mode', 'weighted'];
const MOST_BYTES = 4 * GIB;
// For each state: a node's factor and results, and an edge's two messages. For each entry: a table and its logs.
const BYTES_PER_NODE = 32;
const BYTES_PER_EDGE = 20;
const BYTES_PER_ENTRY = 16;

export function checkPairwiseParams(call: string, params: unknown): PairwiseParams {
  const given = checkRecord(call, 'params', params, KEYS);
  refuseLookups(call, given);
  const checked: PairwiseParams = {
    states: orFunction(given.states, () => checkStates(call, 'states', given.states)),
    mode: checkChoice(call, 'mode', given.mode ?? 'sum', ['sum', 'max']),
    weighted: checkSwitch(call, 'weighted', given.weighted),
  };
  const states = typeof checked.states === 'number' ? checked.states : undefined;
  // JSON has no undefined, so null leaves a parameter out too.
  const { potential = null, prior = null, nodes = null, edges = null } = given;
  if (potential !== null || edges === null) {
    checked.potential = orFunction(potential, () => checkTable(call, 'potential', given.potential, states, states));
  }
  if (prior !== null) checked.prior = orFunction(prior, () => checkWeights(call, 'prior', prior, states));
  if (nodes !== null) checked.nodes = checkEntries(call, 'nodes', nodes, checkNode);
  if (edges !== null) checked.edges = checkEntries(call, 'edges', edges, checkEdge);
  Definition.of(checked, call);
  return checked;
}

export function checkPairwiseEvidence(
  call: string,
  evidence: unknown,
  params: PairwiseParams,
  id: string,
): PairwiseEvidence {
  return checkEvidenceFits(call, evidence, Definition.of(params).statesOf(call, toKey(call, id)), id);
}

export function checkEvidenceFits(call: string, evidence: unknown, states: number, id: string): PairwiseEvidence {
  const name = `the evidence for ${show(id)}`;
  if (typeof evidence === 'number') {
    return checkNumber(call, name, evidence, { min: 0, max: states - 1, integer: true });
  }
  if (isList(evidence)) return checkWeights(call, name, evidence, states);
  throw new TypeError(`${call}: ${name} is ${show(evidence)}; give a state's index, or a likelihood for each state.`);
}

export function checkPairwiseWeight(call: string, weight: number, params: PairwiseParams): void {
  if (!params.weighted) return;
  if (weight < 0 && Definition.of(params).hasZeroInTables) {
    throw new RangeError(
      `${call}: weight is ${weight}, but a potential holds a 0, which has no negative power; give a weight of at ` +
        'least 0, or a potential that is a function of the weight.',
    );
  }
}

export function checkPairwiseUndirected(call: string, params: PairwiseParams): void {
  const { undirectedRepeat } = Definition.of(params);
  if (undirectedRepeat !== undefined) throw new RangeError(`${call}: ${undirectedRepeat}`);
}

/** It goes by the declared numbers of states, since what a function will answer is not known. */
export function checkPairwiseSize(call: string, { nodes, edges }: GraphSize, params: PairwiseParams): void {
  const { mostStates } = Definition.of(params);
  const ownEntries =
    typeof params.potential === 'function' && typeof params.states === 'number' ? params.states ** 2 : 0;
  const bytes = mostStates * (nodes * BYTES_PER_NODE + edges * BYTES_PER_EDGE) + edges * ownEntries * BYTES_PER_ENTRY;
  if (bytes <= MOST_BYTES) return;
  throw new RangeError(
    `${call}: ${mostStates} states on ${nodes} nodes and ${edges} edges need ${showBytes(bytes)}, and the ` +
      `limit is ${MOST_BYTES / GIB}; use fewer states, or one table for all edges, or split the graph.`,
  );
}

/** A function can be checked only by its results, once there are ids to call it with. */
function orFunction<Checked>(value: unknown, check: () => Checked): Checked {
  return typeof value === 'function' ? (value as Checked) : check();
}

/** An object or a Map by id is a natural guess, so it gets the remedy that suits it. */
function refuseLookups(call: string, given: Record<string, unknown>): void {
  const lists = { states: 'nodes', prior: 'nodes', potential: 'edges' };
  for (const [name, list] of Object.entries(lists)) {
    if (!isRecord(given[name]) || isList(given[name])) continue;
    throw new TypeError(
      `${call}: ${name} is ${show(given[name])}; for values that differ by id, give a function, or list them in ${list}.`,
    );
  }
}

function checkEntries<Entry>(
  call: string,
  name: string,
  entries: unknown,
  check: (call: string, name: string, entry: unknown) => Entry,
): Entry[] {
  if (!Array.isArray(entries)) throw new TypeError(`${call}: ${name} is ${show(entries)}; give an array.`);
  return Array.from(entries, (entry, at) => check(call, `${name}[${at}]`, entry));
}

function checkNode(call: string, name: string, entry: unknown): PairwiseNode {
  const { id, states = null, prior = null } = checkRecord(call, name, entry, ['id', 'states', 'prior']);
  const node: PairwiseNode = { id: String(toKey(call, id, `${name}.id`)) };
  if (states !== null) node.states = checkStates(call, `${name}.states`, states);
  if (prior !== null) node.prior = checkWeights(call, `${name}.prior`, prior, node.states);
  return node;
}

function checkEdge(call: string, name: string, entry: unknown): PairwiseEdge {
  const { source, target, potential } = checkRecord(call, name, entry, ['source', 'target', 'potential']);
  return {
    source: String(toKey(call, source, `${name}.source`)),
    target: String(toKey(call, target, `${name}.target`)),
    potential: checkTable(call, `${name}.potential`, potential),
  };
}
