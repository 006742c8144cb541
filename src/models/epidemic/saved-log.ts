// A log of contacts as plain JSON. docs/snapshots.md describes it.
import type { Contact } from '../../graph/events.js';
import type { NodeKey } from '../../graph/ids.js';
import type { GraphStore } from '../../graph/store.js';
import type { CheckedEvent } from './event-types.js';
import type { Meetings } from './meetings.js';
import type { State, Test } from './params.js';
import type { Past, Start } from './past.js';

/**
 * People are named by their place in `ids`. Null stands for "no step yet".
 * No key is also the name of a class's member, since the build for bundlers shortens those.
 */
interface SavedLog {
  readonly ids: NodeKey[];
  /** The weights are left out where all are 1. */
  readonly contacts: [source: number, target: number, times: number[], weights?: number[]][];
  readonly ownPriors: [place: number, prior: number][];
  readonly clockSteps: [first: number | null, last: number | null];
  readonly heldFrom: number | null;
  readonly notYetFolded: Contact[];
  readonly folded?: Past;
  readonly foldedStates: [place: number, state: State, tests?: readonly Test[]][];
  readonly isFoldedElsewhere: boolean;
}

/** The part of a `ContactLog` that is saved. */
interface Log {
  readonly graph: GraphStore;
  readonly step: number;
  readonly meetings: Meetings;
  readonly priors: Map<number, number>;
  readonly starts: Map<number, Start>;
  firstMark: number;
  lastMark: number;
  cut: number;
  expired: Contact[];
  past: Past | undefined;
  hasLostPast: boolean;
  add(contact: Contact): unknown;
}

function finiteOrNull(step: number): number | null {
  return Number.isFinite(step) ? step : null;
}

export function saveLog(log: Log): SavedLog {
  const { graph } = log;
  const places = graph.ids.places();
  const contacts: SavedLog['contacts'] = [];
  graph.forEachEdge((node, other, slot) => {
    const { times, weights } = log.meetings.pairAt(slot);
    const [source, target] = (graph.arcOutOf(slot) === undefined ? [other, node] : [node, other]).map(
      (end) => places[end],
    );
    const isPlain = weights.every((weight) => weight === 1);
    contacts.push(isPlain ? [source, target, [...times]] : [source, target, [...times], [...weights]]);
  });
  return {
    ids: graph.ids.keys.filter((key) => key !== undefined),
    contacts,
    ownPriors: Array.from(log.priors, ([node, prior]) => [places[node], prior]),
    clockSteps: [finiteOrNull(log.firstMark), finiteOrNull(log.lastMark)],
    heldFrom: finiteOrNull(log.cut),
    notYetFolded: [...log.expired],
    folded: log.past,
    foldedStates: Array.from(log.starts, ([node, { state, tests }]) =>
      tests === undefined ? [places[node], state] : [places[node], state, tests],
    ),
    isFoldedElsewhere: log.hasLostPast,
  };
}

/** The contacts, the priors and the latest time of a log that has no window, as the events that make them. */
export function eventsOf(log: Log): CheckedEvent[] {
  const { ids, contacts, ownPriors, clockSteps } = saveLog(log);
  const [, last] = clockSteps;
  return [
    ...contacts.flatMap(([source, target, times, weights]) =>
      times.map((time, at): CheckedEvent => {
        return { type: 'addContact', source: ids[source], target: ids[target], time, weight: weights?.[at] };
      }),
    ),
    ...ownPriors.map(([place, prior]): CheckedEvent => ({ type: 'setPrior', id: ids[place], prior })),
    ...(last === null ? [] : [{ type: 'advance', time: (last + 0.5) * log.step } as const]),
  ];
}

export function loadLog(log: Log, saved: SavedLog): void {
  const { ids } = saved;
  const nodes = ids.map((key) => log.graph.ensureNode(key));
  for (const [source, target, times, weights] of saved.contacts) {
    times.forEach((time, at) => log.add({ source: ids[source], target: ids[target], time, weight: weights?.[at] }));
  }
  for (const [place, prior] of saved.ownPriors) log.priors.set(nodes[place], prior);
  for (const [place, state, tests] of saved.foldedStates) log.starts.set(nodes[place], { state, tests });
  log.firstMark = saved.clockSteps[0] ?? Infinity;
  log.lastMark = saved.clockSteps[1] ?? -Infinity;
  log.cut = saved.heldFrom ?? -Infinity;
  log.expired = [...saved.notYetFolded];
  log.past = saved.folded;
  log.hasLostPast = saved.isFoldedElsewhere;
}
