import { messageOf, show } from '../../graph/checks.js';
import { decodeNumber, decodeVector } from '../common/decoders.js';
import type { AnyDefinition, RuleValue } from './definition.js';

/** For `findIndex`, which unlike `every` also looks at the holes of an array. */
function isNotFinite(value: unknown): boolean {
  return !Number.isFinite(value);
}

/** The form of a user's values, a number or a vector of some length, and their passage to and from flat arrays. */
export class Shape {
  readonly width: number;
  readonly decode: (rows: Float64Array, offset: number, width: number) => RuleValue;
  private readonly isVector: boolean;

  constructor(name: string, example: unknown) {
    this.isVector = Array.isArray(example) && example.length > 0;
    this.width = this.isVector ? (example as number[]).length : 1;
    this.decode = this.isVector ? decodeVector : decodeNumber;
    this.check(name, example);
  }

  matches(other: Shape): boolean {
    return this.width === other.width && this.isVector === other.isVector;
  }

  /** Throws unless `value` is finite and of this form. `name` says where it came from. */
  check(name: string, value: unknown): RuleValue {
    const isSound = this.isVector
      ? Array.isArray(value) && value.length === this.width && value.findIndex(isNotFinite) < 0
      : Number.isFinite(value);
    if (isSound) return value as RuleValue;
    const items: unknown[] = Array.isArray(value) ? Array.from(value) : [value];
    const shown = Array.isArray(value) ? `[${items.map(show).join(', ')}]` : show(value);
    const wanted = this.isVector ? `an array of ${this.width} finite numbers` : 'a finite number';
    const isInfinite = items.includes(Infinity) || items.includes(-Infinity);
    const hint = isInfinite ? ' To mean "out of reach", use a large number such as 1e9.' : '';
    throw new TypeError(`${name} gave ${shown}; give ${wanted}.${hint}`);
  }

  read(rows: Float64Array, row: number): RuleValue {
    return this.decode(rows, row * this.width, this.width);
  }

  write(rows: Float64Array, row: number, value: RuleValue): void {
    if (typeof value === 'number') rows[row] = value;
    else rows.set(value, row * this.width);
  }

  fill(rows: Float64Array, value: RuleValue): void {
    if (typeof value === 'number') rows.fill(value);
    else for (let at = 0; at < rows.length; at++) rows[at] = value[at % this.width];
  }
}

export function distance(one: RuleValue, other: RuleValue): number {
  // Equal infinities, as in the identity of a minimum, are no distance apart.
  if (typeof one === 'number') return one === other ? 0 : Math.abs(one - (other as number));
  if (one.length !== (other as number[]).length) return Infinity;
  return one.reduce((largest, item, at) => Math.max(largest, distance(item, (other as number[])[at])), 0);
}

export function plusMultiple(one: RuleValue, factor: number, other: RuleValue): RuleValue {
  if (typeof one === 'number') return one + factor * (other as number);
  return one.map((item, at) => item + factor * (other as number[])[at]);
}

/** What a definition comes to under given parameters. */
export interface Layout {
  readonly initial: RuleValue;
  readonly identity: RuleValue;
  readonly message: Shape;
  readonly marginal: Shape;
}

export function isScalar({ initial, identity }: Layout): boolean {
  return typeof initial === 'number' && typeof identity === 'number';
}

/** Tries the rule on a lone node, which shows the form of a marginal, and many a mistake early. */
export function layoutOf(definition: AnyDefinition, params: object): Layout {
  const resolve = (value: AnyDefinition['initial']): RuleValue => (typeof value === 'function' ? value(params) : value);
  const initial = resolve(definition.initial);
  const identity = resolve(definition.identity);
  const loneNode = { id: '', degree: 0, params, evidence: undefined };
  const message = new Shape('initial', initial);
  try {
    const sent = message.check('send', definition.send(identity, loneNode));
    const marginal = new Shape('marginal', definition.marginal?.(identity, loneNode) ?? sent);
    return { initial, identity, message, marginal };
  } catch (error) {
    const trial = 'the rule failed on a node with no neighbours and no evidence';
    throw new TypeError(`${trial}: ${messageOf(error)}`, { cause: error });
  }
}
