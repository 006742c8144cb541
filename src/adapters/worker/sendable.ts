// The forms in which a model, its parameters and events can cross to a worker.
import type { Model } from '../../engine/model.js';
import { show } from '../../graph/checks.js';
import type { GraphEvent } from '../../graph/events.js';
import { isSameValue } from '../../live/same-value.js';
import type { ModelDescription } from './protocol.js';

const OWN_SCRIPT = 'list the model in serveInference({ models }) in a worker script of your own';

function checkCrossing(call: string, entries: [string, unknown][]): Record<string, unknown> {
  for (const [name, value] of entries) {
    try {
      structuredClone(value);
    } catch {
      throw new TypeError(
        `${call}: ${name} is ${show(value)}, which cannot cross to a worker; give plain data, or ${OWN_SCRIPT}.`,
      );
    }
  }
  return Object.fromEntries(entries);
}

/** Functions stay behind: a worker script of the user's own has them already. */
export function describeModel(call: string, model: Model, hasOwnScript: boolean): ModelDescription {
  const { name, params, isUserDefined = false } = model;
  if (isUserDefined && !hasOwnScript) {
    throw new TypeError(`${call}: the rules of ${show(name)} cannot cross to a worker; ${OWN_SCRIPT}.`);
  }
  const entries = Object.entries(params);
  const functions = entries.filter(([, value]) => hasOwnScript && typeof value === 'function').map(([key]) => key);
  const data = entries.filter(([key]) => !functions.includes(key));
  return { name, isUserDefined, functions, params: checkCrossing(call, data) };
}

/** The patch that turns `old` into `fresh`. */
export function paramsPatch(call: string, old: object, fresh: object): Record<string, unknown> {
  const before = new Map<string, unknown>(Object.entries(old));
  const after = new Map<string, unknown>(Object.entries(fresh));
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (name) => !isSameValue(before.get(name), after.get(name)),
  );
  return checkCrossing(
    call,
    changed.map((name) => [name, after.get(name)]),
  );
}

/** A copy without the keys that ride along, which may be unable to cross threads. */
export function bareEvent(event: GraphEvent): GraphEvent {
  if (event.type === 'addEdge') {
    return { type: event.type, source: event.source, target: event.target, weight: event.weight };
  }
  if (event.type === 'removeEdge') return { type: event.type, source: event.source, target: event.target };
  // An event of the graph's contents is a plain copy already.
  return event.type === 'addNode' || event.type === 'removeNode' ? { type: event.type, id: event.id } : event;
}
