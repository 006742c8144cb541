import { checkRecord, checkSwitch, show } from '../graph/checks.js';
import { checkCallback, checkSignal } from '../live/argument-checks.js';
import { formatCalled, networkCalled } from './detection/format-names.js';
import { parseColumns, type ColumnRequest } from './table/columns.js';
import {
  FORMATS,
  NETWORK_FORMATS,
  type Format,
  type NetworkFormat,
  type GraphOptions,
  type NodeTableOptions,
  type StreamOptions,
} from './types.js';
import { SECONDS_IN } from './values/time-units.js';

export type AnyOptions = GraphOptions & StreamOptions & NodeTableOptions;

/** The options after checking, each in one spelling. */
export interface Settings extends Omit<AnyOptions, 'format' | 'columns'> {
  readonly format?: Format;
  readonly networkFormat?: NetworkFormat;
  readonly columns?: ColumnRequest;
}

const SWITCHES = ['weighted', 'directed', 'header', 'timeSpan', 'timed', 'contacts', 'asText', 'countContacts'];
const TEXTS = ['member', 'missing'];
const CALLBACKS = ['onProgress', 'onNote'];
const OTHERS = ['name', 'format', 'columns', 'column', 'delimiter', 'decimal', 'dateOrder', 'timeUnit', 'encoding'];
const OPTION_NAMES = [...OTHERS, ...TEXTS, ...SWITCHES, ...CALLBACKS, 'signal'];

const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', ' '],
  ['comma', ','],
  ['semicolon', ';'],
]);

/** Throws a TypeError for an option that no file could make right. */
export function checkReadOptions(call: string, options: AnyOptions): Settings {
  const given = checkRecord(call, 'options', options, OPTION_NAMES);
  for (const name of SWITCHES) checkSwitch(call, name, given[name]);
  for (const name of TEXTS) {
    if (typeof (given[name] ?? '') !== 'string') {
      throw new TypeError(`--${name} is ${show(given[name])}; give it as text`);
    }
  }
  for (const name of CALLBACKS) checkCallback(call, name, given[name]);
  checkSignal(call, options.signal);
  checkFlag('--date-order', options.dateOrder, ['dmy', 'mdy', 'ymd']);
  checkFlag('--decimal', options.decimal, ['.', ',']);
  checkFlag('--time-unit', options.timeUnit, Object.keys(SECONDS_IN));
  return {
    ...options,
    ...(options.format === undefined ? { format: undefined } : checkFormat(options.format)),
    columns: options.columns === undefined ? undefined : parseColumns(options.columns),
    delimiter: options.delimiter === undefined ? undefined : checkDelimiter(options.delimiter),
    encoding: options.encoding === undefined ? undefined : checkEncoding(options.encoding),
  };
}

/** Unlike the core's `checkChoice`, it names the flag, as all the readers' messages do. */
function checkFlag(flag: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new TypeError(`${flag} is ${show(value)}; use one of ${choices.map((choice) => `"${choice}"`).join(', ')}`);
}

function checkFormat(given: string): { format: Format | undefined; networkFormat?: NetworkFormat } {
  const [format, networkFormat] = [formatCalled(String(given)), networkCalled(String(given))];
  if (format ?? networkFormat) return { format, networkFormat };
  throw new TypeError(`--format is ${show(given)}; use one of ${[...FORMATS, ...NETWORK_FORMATS].join(', ')}`);
}

function checkDelimiter(given: string): string {
  const delimiter = DELIMITER_NAMES.get(given) ?? given;
  if (/^[^"\r\n\d]$/.test(delimiter)) return delimiter;
  throw new TypeError(`--delimiter is ${show(given)}; use one character, "tab" or "space"`);
}

function checkEncoding(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new TypeError(`--encoding is ${show(label)}; use a name such as utf-8, utf-16le, windows-1252 or shift_jis`);
  }
}
