import { show } from '../../graph/checks.js';

export const ROLES = ['source', 'target', 'weight', 'time'] as const;
export type Role = (typeof ROLES)[number];

/** The position of each role among a row's cells. */
export type Positions = Partial<Record<Role, number>>;

/** The `columns` option, in one of its two forms. */
export interface ColumnRequest {
  /** Names in file order. Empty if `named` is used. */
  readonly inOrder: readonly string[];
  /** A header name, or a position from 1, for each role. */
  readonly named: ReadonlyMap<Role, string>;
}

/** Words for the two ends of an edge that nobody would give to the first two nodes of a file. */
const END_WORDS = [
  ['source', 'target'],
  ['source', 'destination'],
  ['source', 'dest'],
  ['from', 'to'],
  ['src', 'dst'],
  ['src', 'dest'],
  ['src', 'tgt'],
  ['src', 'trg'],
  ['src', 'target'],
  ['sender', 'receiver'],
  ['sender', 'recipient'],
  ['origin', 'destination'],
  ['origin', 'dest'],
  ['caller', 'callee'],
  ['ego', 'alter'],
];
const END_SUFFIXES = ['', 'id', 'node', 'nodeid', 'name'];
const END_PREFIXES = ['id', 'node'];
const WEIGHT_NAMES = ['weight', 'weights', 'edgeweight', 'w', 'value', 'rating', 'sign', 'strength', 'count'];
const TIME_NAMES = ['time', 'timestamp', 'datetime', 't', 'ts', 'unixtime', 'unixts', 'epoch', 'createdat', 'date'];

/** `From Node-Id`, `# from_node_id` and `FromNodeId (int)` are one name. */
export function normalName(name: string): string {
  return name
    .slice(0, 200)
    .toLowerCase()
    .replace(/\([^()]*\)|\[[^[\]]*\]|[^\p{L}\p{N}]/gu, '');
}

/** The roles that a header's names spell out. `certain` is false if the names of the ends could as well be ids. */
export function rolesOf(header: readonly string[]): Positions & { certain: boolean } {
  const names = header.slice(0, 1000).map(normalName);
  const first = (wanted: readonly string[]): number | undefined =>
    wanted.map((name) => names.indexOf(name)).find((position) => position >= 0);
  const others = { weight: first(WEIGHT_NAMES), time: first(TIME_NAMES) };

  for (const words of END_WORDS) {
    const [source, target] = words.map((word) =>
      first([...END_SUFFIXES.map((suffix) => word + suffix), ...END_PREFIXES.map((prefix) => prefix + word)]),
    );
    if (source !== undefined && target !== undefined) return { source, target, ...others, certain: true };
  }
  for (const [source, name] of names.entries()) {
    const target = first(partnersOf(name));
    if (target !== undefined) return { source, target, ...others, certain: false };
  }
  return { ...others, certain: false };
}

/** u and v, id1 and id2, node_a and node_b. */
function partnersOf(name: string): string[] {
  if (name === 'u') return ['v'];
  if (name === 'i') return ['j'];
  if (name === 'head') return ['tail'];
  if (/^\p{L}+1(id)?$/u.test(name)) return [name.replace('1', '2')];
  return /^(node|id|user|person|vertex|protein|gene)[aiu]$/.test(name)
    ? [name.slice(0, -1) + String.fromCharCode(name.charCodeAt(name.length - 1) + 1)]
    : [];
}

export function parseColumns(columns: string | readonly string[]): ColumnRequest {
  const entries = [columns].flat().flatMap((entry) => String(entry).split(','));
  const refuse = (problem: string): never => {
    const forms = 'source,target,time in file order (_ skips a column), or source=NAME,target=NAME by header';
    throw new TypeError(`--columns is ${show(entries.join(','))}, which ${problem}; write ${forms}`);
  };
  if (!entries.some((entry) => entry.includes('='))) {
    const inOrder = entries.map((entry) => entry.trim());
    const twice = ROLES.find((role) => inOrder.filter((name) => normalName(name) === role).length > 1);
    if (twice) refuse(`names ${twice} twice`);
    if (rolesOf(inOrder).source === undefined) refuse('does not name both source and target');
    return { inOrder, named: new Map() };
  }
  const named = new Map<Role, string>();
  for (const entry of entries) {
    // A bare role stands for the column of that name.
    const [key, ...rest] = entry.split('=');
    const role = ROLES.find((known) => known === normalName(key)) ?? refuse(`has the unknown role ${show(key)}`);
    if (named.has(role)) refuse(`names ${role} twice`);
    named.set(role, (rest.length > 0 ? rest.join('=') : key).trim() || refuse(`names no column for ${role}`));
  }
  return { inOrder: [], named };
}

/** The position of a column given by header name or by number from 1, or -1. */
export function findColumn(wanted: string, header: readonly string[] | undefined): number {
  const exact = header?.indexOf(wanted) ?? -1;
  if (exact >= 0) return exact;
  if (/^[1-9]\d{0,5}$/.test(wanted)) return Number(wanted) - 1;
  return header?.map(normalName).indexOf(normalName(wanted) || wanted) ?? -1;
}
