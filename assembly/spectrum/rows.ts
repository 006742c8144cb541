// What the equations with loops work on. src/models/spectrum/loops/wasm-equations.ts lays it out.
import { both, loadLanes, storeLanes, subtract } from '../common/lanes';

/** A link of the node at hand. */
@unmanaged
export class Link {
  /** The addresses of the message that comes in, of the one that goes out, and of its receiver's allowances. */
  incoming: usize;
  outgoing: usize;
  allowances: usize;

  coupling: f64;
  /** How far the receiver's allowances are overdrawn, in all. */
  overdraft: f64;
}

/** Two due points. The last may be the same point twice. */
@unmanaged
export class Pair {
  /** Where each point lies in a row of one number to a point. In a message it lies at twice that. */
  one: usize;
  other: usize;
}

const LINK_BYTES: usize = offsetof<Link>();
export const PAIR_BYTES: usize = offsetof<Pair>();

const CACHE_LINE: usize = 64;
/** Storing a sum here keeps the compilers from dropping the reads that made it. */
const SINK = memory.data(4);

let links: usize;
export let pairs: usize;
export let x: usize;
export let eta: f64;
let computed: usize;
let computedCount: usize;

export function setLinks(address: usize): void {
  links = address;
}

export function setPoints(xAt: usize, computedAt: usize, count: usize, width: f64, pairsAt: usize): void {
  x = xAt;
  computed = computedAt;
  computedCount = count;
  eta = width;
  pairs = pairsAt;
}

export function linkAt(index: usize): Link {
  return changetype<Link>(links + index * LINK_BYTES);
}

/** Lists up to `most` of the points whose allowances are spent. Returns the address after the last pair. */
export function listDue(allowances: usize, most: usize): usize {
  let count: usize = 0;
  for (let at: usize = 0; at < computedCount && count < most; at++) {
    const point = load<usize>(computed + 4 * at) << 3;
    // Writing every point and counting only the due ones spares a branch that nobody could predict.
    store<usize>(pairs + 4 * count, point);
    count += usize(load<f64>(allowances + point) <= 0);
  }
  const last = changetype<Pair>(pairs + (count >> 1) * PAIR_BYTES);
  last.other = last.one;
  return pairs + ((count + 1) >> 1) * PAIR_BYTES;
}

/**
 * Reads a byte of each cache line that the due points of these links lie in. The arithmetic would meet its cache misses a
 * few at a time, while in so tight a loop dozens overlap.
 */
export function fetchAhead(degree: usize, end: usize): void {
  if (end === pairs) return;
  const first = changetype<Pair>(pairs).one;
  const last = changetype<Pair>(end - PAIR_BYTES).other + 8;
  let sum = 0;
  for (let edge: usize = 0; edge < degree; edge++) {
    const link = linkAt(edge);
    for (let at = first; at < last + CACHE_LINE / 2; at += CACHE_LINE / 2) {
      const point = min(at, last - 1);
      sum +=
        load<u8>(link.incoming + 2 * point) + load<u8>(link.outgoing + 2 * point) + load<u8>(link.allowances + point);
    }
  }
  store<i32>(SINK, sum);
}

/** Takes changes from a receiver's allowances at two points, and returns how far each is then overdrawn. */
export function draw(one: usize, other: usize, change: v128): v128 {
  const left = subtract(loadLanes(one, other), change);
  storeLanes(one, other, left);
  return f64x2.pmax(f64x2.neg(left), both(0));
}
