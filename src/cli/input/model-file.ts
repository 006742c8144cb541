import { factorGraphFile } from '../../io/factors/factor-graph.js';
import { foldPairs } from '../../io/factors/pairs.js';
import { readListing } from '../../io/factors/read-listing.js';
import type { FactorGraphFile } from '../../io/index.js';
import { locate } from '../../io/node-source.js';
import { wholeReader } from '../../io/readers.js';
import type { ModelFlags } from '../flags/model.js';
import type { Terminal } from '../terminal.js';
import { sourceFor } from './source.js';
import { uaiProblem, type UaiProblem } from './uai.js';

/** A UAI file whose factors are all pairwise stays a pairwise model, which has the loop corrections. */
export async function loadModelFile(
  file: string | undefined,
  flags: ModelFlags,
  terminal: Terminal,
): Promise<UaiProblem | FactorGraphFile> {
  const read = wholeReader(locate, 'readFactorGraph', async (input, reading) => {
    const listing = await readListing(input, reading);
    if (listing.format === 'uai' && listing.factors.every(({ variables }) => variables.length <= 2)) {
      return uaiProblem(foldPairs(listing, reading), flags, terminal);
    }
    if (flags.directed) terminal.note('a model says how each table runs, so --directed changes nothing');
    return factorGraphFile(listing, reading);
  });
  return read(...sourceFor(file, flags, terminal));
}
