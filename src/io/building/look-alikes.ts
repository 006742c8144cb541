// Ids that a person would take for one, and that are two nodes all the same.
import type { NodeId } from '../../graph/ids.js';
import type { Reading } from '../reading.js';
import { quote } from '../wording.js';

/** Slips of this kind are made by hand, in small files, and a large one should not pay for the search. */
const MOST_IDS_COMPARED = 20_000;

/** The same for texts that differ only in case, in Unicode form or in a last full stop. */
export function folded(text: string): string {
  return text.normalize('NFKC').toLowerCase().replace(/\.$/, '');
}

export function noteLookAlikes(ids: readonly NodeId[], reading: Reading): void {
  const seen = new Map<string, string>();
  for (const id of ids.slice(0, MOST_IDS_COMPARED)) {
    // Among single letters, a and A are meant to differ.
    if (typeof id !== 'string' || id.length < 2) continue;
    const other = seen.get(folded(id));
    if (other !== undefined) {
      return reading.note(`${quote(other)} and ${quote(id)} are two nodes, since case, dots and Unicode form count`);
    }
    seen.set(folded(id), id);
  }
}
