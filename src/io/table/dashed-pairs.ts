// Rows such as "Ann Lee-Bob". Cut at their blanks, they would pass for edges between "Ann" and "Lee-Bob".
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';
import { BLANKS, cellsOf } from './cells.js';
import { shareIds } from './column-facts.js';
import type { Shape } from './shape.js';

const DASHES = ['-', '–', '—'];
/** A dash has a blank on both sides or on neither, unlike a minus. */
const DASH_BEFORE_WORD = /\S([-–—]| [-–—] )\p{L}/u;
const PROPER_NAME = /^\p{Lu}\p{Ll}\S*( \p{Lu}\S*)*$/u;

/** Refuses a table whose ids come back on both sides of a dash, and warns of one that only has names there. */
export function checkDashIsNoDelimiter(shape: Shape, reading: Reading): void {
  const { rows, records, delimiter, isDelimiterStated, headerLine } = shape;
  if (delimiter !== BLANKS || isDelimiterStated || shareIds(rows, 0, 1)) return;
  const texts = records.map(({ text }) => text.trim());
  const dash = DASHES.find((each) => texts.every((text) => text.includes(each) && DASH_BEFORE_WORD.test(text)));
  // In "Ann - Bob" the dash is a column, and the ends are found on either side of it.
  if (dash === undefined || rows.every((row) => row[1] === dash)) return;

  const pairs = texts.map((text) => cellsOf(text, dash)).filter((cells) => cells.length === 2);
  const doubt = `the dash in ${quote(texts[0])} may stand between the two ends; if so, pass --delimiter ${dash}`;
  if (shareIds(pairs, 0, 1)) reading.fail(headerLine, `${doubt}, and if not, --delimiter space`);
  const areNames = pairs.length > texts.length / 2 && pairs.flat().every((id) => PROPER_NAME.test(id));
  if (areNames && rows[0].length > 1 && !shareIds(rows, 0, 2)) {
    reading.note(`cut the rows at their blanks, but ${doubt}`);
  }
}
