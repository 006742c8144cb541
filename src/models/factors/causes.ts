// What `explain` says of a variable. Its neighbours are its factors.
import type { Engine } from '../../engine/engine.js';
import type { ModelTypes } from '../../engine/kernel.js';
import { effectOf, MOST_SOURCES, settledRow, type RowsByKey } from '../../engine/reasons.js';
import { ABSENT, type NodeKey } from '../../graph/ids.js';
import type { Port, Unit } from './solver/clusters.js';
import type { Omissions } from './solver/omissions.js';

/** After so many entries of clusters, observations that are further off get no estimate. */
const MOST_COST = 3e7;
const MOST_CANDIDATES = 2000;
/** Retracting a pinned variable takes a new plan, so only the nearest few are tried. */
const MOST_PINNED = 8;
/** Less than this is rounding. */
const LEAST_EFFECT = 1e-12;

/** The marginal of `node` without the evidence of each suspect, for those whose evidence matters. */
export function sourcesAmong(suspects: readonly Unit[], engine: Engine<ModelTypes>, node: number): RowsByKey {
  const marginal = settledRow(engine, node);
  const retracted = (key: NodeKey): RowsByKey[number] =>
    engine.attempt(() => {
      engine.observe(key, undefined);
      return [key, settledRow(engine, node)];
    });
  return suspects
    .map((unit) => retracted(engine.graph.ids.keyOf(unit.node)))
    .filter(([, row]) => effectOf(row, marginal) > LEAST_EFFECT);
}

/** The observed variables that are worth a full trial. */
export function suspectsOf(target: Unit, omissions: Omissions, isObserved: (unit: Unit) => boolean): Unit[] {
  const estimates: [Unit, number][] = [];
  const estimateFor = ({ home }: Unit): number => {
    const without = omissions.marginalWithout([home as Port]);
    if (without === undefined) return 0;
    // In a contradiction, what matters is whatever lifts it.
    return target.marginal === undefined ? 1 : effectOf(without, target.marginal);
  };
  for (const { ports } of omissions.clusters()) {
    for (const { owner } of ports) {
      if (owner !== undefined && !owner.isPinned && isObserved(owner)) estimates.push([owner, estimateFor(owner)]);
    }
    if (estimates.length >= MOST_CANDIDATES || (omissions.cost > MOST_COST && estimates.length >= MOST_SOURCES)) break;
  }
  const likeliest = estimates.sort(([, one], [, other]) => other - one).slice(0, MOST_SOURCES);
  return [...likeliest.map(([unit]) => unit), ...nearestPinned(target, isObserved)];
}

function nearestPinned(target: Unit, isObserved: (unit: Unit) => boolean): Unit[] {
  if (!target.home?.cluster.component.hasPins) return [];
  const pinned: Unit[] = [];
  const reached = new Set([target]);
  for (const unit of reached) {
    if (unit.isPinned && unit.node !== ABSENT && isObserved(unit) && pinned.push(unit) === MOST_PINNED) break;
    for (const piece of unit.pieces) for (const other of piece.units) reached.add(other);
  }
  return pinned;
}
