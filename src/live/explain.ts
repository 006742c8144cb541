import { freeze } from 'immer';
import type { Engine } from '../engine/engine.js';
import type { ModelTypes } from '../engine/model.js';
import { reasonsFor, type Reasons, type RowsByKey } from '../engine/reasons.js';
import { ABSENT, type NodeKey } from '../graph/ids.js';
import { standInFor } from './stand-in.js';

/** Why a node has its marginal. Both lists have the largest effect first. */
export interface Explanation<Types extends ModelTypes = ModelTypes> {
  readonly marginal: Types['marginal'];
  /** The marginal with no neighbours. */
  readonly alone: Types['marginal'];
  /** For each neighbour, the marginal with its message left out. */
  readonly neighbors: readonly Reason<Types>[];
  /** For the few observed nodes that matter most, the marginal with that one's evidence retracted. */
  readonly sources: readonly Reason<Types>[];
}

interface Reason<Types extends ModelTypes> {
  readonly id: string;
  readonly without: Types['marginal'];
}

export function explain<Types extends ModelTypes>(
  original: Engine<Types>,
  key: NodeKey,
): Explanation<Types> | undefined {
  if (original.graph.ids.find(key) === ABSENT) return undefined;
  const reasonsIn = (engine: Engine<Types>): Reasons => reasonsFor(engine, engine.graph.ids.find(key));
  const { decode, marginal, alone, neighbors, sources } = original.canAttempt
    ? original.attempt(() => reasonsIn(original))
    : reasonsIn(standInFor(original)[1]);
  const listed = (rows: RowsByKey): Reason<Types>[] =>
    rows.map(([other, row]) => ({ id: String(other), without: decode(row) }));
  return freeze(
    { marginal: decode(marginal), alone: decode(alone), neighbors: listed(neighbors), sources: listed(sources) },
    true,
  );
}
