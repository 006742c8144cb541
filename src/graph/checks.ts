const LONGEST_SHOWN = 80;

/** A value as an error message shows it: short, and with text in quotes so that '1' differs from 1. */
export function show(value: unknown): string {
  const text = spell(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

function spell(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' && typeof value !== 'string') return String(value);
  try {
    return String(JSON.stringify(value));
  } catch {
    return 'an object';
  }
}

/** The text of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : show(error);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.iterator in value;
}

export interface NumberRange {
  readonly min?: number;
  readonly max?: number;
  /** An exclusive lower bound. */
  readonly above?: number;
  readonly integer?: boolean;
}

export const PROBABILITY: NumberRange = { min: 0, max: 1 };

function describeRange({ min, max, above, integer }: NumberRange): string {
  const kind = integer ? 'a whole number' : 'a finite number';
  if (min !== undefined && max !== undefined) return `${kind} from ${min} to ${max}`;
  const bounds: string[] = [];
  if (above !== undefined) bounds.push(`above ${above}`);
  if (min !== undefined) bounds.push(`of at least ${min}`);
  if (max !== undefined) bounds.push(`of at most ${max}`);
  return `${kind} ${bounds.join(' and ')}`.trimEnd();
}

export function checkNumber(call: string, name: string, value: unknown, range: NumberRange = {}): number {
  if (
    typeof value === 'number' &&
    (range.integer ? Number.isInteger(value) : Number.isFinite(value)) &&
    value >= (range.min ?? -Infinity) &&
    value <= (range.max ?? Infinity) &&
    value > (range.above ?? -Infinity)
  ) {
    return value;
  }
  const Fault = typeof value === 'number' ? RangeError : TypeError;
  throw new Fault(`${call}: ${name} is ${show(value)}; give ${describeRange(range)}.`);
}

/** Far above real weights and fields, and low enough that their sums and products cannot overflow. */
export const LARGEST_INPUT = 1e100;
const INPUT_RANGE = { min: -LARGEST_INPUT, max: LARGEST_INPUT };

/** A number of either sign. The error names the bound only to those who have gone past it. */
export function checkBounded(call: string, name: string, value: unknown): number {
  return checkNumber(call, name, value, Number.isFinite(value) ? INPUT_RANGE : {});
}

export function checkChoice<const Choice>(
  call: string,
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  if (choices.includes(value as Choice)) return value as Choice;
  throw new RangeError(`${call}: ${name} is ${show(value)}; give one of ${choices.map(show).join(', ')}.`);
}

/** An optional switch, off by default. */
export function checkSwitch(call: string, name: string, value: unknown): boolean {
  return checkChoice(call, name, value ?? false, [true, false]);
}

/** Refuses keys outside `known`, if that is given: a misspelt option would otherwise be ignored in silence. */
export function checkRecord(
  call: string,
  name: string,
  value: unknown,
  known?: readonly string[],
): Record<string, unknown> {
  if (!isRecord(value)) throw new TypeError(`${call}: ${name} is ${show(value)}; give an object.`);
  if (known === undefined) return value;
  const stranger = Object.keys(value).find((key) => !known.includes(key));
  if (stranger !== undefined) {
    const remedy = known.length > 0 ? `use ${known.join(', ')}` : 'leave it empty';
    throw new TypeError(`${call}: ${name} has the unknown key ${show(stranger)}; ${remedy}.`);
  }
  return value;
}

/** Checks every item of a batch before any is used. An error names the item's place, as in `apply: events[2]`. */
export function checkEach<Item>(
  call: string,
  name: string,
  items: unknown,
  check: (call: string, item: unknown) => Item,
): Item[] {
  if (!isIterable(items)) throw new TypeError(`${call}: ${name} is ${show(items)}; give an array.`);
  const checked: Item[] = [];
  for (const item of items) {
    try {
      checked.push(check('', item));
    } catch (error) {
      // Spelling out the place only on failure keeps batches of millions fast.
      if (error instanceof Error) error.message = `${call}: ${name}[${checked.length}]${error.message}`;
      throw error;
    }
  }
  return checked;
}
