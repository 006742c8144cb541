import { mix } from '../../../graph/hash.js';
import { BATCH_SIZE } from './plan.js';

const SHUFFLES = 256;
const ROW = BATCH_SIZE + 1;

/** For each of some fixed shuffles of a batch, and each count: the first so many samples, as bits. */
let prefixes: Int32Array | undefined;

function shuffledPrefixes(): Int32Array {
  const table = new Int32Array(SHUFFLES * ROW);
  const order = Array.from({ length: BATCH_SIZE }, (_, sample) => sample);
  for (let row = 0; row < table.length; row += ROW) {
    for (let count = 0; count < BATCH_SIZE; count++) {
      const picked = count + ((mix(row + count + 1) >>> 0) % (BATCH_SIZE - count));
      [order[count], order[picked]] = [order[picked], order[count]];
      table[row + count + 1] = table[row + count] | (1 << order[count]);
    }
  }
  return table;
}

/**
 * The samples of one batch in which an edge is occupied, as bits, given 32 random bits.
 * Their number is the nearest on either side to the expected one, which removes most of the noise of independent
 * draws. A higher probability only ever adds samples, so results rise with p.
 */
export function drawOccupied(random: number, probability: number): number {
  prefixes ??= shuffledPrefixes();
  // The top 19 random bits round the count, the next 8 pick a shuffle, and the last 5 rotate it.
  const count = Math.floor(BATCH_SIZE * probability + (random >>> 13) / 2 ** 19);
  const bits = prefixes[((random >>> 5) % SHUFFLES) * ROW + count];
  // A shift uses the low five bits of its operand, so this is a rotation by those.
  return (bits << random) | (bits >>> -random);
}
