import { show } from '../../graph/checks.js';

export const ROLES = ['source', 'target', 'weight', 'time'] as const;
export type Role = (typeof ROLES)[number];

/** Only a table can also say when an edge ends, list its intervals, or remove it. */
export const TABLE_ROLES = [...ROLES, 'end', 'interval', 'action'] as const;
type TableRole = (typeof TABLE_ROLES)[number];

/** The position of each role among a row's cells. */
export type Positions = Partial<Record<TableRole, number>>;

/** The `columns` option, in one of its two forms. */
export interface ColumnRequest {
  /** Names in file order. Empty if `named` is used. */
  readonly inOrder: readonly string[];
  /** A header name, or a position from 1, for each role. */
  readonly named: ReadonlyMap<TableRole, string>;
}

const MOST_NAMES_READ = 1000;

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
  ['subject', 'object'],
  // What pandas calls the rows and the columns of a matrix that it has stacked.
  ['level0', 'level1'],
];
const END_SUFFIXES = ['', 'id', 'node', 'nodeid', 'name'];
const END_PREFIXES = ['id', 'node'];
const WEIGHT_NAMES = ['weight', 'weights', 'edgeweight', 'w', 'value', 'rating', 'sign', 'strength', 'count'];
const TIME_NAMES = ['time', 'timestamp', 'datetime', 't', 'ts', 'unixtime', 'unixts', 'epoch', 'createdat', 'date'];

const TIME_WORDS = ['', 'time', 'date', 'at', 'datetime', 'timestamp'];
const START_NAMES = timeNamesFor('start', 'begin', 'onset', 'validfrom', 'started');
const END_NAMES = timeNamesFor('end', 'stop', 'terminus', 'validto', 'ended', 'finish', 'until');

function namesOf(header: readonly string[]): string[] {
  return header.slice(0, MOST_NAMES_READ).map(normalName);
}

function timeNamesFor(...words: string[]): string[] {
  return words.flatMap((word) => [...TIME_WORDS.flatMap((time) => [word + time, time + word]), `t${word}`]);
}

/** `From Node-Id`, `# from_node_id` and `FromNodeId (int)` are one name. So are Neo4j's `weight:float` and `weight`. */
export function normalName(name: string): string {
  return name
    .slice(0, 200)
    .replace(/^.*:(START|END)_ID.*|^_(start|end)$/, '$1$2id')
    .toLowerCase()
    .replace(/:(int|long|float|double|string|date|(local)?datetime)$/, '')
    .replace(/\([^()]*\)|\[[^[\]]*\]|[^\p{L}\p{N}]/gu, '');
}

/** The roles that a header's names spell out. `certain` is false if the names of the ends could as well be ids. */
export function rolesOf(header: readonly string[]): Positions & { certain: boolean } {
  const names = namesOf(header);
  const first = (wanted: readonly string[]): number | undefined =>
    wanted.map((name) => names.indexOf(name)).find((position) => position >= 0);
  const others = { weight: first(WEIGHT_NAMES), time: first(TIME_NAMES) };

  for (const words of END_WORDS) {
    const [source, target] = words.map((word) =>
      first([...END_SUFFIXES.map((suffix) => word + suffix), ...END_PREFIXES.map((prefix) => prefix + word)]),
    );
    if (source !== undefined && target !== undefined) return { source, target, ...others, certain: true };
  }
  // Bare, these two words are as often times.
  const [start, end] = ['start', 'end'].map((word) => first(END_SUFFIXES.slice(1).map((suffix) => word + suffix)));
  if (start !== undefined && end !== undefined) return { source: start, target: end, ...others, certain: true };
  for (const [source, name] of names.entries()) {
    const target = first(partnersOf(name));
    if (target === undefined || (name === 'v' && names.includes('u'))) continue;
    return {
      source,
      target,
      ...others,
      weight: first(WEIGHT_NAMES.filter((other) => other !== names[target])),
      certain: false,
    };
  }
  return { ...others, certain: false };
}

/** With the roles that only a table has. `start` and `end` are times if other columns are there to be the ends. */
export function tableRolesOf(header: readonly string[], chosen: Positions = {}): Positions {
  const { source, target, weight, time } = rolesOf(header);
  const names = namesOf(header);
  const roles = { source, target, weight, time };
  const [start, end] = [START_NAMES, END_NAMES].map((wanted) => names.findIndex((name) => wanted.includes(name)));
  const others = names.filter(
    (name, at) => name && !/^(id|index)$/.test(name) && ![start, end, weight, time].includes(at),
  );
  const hasEnds = source !== undefined || chosen.source !== undefined || others.length >= 2;
  if (!hasEnds) return start >= 0 && end >= 0 ? { ...roles, source: start, target: end } : roles;
  if (chosen.time !== undefined || (time !== undefined && names[time] !== 'date')) return roles;
  return start < 0 ? roles : { ...roles, time: start, end: end < 0 ? undefined : end };
}

/** u and v, id1 and id2, node_a and node_b. */
function partnersOf(name: string): string[] {
  if (name === 'u') return ['v'];
  if (name === 'v') return ['w'];
  if (name === 'i') return ['j'];
  // Knowledge graphs lead from the head, and statnet from the tail. Each puts its source first.
  if (name === 'head') return ['tail'];
  if (name === 'tail') return ['head'];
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
  const named = new Map<TableRole, string>();
  for (const entry of entries) {
    // A bare role stands for the column of that name.
    const [key, ...rest] = entry.split('=');
    const name = normalName(key).replace(/^start$/, 'time');
    const role = TABLE_ROLES.find((known) => known === name) ?? refuse(`has the unknown role ${show(key)}`);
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
