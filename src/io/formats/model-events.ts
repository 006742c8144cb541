// The events that some models have beside those of every graph. The model checks them, so a reader passes them on.
import type { InferenceEvent } from '../../graph/events.js';
import { EPIDEMIC_EVENT_TYPES } from '../../models/epidemic/events.js';
import type { Reading } from '../reading.js';
import type { JsonObject } from './json-parser.js';
import { idOf } from './json-values.js';
import { resultOf, type TestEvent } from './test-results.js';

const FACTOR_EVENT_TYPES = ['addVariable', 'removeVariable', 'addFactor', 'setTable', 'removeFactor'];
const MODEL_EVENT_TYPES: readonly unknown[] = [...EPIDEMIC_EVENT_TYPES, 'test', ...FACTOR_EVENT_TYPES];

/** Undefined for a record that is no event of a model's own. A test needs no type. */
export function modelEventIn(record: JsonObject, reading: Reading, line: number): InferenceEvent | undefined {
  const type = record.type ?? ('result' in record && 'id' in record && !('source' in record) ? 'test' : undefined);
  if (!MODEL_EVENT_TYPES.includes(type)) return undefined;
  if (type !== 'test') {
    if (reading.settings.weighted === false) delete record.weight;
    return record as InferenceEvent;
  }
  if (record.time === undefined) reading.fail(line, 'the test has no time; give it one');
  const id = String(idOf(record.id, 'id', reading, line));
  return { type, id, result: resultOf(record.result, reading, line) } satisfies TestEvent as never;
}
