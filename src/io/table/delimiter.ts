import { plainNumber } from '../values/numbers.js';
import { BLANKS, cellsOf } from './cells.js';
import { shareIds } from './column-facts.js';

export const DELIMITERS = ['\t', ';', ',', '|'];

/** The delimiter that most lines have, unless the ids show that it is a part of them. */
export function findDelimiter(lines: readonly string[], prefersBlanks: boolean): string {
  const common = commonDelimiter(lines, prefersBlanks);
  const cutAt = (delimiter: string): string[][] => lines.map((text) => cellsOf(text, delimiter));
  if (common === BLANKS || shareIds(cutAt(common), 0, 1)) return common;
  const joinsIds = (delimiter: string): boolean => {
    const rows = cutAt(delimiter);
    return rows.every((row) => row.length > 1 && row.length === rows[0].length) && shareIds(rows, 0, 1);
  };
  // Numbers that a cell happens to hold between blanks, as in a date or a list, prove nothing.
  const isCutUp = (text: string): boolean =>
    cellsOf(text, BLANKS)
      .slice(0, 2)
      .every((cell) => cell.includes(common));
  return DELIMITERS.find(joinsIds) ?? (lines.some(isCutUp) && joinsIds(BLANKS) ? BLANKS : common);
}

/** A line without the parts in which a comma, a semicolon or a bar is no delimiter. */
function outlineOf(line: string): string {
  const quotedOrBracketed = /"[^"]*"|(?<![^\s,;|])(\([^()\t]*\)|\[[^[\]\t]*\])(?![^\s,;|])|<[[(][^<>]*>/g;
  const dictOrComment = /\s(\{|[#%]\s).*/;
  const endsAndDecimalCommas = /^(\s*[^\s,;]+ +[^\s,;]+)(?=.*,)(\s+[-+]?\d+(,\d+)?)+$/;
  // As in "sp|P04637 sp|Q00987".
  const endsWithBars = /^[^\s|]+\|\S*[^\s|] [^\s|]+\|\S+/;
  return line
    .slice(0, 1000)
    .replace(quotedOrBracketed, 'x')
    .replace(dictOrComment, '')
    .trimEnd()
    .replace(endsAndDecimalCommas, '$1')
    .replace(endsWithBars, 'x x');
}

function commonDelimiter(lines: readonly string[], prefersBlanks: boolean): string {
  const bare = lines.map(outlineOf);
  const share = (delimiter: string): number => bare.filter((text) => text.includes(delimiter)).length;
  if (prefersBlanks && bare.every((text) => /[^\s,;]\s+[^\s,;]/.test(text)) && share('\t') < bare.length) return BLANKS;
  const best = DELIMITERS.reduce((leader, next) => (share(next) > share(leader) ? next : leader));
  // A lone word, such as a node with no neighbours, speaks for no delimiter.
  const voters = bare.filter((text) => /\S[\s,;|]|\t/.test(text)).length;
  if (share(best) * 2 < Math.max(1, voters)) return BLANKS;
  // Numbers have no spaces in them, so tabs among them are just blanks, as in KONECT's "1 2 1<tab>1199145600".
  const onlyNumbers = (text: string): boolean =>
    !/^\t|\t *\t/.test(text) && cellsOf(text, BLANKS).every((cell) => !Number.isNaN(plainNumber(cell)));
  if (best === '\t' && bare.every(onlyNumbers)) return BLANKS;
  // Some lines with tabs and the others with spaces.
  const isPair = (text: string): boolean => /^\s*\S+\s+\S+(\s+[-\d.]+)*$/.test(text);
  return best === '\t' && share('\t') < bare.length && bare.every(isPair) ? BLANKS : best;
}
