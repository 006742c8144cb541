// The equations of src/models/spectrum/plain-kernel.ts on a copy of the graph, for one block of points.
// src/models/spectrum/block-solver.ts lays it out.
import { add, both, multiply, subtract } from '../common/lanes';
import { Complex, COMPLEX_BYTES, inverseSquare } from './complex';

@unmanaged
export class Block {
  /** A message is this many bytes: a `Complex` for each pair of points. A row of one number to a point has half. */
  rowBytes: usize;
  /** The rest are addresses. The block's points. */
  x: usize;
  /** By node. The slots of one end where those of the next start. */
  start: usize;
  diagonals: usize;
  allowances: usize;
  /** By slot. */
  neighbor: usize;
  reverse: usize;
  couplings: usize;
  messages: usize;
}

/** Sends one pair of points, which lies `pair` bytes into a message, and renews its allowance. Returns the degree. */
function sendPlainPair(block: Block, node: usize, pair: usize, eta: f64, share: f64): usize {
  const rowBytes = block.rowBytes;
  const messages = block.messages + pair;
  const allowances = block.allowances + pair / 2;
  const couplings = block.couplings;
  const reverse = block.reverse;
  const neighbor = block.neighbor;
  const first = load<usize>(block.start + 4 * node);
  const end = load<usize>(block.start + 4 * node, 4);
  let wholeReal = subtract(v128.load(block.x + pair / 2), v128.load_splat<f64>(block.diagonals + 8 * node));
  let wholeImaginary = both(eta);
  for (let slot = first; slot < end; slot++) {
    const incoming = changetype<Complex>(messages + slot * rowBytes);
    wholeReal = subtract(wholeReal, incoming.real);
    wholeImaginary = subtract(wholeImaginary, incoming.imaginary);
  }
  let largestGain = inverseSquare(wholeReal, wholeImaginary);
  for (let slot = first; slot < end; slot++) {
    const incoming = changetype<Complex>(messages + slot * rowBytes);
    let real = add(wholeReal, incoming.real);
    // Rounding must not carry a message out of the lower half-plane.
    let imaginary = f64x2.pmax(add(wholeImaginary, incoming.imaginary), both(eta));
    const gain = inverseSquare(real, imaginary);
    largestGain = f64x2.pmax(largestGain, gain);
    const scale = multiply(v128.load_splat<f64>(couplings + 8 * slot), gain);
    real = multiply(real, scale);
    imaginary = multiply(imaginary, f64x2.neg(scale));
    const outgoing = changetype<Complex>(messages + load<usize>(reverse + 4 * slot) * rowBytes);
    const change = add(f64x2.abs(subtract(real, outgoing.real)), f64x2.abs(subtract(imaginary, outgoing.imaginary)));
    outgoing.set(real, imaginary);
    const allowance = allowances + load<usize>(neighbor + 4 * slot) * (rowBytes / 2);
    v128.store(allowance, subtract(v128.load(allowance), change));
  }
  v128.store(allowances + node * (rowBytes / 2), f64x2.div(both(share), f64x2.sqrt(largestGain)));
  return end - first;
}

/** Sends the pairs at which the node has spent an allowance. Returns how many messages that makes. */
export function sendDuePairs(block: Block, node: usize, eta: f64, share: f64): usize {
  let sent: usize = 0;
  for (let pair: usize = 0; pair < block.rowBytes; pair += COMPLEX_BYTES) {
    const allowance = v128.load(block.allowances + (node * block.rowBytes + pair) / 2);
    if (!v128.any_true(f64x2.le(allowance, both(0)))) continue;
    sent += sendPlainPair(block, node, pair, eta, share);
  }
  return sent;
}
