import { checkBounded, checkChoice, isRecord, show } from './checks.js';
import { toKey, type NodeId } from './ids.js';

export type GraphEvent =
  | { readonly type: 'addEdge'; readonly source: NodeId; readonly target: NodeId; readonly weight?: number }
  | { readonly type: 'removeEdge'; readonly source: NodeId; readonly target: NodeId }
  | { readonly type: 'addNode' | 'removeNode'; readonly id: NodeId };

export type InferenceEvent<Params = Record<string, unknown>, Evidence = unknown> =
  | GraphEvent
  | { readonly type: 'setParams'; readonly params: Partial<Params> }
  | { readonly type: 'observe'; readonly id: NodeId; readonly evidence?: Evidence | null };

/** The hidden key of an event from a directed window. No key of the user's own can be mistaken for it. */
export const ARC = Symbol.for('cavityflow.arc');

/** Two nodes seen together at one time. */
export interface Contact {
  readonly source: NodeId;
  readonly target: NodeId;
  readonly time: number;
  readonly weight?: number;
}

export const GRAPH_EVENT_TYPES = ['addEdge', 'removeEdge', 'addNode', 'removeNode'] as const;
export const EVENT_TYPES = [...GRAPH_EVENT_TYPES, 'setParams', 'observe'] as const;

export function checkWeight(call: string, weight: unknown): number {
  return checkBounded(call, 'weight', weight);
}

/** Checks an event's form. Other keys, such as a time, may ride along. */
export function checkEvent(
  call: string,
  value: unknown,
  types: readonly InferenceEvent['type'][] = EVENT_TYPES,
): InferenceEvent {
  if (!isRecord(value)) {
    throw new TypeError(`${call}: the event is ${show(value)}; give an object such as {"type":"addNode","id":"a"}.`);
  }
  const type = checkChoice(call, 'type', value.type, types);
  if (type === 'addEdge' || type === 'removeEdge') {
    toKey(call, value.source, `source of ${type}`);
    toKey(call, value.target, `target of ${type}`);
    if (type === 'addEdge' && value.weight !== undefined) checkWeight(call, value.weight);
  } else if (type !== 'setParams') {
    toKey(call, value.id, `id of ${type}`);
  } else if (!isRecord(value.params)) {
    throw new TypeError(`${call}: params of setParams is ${show(value.params)}; give an object.`);
  }
  return value as InferenceEvent;
}
