import { isMultilineList } from '../formats/multiline-list.js';
import { ReadError } from '../read-error.js';
import type { Reading } from '../reading.js';
import { isComment } from '../table/cells.js';
import { checkDashIsNoDelimiter } from '../table/dashed-pairs.js';
import { KONECT_BANNER, withEdgeHeader } from '../table/find-layout.js';
import { findListFormat, listAfterColon } from '../table/list-layout.js';
import { findMatrix } from '../table/matrix-layout.js';
import { bareShape } from '../table/shape.js';
import type { Sample } from '../text/text-input.js';
import type { Format } from '../types.js';
import { formatByName } from './format-names.js';
import { markedFormat } from './graph-marks.js';
import { looksLikeLgl, looksLikeMetis, looksLikeTgf } from './line-shapes.js';
import { markedNetwork, NETWORK_TITLES, USE_FACTOR_READER } from './network-marks.js';

type Verdict = Exclude<Format, 'edgelist' | 'csv'> | 'table';

/**
 * By the user's word, by a mark in the content, by the file's name, and last by the shape of its lines. Edge lists and
 * CSV are both a `table`, until its layout tells them apart. Undefined asks for a longer sample.
 */
export function detectFormat(sample: Sample, reading: Reading): Verdict | undefined {
  const { format: stated, columns } = reading.settings;
  const network = stated ? undefined : (reading.settings.networkFormat ?? markedNetwork(sample.text));
  if (network) {
    reading.fail(1, `this is a Bayesian network in ${NETWORK_TITLES[network]}, not a graph; ${USE_FACTOR_READER}`);
  }
  const named = formatByName(reading.fileName);
  const lines = sample.text.split('\n').map((line) => line.trim());
  const body = lines.filter((line) => !isComment(line));
  const format = stated ?? markedFormat(sample.text, body.filter(Boolean), named, reading) ?? named;
  if (format === 'edgelist' || (format === 'csv' && columns)) return 'table';
  if (format && format !== 'csv') return format;
  if (sample.mayWait && mayBePreamble(body)) return undefined;
  if (columns) return 'table';

  try {
    const shaped = (stated ? undefined : formatOfLines(lines, body, sample, reading)) ?? formatOfCells(sample, reading);
    // Only a table of edges can be read row by row as a pipe gives it.
    return shaped === 'table' || !sample.mayWait ? shaped : undefined;
  } catch (error) {
    if (sample.mayWait && error instanceof ReadError) return undefined;
    throw error;
  }
}

/** What may open another format, on a pipe that has not yet given its mark. */
function mayBePreamble(body: readonly string[]): boolean {
  const [first, second] = body.filter(Boolean);
  return (
    first === undefined ||
    // The empty corner of a matrix, with no row below it yet.
    (second === undefined && /^[,;]/.test(first)) ||
    (body.length < 6 && /^(Creator\s+"|Version\s|(strict )?(di)?graph( \S+)?$|\/\*|\d+$)/.test(first))
  );
}

function formatOfLines(lines: string[], body: string[], sample: Sample, reading: Reading): Verdict | undefined {
  if (looksLikeMetis(body, sample.complete)) return 'metis';
  if (looksLikeTgf(lines)) return 'tgf';
  return looksLikeLgl(lines.filter(Boolean), sample.mayWait ? reading.silent : reading) ? 'lgl' : undefined;
}

function formatOfCells(sample: Sample, reading: Reading): Verdict {
  const bare = bareShape(sample, reading);
  if (KONECT_BANNER.test(bare.comments[0] ?? '')) return 'table';
  if (isMultilineList(sample) || listAfterColon(bare)) return 'adjlist';
  checkDashIsNoDelimiter(bare, reading);
  if (findMatrix(bare, reading)) return 'matrix';
  return findListFormat(withEdgeHeader(bare, reading.silent), reading) ?? 'table';
}
