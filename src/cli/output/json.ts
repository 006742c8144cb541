import { visible } from '../../io/wording.js';

/**
 * One line of JSON, in pieces. A `Map` among the fields becomes an object entry by entry, so that any id can be a key
 * and no one string has to hold millions of nodes.
 */
export function* jsonLine(fields: object): Generator<string> {
  yield* objectOf(Object.entries(fields));
  yield '\n';
}

function* objectOf(entries: Iterable<[string, unknown]>): Generator<string> {
  let separator = '';
  yield '{';
  for (const [key, value] of entries) {
    if (value === undefined) continue;
    yield `${separator}${visible(JSON.stringify(key))}:`;
    if (value instanceof Map) yield* objectOf(value);
    else yield visible(JSON.stringify(value));
    separator = ',';
  }
  yield '}';
}
