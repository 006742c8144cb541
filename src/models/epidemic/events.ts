import { checkNumber, isRecord, LARGEST_INPUT, PROBABILITY } from '../../graph/checks.js';
import { toKey } from '../../graph/ids.js';
import type { CheckedEvent } from './event-types.js';
import { checkTime } from './params.js';

export const EPIDEMIC_EVENT_TYPES = ['addContact', 'removeContact', 'setPrior', 'advance'] as const;

const WEIGHT_RANGE = { min: 0, max: LARGEST_INPUT };

/** A plain copy of an event of the epidemic's own, or undefined for any other. */
export function checkOwnEvent(call: string, event: unknown, step: number): CheckedEvent | undefined {
  if (!isRecord(event)) return undefined;
  const idIn = (name: string): string => String(toKey(call, event[name], name));
  switch (event.type) {
    case undefined:
    case 'addEdge':
    case 'addContact':
    case 'removeContact': {
      const ends = { source: idIn('source'), target: idIn('target') };
      if (event.time === undefined) {
        const remedy = 'give contacts as { source, target, time }, with no sliding window before them';
        throw new TypeError(`${call}: the contact has no time, which an epidemic needs; ${remedy}.`);
      }
      return {
        type: event.type === 'removeContact' ? event.type : 'addContact',
        ...ends,
        time: checkTime(call, 'time', event.time, step),
        ...(event.weight !== undefined && { weight: checkNumber(call, 'weight', event.weight, WEIGHT_RANGE) }),
      };
    }
    case 'setPrior': {
      const prior = event.prior ?? null;
      return {
        type: event.type,
        id: idIn('id'),
        prior: prior === null ? null : checkNumber(call, 'prior', prior, PROBABILITY),
      };
    }
    case 'advance':
      return { type: event.type, time: checkTime(call, 'time', event.time, step) };
  }
  return undefined;
}
