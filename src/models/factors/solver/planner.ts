// Chooses the clusters for variables that factors tie together: a junction tree if one fits, and else what does.
import type { Job } from '../../../engine/job.js';
import { ABSENT } from '../../../graph/ids.js';
import type { FactorParams } from '../types.js';
import { Blueprint } from './blueprint.js';
import type { Piece, Unit } from './clusters.js';
import { findOrdering, type Ordering, type Shape } from './ordering.js';

/** The entries of all junction trees together, under `exact: 'auto'`. */
export const BUDGET = 2e7;
/** Likewise under `exact: true`. An entry takes up to 16 bytes. */
const LIMIT = 2e8;
/** A join graph is gone through many times over, so it gets a smaller budget. */
const JOIN_GRAPH_BUDGET = 2e6;
/** The cap on its clusters starts at so many times a variable's share of that, and is halved until they fit. */
const FIRST_CAP_IN_SHARES = 32;
const SMALLEST_JOINED_CLUSTER = 8;
/** A tree that is hardly larger than its own tables is always affordable. */
const ENTRIES_PER_TABLE_ENTRY = 4;
/**
 * To pin an observed variable is to leave it out of the clusters. A change of its evidence then needs a new plan, so
 * that is done only for a tree of so many entries, which it shrinks by this factor.
 */
const WORTH_PINNING = 1e6;
const PINNING_GAIN = 4;
/** The search for an order ends at this many entries, or for many variables at a few times the limit. */
const HOPELESS = 1e14;
const MANY_UNITS = 5000;

export interface Group {
  readonly units: readonly Unit[];
  readonly pieces: readonly Piece[];
}

/** A group's shape, over the variables that are not pinned. */
interface View extends Shape {
  readonly free: readonly Unit[];
  /** Those with a free variable, one for each scope. */
  readonly pieces: readonly Piece[];
}

export interface Plan {
  readonly view: View;
  readonly blueprint: Blueprint;
  /** These three are as in a `Component`. */
  readonly entries: number;
  readonly excess: number;
  readonly isHopeless: boolean;
  /** Why `exact: true` cannot be met. The blueprint is then a plain one. */
  readonly refusal?: string;
}

function bySerial(one: { serial: number }, other: { serial: number }): number {
  return one.serial - other.serial;
}

/** The sets of these variables that pieces tie together. */
export function* groupsOf(units: Iterable<Unit>): Generator<Group> {
  const seen = new Set<Unit>();
  for (const first of units) {
    if (seen.has(first) || first.isRetired) continue;
    const members = new Set([first]);
    const pieces = new Set<Piece>();
    for (const unit of members) {
      seen.add(unit);
      for (const piece of unit.pieces) {
        if (pieces.size < pieces.add(piece).size) for (const other of piece.units) members.add(other);
      }
    }
    yield { units: [...members].sort(bySerial), pieces: [...pieces].sort(bySerial) };
  }
}

function viewOf({ units, pieces }: Group, pinsObserved: boolean): View {
  const free = units.filter(({ states, observed }) => states > 1 && !(pinsObserved && observed !== ABSENT));
  const numbers = new Map(free.map((unit, number) => [unit, number]));
  const kept = pieces.filter((piece) => piece.units.some((unit) => numbers.has(unit)));
  const scopes = kept.map((piece) => piece.units.flatMap((unit) => numbers.get(unit) ?? []));
  return { free, pieces: kept, states: free.map(({ states }) => states), scopes };
}

function* bestOrdering(group: Group, room: number): Job<[View, Ordering]> {
  const mostEntries = group.units.length > MANY_UNITS ? PINNING_GAIN * room : HOPELESS;
  const whole = viewOf(group, false);
  const ordering = yield* findOrdering(whole, mostEntries);
  if (ordering.entries <= Math.min(room, WORTH_PINNING)) return [whole, ordering];
  const pinned = viewOf(group, true);
  if (pinned.free.length === whole.free.length) return [whole, ordering];
  const smaller = yield* findOrdering(pinned, mostEntries);
  const gain = ordering.entries > room ? 1 : PINNING_GAIN;
  const isBetter = !smaller.isCutShort && (ordering.isCutShort || smaller.entries * gain < ordering.entries);
  return isBetter ? [pinned, smaller] : [whole, ordering];
}

function* joinGraph(view: View, { order }: Ordering): Job<Blueprint> {
  const share = JOIN_GRAPH_BUDGET / view.free.length;
  for (let largest = FIRST_CAP_IN_SHARES * share; largest >= SMALLEST_JOINED_CLUSTER; largest /= 2) {
    const blueprint = yield* Blueprint.eliminating(view, order, largest);
    if (blueprint.entries <= JOIN_GRAPH_BUDGET) return blueprint;
  }
  return yield* Blueprint.plain(view);
}

function refusalOf({ entries, isCutShort }: Ordering, room: number): string {
  const size = `${isCutShort ? 'over ' : ''}${entries.toExponential(1)}`;
  return (
    `the model is too large for exact inference: its junction tree would have ${size} entries, and there is room ` +
    `for ${room.toExponential(1)}; observe more variables, or use exact: 'auto'.`
  );
}

/** `taken` is how many entries the other groups have. */
export function* planFor(group: Group, exact: FactorParams['exact'], taken: number): Job<Plan> {
  if (exact === false || group.units.length === 1) {
    const view = viewOf(group, false);
    return { view, blueprint: yield* Blueprint.plain(view), entries: 0, excess: Infinity, isHopeless: !exact };
  }
  const own = group.pieces.reduce((total, { weights }) => total + weights.size, 0);
  const allowance = ENTRIES_PER_TABLE_ENTRY * own;
  const room = Math.max((exact === true ? LIMIT : BUDGET) - taken, allowance);
  const [view, ordering] = yield* bestOrdering(group, room);
  const { entries, order, isCutShort } = ordering;
  if (entries <= room && !isCutShort) {
    const blueprint = yield* Blueprint.eliminating(view, order, Infinity);
    return { view, blueprint, entries: entries > allowance ? entries : 0, excess: 0, isHopeless: false };
  }
  // How far off a hopeless group is cannot be known. A planar one has clusters of about √n variables.
  const excess = Math.log(entries / room) + (isCutShort ? Math.sqrt(group.units.length) : 0);
  const outcome = { view, entries: 0, excess, isHopeless: isCutShort && group.units.length > MANY_UNITS };
  if (exact === true) {
    return { ...outcome, blueprint: yield* Blueprint.plain(view), refusal: refusalOf(ordering, room) };
  }
  return { ...outcome, blueprint: yield* joinGraph(view, ordering) };
}
