import type { Reading } from '../reading.js';
import { quote } from '../wording.js';

const LONGEST_NUMBER = 400;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const WITH_POINT = /^[+-]?([1-9]\d{0,2}([,'’\s]\d{3})+|\d+|(?=\.\d))(\.\d*)?(e[+-]?\d+)?$/i;
const WITH_COMMA = /^[+-]?([1-9]\d{0,2}([.'’\s]\d{3})+|\d+|(?=,\d))(,\d+)?(e[+-]?\d+)?$/i;

/** A number as programs write it, or NaN. Unlike `Number`, it takes no empty text, hexadecimal or infinity. */
export function plainNumber(text: string): number {
  const value = PLAIN.test(text) ? Number(text) : NaN;
  return Number.isFinite(value) ? value : NaN;
}

/** A whole number from 0 up, or NaN. */
export function wholeNumber(text: string): number {
  const value = plainNumber(text);
  return Number.isInteger(value) && value >= 0 ? value : NaN;
}

export function numberOrText(text: string): string | number {
  const number = plainNumber(text);
  return Number.isNaN(number) ? text : number;
}

function withMark(text: string, mark: '.' | ','): number {
  if (text.length > LONGEST_NUMBER) return NaN;
  const signed = text.replace('\u2212', '-');
  if (mark === '.') return WITH_POINT.test(signed) ? plainNumber(signed.replace(/[,'’\s]/g, '')) : NaN;
  return WITH_COMMA.test(signed) ? plainNumber(signed.replace(/[.'’\s]/g, '').replace(',', '.')) : NaN;
}

export function looksNumeric(text: string): boolean {
  return !Number.isNaN(withMark(text, '.')) || !Number.isNaN(withMark(text, ','));
}

/** Reads numbers as people write them, and learns from the file whether `1,234` is about one or about a thousand. */
export class NumberReader {
  private mark: '.' | ',' | undefined;

  constructor(
    private readonly reading: Reading,
    /** Semicolons between cells are the sign of a locale with decimal commas. */
    private readonly expectsCommas = false,
  ) {
    this.mark = reading.settings.decimal;
  }

  get pointIsDecimal(): boolean {
    return this.mark !== ',';
  }

  /** Takes the decimal mark from a number that fits only one. */
  learn(text: string): void {
    if (this.mark) return;
    const fitsPoint = !Number.isNaN(withMark(text, '.'));
    const fitsComma = !Number.isNaN(withMark(text, ','));
    if (fitsPoint !== fitsComma) this.mark = fitsPoint ? '.' : ',';
  }

  /** NaN for what is not a number. `1,234` is an error if nothing settles it, or NaN when not `strict`. */
  read(text: string, line: number, strict = true): number {
    const plain = plainNumber(text);
    if (!Number.isNaN(plain) && this.mark !== ',') return plain;
    this.learn(text);
    const point = withMark(text, '.');
    const comma = withMark(text, ',');
    if (Number.isNaN(point)) return comma;
    if (Number.isNaN(comma) || point === comma) return point;
    if (this.mark) return this.mark === '.' ? point : comma;
    if (this.expectsCommas) return comma;
    if (!strict) return NaN;
    return this.reading.fail(line, `${quote(text)} may be ${comma} or ${point}; pass --decimal , or --decimal .`);
  }
}
