// An entry's fields are all text. Some hold JSON, and one may hold the whole event.
import { isRecord, show } from '../../../graph/checks.js';
import type { InferenceEvent } from '../../../graph/events.js';
import { JsonParser, type JsonObject } from '../../../io/formats/json-parser.js';
import { keysOf } from '../../../io/formats/json-values.js';
import { LIMITS } from '../../../io/limits.js';
import { causeOf } from '../../../io/read-error.js';
import type { Reading } from '../../../io/reading.js';
import { counted } from '../../../io/wording.js';

/** In a flat entry these hold JSON. */
const JSON_FIELDS = ['params', 'evidence'];
/** So do these, in an event of a model's own. Elsewhere they may be anything. */
const MODEL_JSON_FIELDS = ['states', 'variables', 'table', 'prior', 'weight'];

export function withJsonFields(event: InferenceEvent, reading: Reading): InferenceEvent {
  const texts = Object.entries(event).filter(
    ([name, value]) => MODEL_JSON_FIELDS.includes(name) && typeof value === 'string',
  );
  return {
    ...event,
    ...Object.fromEntries(texts.map(([name, text]) => [name, parseJson(name, text as string, reading)])),
  };
}

/** The fields by name. If they name no node, the event is the JSON object that one of them holds. */
export function recordOf(fields: readonly string[], reading: Reading, takesNames = false): JsonObject {
  if (fields.reduce((length, text) => length + text.length, 0) > LIMITS.rowLength) {
    reading.fail(0, `the entry is longer than the limit of ${counted(LIMITS.rowLength, 'character')}`);
  }
  // Two ids that differ in such bytes would become one node.
  if (fields.some((text) => text.includes('\uFFFD'))) reading.fail(0, 'the entry is not valid UTF-8');
  const record = Object.create(null) as JsonObject;
  let wrapper: string | undefined;
  for (let at = 0; at < fields.length; at += 2) {
    const [name, value] = [fields[at], fields[at + 1]];
    if (name in record) reading.fail(0, `the field ${show(name)} comes twice; give each event an entry of its own`);
    const holdsJson = JSON_FIELDS.includes(name);
    // Evidence may be the name of a state, which needs no quotes.
    const isName = takesNames && name === 'evidence' && !/^\s*([[{"]|(-?[\d.]+|null)\s*$)/.test(value);
    record[name] = holdsJson && !isName ? parseJson(name, value, reading) : value;
    if (!holdsJson && name !== 'id' && /^\s*[{[]/.test(value)) wrapper ??= name;
  }
  const isFlat = 'type' in record && ['id', ...JSON_FIELDS].some((name) => name in record);
  const { source, target } = keysOf(record, reading);
  if (wrapper === undefined || isFlat || (source in record && target in record)) return record;

  const { [wrapper]: text, ...others } = record;
  const inner = parseJson(wrapper, text as string, reading);
  if (!isRecord(inner)) reading.fail(0, `the field ${show(wrapper)} holds a list; give each event an entry of its own`);
  return { ...others, ...inner };
}

function parseJson(name: string, text: string, reading: Reading): unknown {
  try {
    return new JsonParser(reading).parseLine(text, 0);
  } catch (error) {
    return reading.fail(0, `the field ${show(name)} is not JSON: ${causeOf(error)}`);
  }
}
