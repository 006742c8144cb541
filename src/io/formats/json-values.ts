import { isRecord, show } from '../../graph/checks.js';
import { EVENT_TYPES } from '../../graph/events.js';
import type { NodeId } from '../../graph/ids.js';
import type { Reading } from '../reading.js';
import { ROLES, rolesOf, type Role } from '../table/columns.js';
import type { JsonObject } from './json-parser.js';

export type Keys = Record<Role, string>;

/** A node id from JSON. A networkx tuple becomes its JSON text; d3 puts the node itself in place of its id. */
export function idOf(value: unknown, what: string, reading: Reading, line: number): NodeId {
  if (typeof value === 'string' || (typeof value === 'number' && Number.isFinite(value))) return value;
  if (Array.isArray(value) && value.length > 0) return JSON.stringify(value);
  if (isRecord(value) && 'id' in value) return idOf(value.id, what, reading, line);
  return reading.fail(
    line,
    value === undefined ? `${what} is missing` : `${what} is ${show(value)}, not a string or a number`,
  );
}

/** The keys under which records like this one keep the parts of an edge. */
export function keysOf(record: JsonObject, reading: Reading): Keys {
  const names = Object.keys(record);
  const roles = rolesOf(names);
  const keys: Keys = { source: 'source', target: 'target', weight: 'weight', time: 'time' };
  for (const role of ROLES) {
    const position = roles[role];
    keys[role] = reading.settings.columns?.named.get(role) ?? (position === undefined ? role : names[position]);
  }
  return keys;
}

/** A `type` may as well be an attribute of an edge. */
export function isEventType(type: unknown): boolean {
  return EVENT_TYPES.some((known) => known === type);
}
