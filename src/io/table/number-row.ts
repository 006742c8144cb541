const MOST_CELLS = 8;
/** Up to this many digits add up exactly in a double, and one division by a power of ten then rounds correctly. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

const [TAB, LINE_END, SPACE, MINUS, POINT, ZERO, OPEN_BRACE] = [...'\t\n -.0{'].map((char) => char.charCodeAt(0));

/** The fast path of a table: reads a line that holds only short numbers in place, without making a string. */
export class NumberRow {
  readonly cells = new Float64Array(MOST_CELLS);
  width = 0;
  /** A bit for each cell whose text is not just its value as a whole number: `007`, `-1` or `2.0`. */
  decorated = 0;
  private readonly delimiter: number;

  constructor(delimiter: string) {
    this.delimiter = delimiter.charCodeAt(0);
  }

  /** Where the next line starts, or -1 if this one needs the general path. The text must end with a line end. */
  scan(text: string, lineStart: number): number {
    const { cells, delimiter } = this;
    let at = lineStart;
    let width = 0;
    let decorated = 0;
    let char = text.charCodeAt(at);
    while (char !== LINE_END) {
      const negative = char === MINUS;
      if (negative) char = text.charCodeAt(++at);
      const start = at;
      const startsWithZero = char === ZERO;
      let point = -1;
      let value = 0;
      for (; ; char = text.charCodeAt(++at)) {
        if (char >= ZERO && char <= ZERO + 9) value = value * 10 + (char - ZERO);
        else if (char === POINT && point < 0 && at > start) point = at;
        else break;
      }
      if (at === start || at - start > MOST_DIGITS || width === MOST_CELLS) return -1;
      if (point >= 0) value /= POWERS_OF_TEN[at - point - 1];
      if (negative || point >= 0 || (startsWithZero && at - start > 1)) decorated |= 1 << width;
      cells[width++] = negative ? -value : value;

      if (char === LINE_END) break;
      if (delimiter !== SPACE) {
        if (char !== delimiter) return -1;
        char = text.charCodeAt(++at);
        continue;
      }
      if (char !== SPACE && char !== TAB) return -1;
      while (char === SPACE || char === TAB) char = text.charCodeAt(++at);
      // networkx writes an empty data dict after every edge.
      if (char === OPEN_BRACE && text.startsWith('{}\n', at)) char = text.charCodeAt((at += 2));
    }
    this.width = width;
    this.decorated = decorated;
    return at + 1;
  }
}
