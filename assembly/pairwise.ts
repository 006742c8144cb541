// A sweep of src/models/pairwise/shortcut.ts over the active nodes, two states to an instruction.
// src/models/pairwise/wasm/mirror.ts lays out the records that it reads. Offsets are in bytes.
import { LEAST_SENSITIVITY } from '../src/models/common/energy-floors';
import { NODES_PER_FETCH, SMALLEST_PRODUCT } from '../src/models/pairwise/shortcut-limits';
import { sumOfLanes } from './common/lanes';

// A node.
const FIRST_LINK = 0;
const DEGREE = 4;
/** 0 for a node that is left to JavaScript. */
const STATES = 8;
const NODE_SIZE = 12;

// A link, which is one of a node's slots.
const OUTGOING_SLOT = 0;
const RECEIVER = 4;
const TABLE = 8;
const OTHER_STATES = 12;
const LINK_SIZE = 16;

// A table. Its entries come in quads, of four own states each, and a quad has a row for each state of the neighbour.
const FLOOR = 0;
/** `changeOfProbability` is GAIN × |fresh − old| / (the lesser of the two + OFFSET). */
const GAIN = 8;
const OFFSET = 16;
const ENTRIES = 32;
const QUAD_SIZE = 32;

/** So many of the smallest entries of a mild table can be multiplied without underflow. */
const LONGEST_PRODUCT = 32;

let nodes: usize = 0;
let links: usize = 0;
let weights: usize = 0;
let messages: usize = 0;
let pending: usize = 0;
/** For the node at hand: by edge, the neighbour's message passed through the table; their product; and one cavity. */
let received: usize = 0;
let product: usize = 0;
let cavity: usize = 0;
/** The size of a message, and that size rounded up to whole quads. */
let rowSize: usize = 0;
let paddedSize: usize = 0;
let tolerance: f64 = 0;
let sentCount: i32 = 0;

export function locateGraph(nodesAt: usize, linksAt: usize, weightsAt: usize, width: i32): void {
  nodes = nodesAt;
  links = linksAt;
  weights = weightsAt;
  rowSize = width * 8;
  paddedSize = ((width + 3) >> 2) * QUAD_SIZE;
}

export function locateState(messagesAt: usize, pendingAt: usize, scratchAt: usize, threshold: f64): void {
  messages = messagesAt;
  pending = pendingAt;
  product = scratchAt;
  cavity = product + paddedSize;
  received = cavity + paddedSize;
  tolerance = threshold;
}

/** How many messages were sent since the last call. */
export function takeSentCount(): i32 {
  const count = sentCount;
  sentCount = 0;
  return count;
}

/** Updates the active nodes from `first` on. Returns `end`, or the first that it must leave to JavaScript. */
export function sweepUntilDeclined(first: i32, end: i32, isMax: bool): i32 {
  for (let node = first; node < end; node++) {
    if (node % NODES_PER_FETCH === 0) fetchOutgoing(node, min(end, node + NODES_PER_FETCH));
    if (!isActive(node)) continue;
    const record = nodes + NODE_SIZE * node;
    const slot = load<i32>(record, FIRST_LINK);
    const degree = load<i32>(record, DEGREE);
    const states = load<i32>(record, STATES);
    if (paddedSize === QUAD_SIZE && !isMax && degree < LONGEST_PRODUCT) {
      // Each call is compiled for its own number of states.
      if (states === 2 && inline.always(updateNarrow(node, slot, degree, 2))) continue;
      if (states === 3 && inline.always(updateNarrow(node, slot, degree, 3))) continue;
      if (states === 4 && inline.always(updateNarrow(node, slot, degree, 4))) continue;
    }
    if (states === 0 || !updateWide(node, slot, degree, states, isMax)) return node;
  }
  return end;
}

function isActive(node: i32): bool {
  return f64(load<f32>(pending + 4 * node)) > tolerance;
}

/** Reads the messages that these nodes will replace. In so tight a loop, many cache misses are under way at once. */
function fetchOutgoing(first: i32, end: i32): void {
  const base = messages;
  const size = rowSize;
  let read = 0;
  for (let node = first; node < end; node++) {
    const record = nodes + NODE_SIZE * node;
    if (!isActive(node) || load<i32>(record, STATES) === 0) continue;
    let link = links + LINK_SIZE * load<i32>(record, FIRST_LINK);
    for (const last = link + LINK_SIZE * load<i32>(record, DEGREE); link < last; link += LINK_SIZE) {
      const message = base + size * load<i32>(link, OUTGOING_SLOT);
      read ^= load<i32>(message) ^ load<i32>(message + size - 4);
    }
  }
  // The reads must lead somewhere, or the compiler drops them.
  store<i32>(cavity, read);
}

/** Returns false, having changed nothing, where products are not safe. */
function updateWide(node: i32, slot: i32, degree: i32, states: i32, isMax: bool): bool {
  const own = weights + paddedSize * node;
  const isGathered = isMax
    ? inline.always(gather(own, slot, degree, states, true))
    : inline.always(gather(own, slot, degree, states, false));
  if (!isGathered) return false;
  const lowestFloor = inline.always(scatter(slot, degree, states));
  rest(node, degree, largestOfProduct(states), lowestFloor);
  return true;
}

/** Fills `received`, and `product` with the node's marginal. Returns false if that may have lost digits. */
function gather(own: usize, slot: i32, degree: i32, states: i32, isMax: bool): bool {
  const size: usize = states * 8;
  for (let at: usize = 0; at < paddedSize; at += 16) v128.store(product + at, v128.load(own + at));
  for (let edge = 0; edge < degree; edge++) {
    if (edge % LONGEST_PRODUCT === LONGEST_PRODUCT - 1 && !normalize(own, size)) return false;
    const link = links + LINK_SIZE * (slot + edge);
    const message = messages + rowSize * (slot + edge);
    const messageEnd = message + 8 * load<i32>(link, OTHER_STATES);
    const factor = received + paddedSize * edge;
    let entry = load<usize>(link, TABLE) + ENTRIES;
    for (let at: usize = 0; at < size; at += QUAD_SIZE) {
      let low = f64x2.splat(0);
      let high = low;
      for (let far = message; far < messageEnd; far += 8, entry += QUAD_SIZE) {
        const probability = v128.load64_splat(far);
        low = inline.always(join(low, f64x2.mul(v128.load(entry), probability), isMax));
        high = inline.always(join(high, f64x2.mul(v128.load(entry, 16), probability), isMax));
      }
      v128.store(factor + at, low);
      v128.store(factor + at, high, 16);
      v128.store(product + at, f64x2.mul(v128.load(product + at), low));
      v128.store(product + at, f64x2.mul(v128.load(product + at, 16), high), 16);
    }
  }
  return inline.always(normalize(own, size));
}

function join(total: v128, term: v128, isMax: bool): v128 {
  return isMax ? f64x2.pmax(total, term) : f64x2.add(total, term);
}

/** Scales `product` to a sum of 1. Returns false if no state is possible, or if a possible one has underflowed. */
function normalize(own: usize, size: usize): bool {
  let sums = f64x2.splat(0);
  let underflows = sums;
  for (let at: usize = 0; at < size; at += 16) {
    const pair = v128.load(product + at);
    underflows = v128.or(underflows, inline.always(underflowOf(v128.load(own + at), pair)));
    sums = f64x2.add(sums, pair);
  }
  const sum = inline.always(sumOfLanes(sums));
  if (sum === 0 || v128.any_true(underflows)) return false;
  const scale = f64x2.splat(1 / sum);
  for (let at: usize = 0; at < size; at += 16) v128.store(product + at, f64x2.mul(v128.load(product + at), scale));
  return true;
}

/** Writes the node's messages, and adds their changes to the receivers' residuals. Returns the lowest floor. */
function scatter(slot: i32, degree: i32, states: i32): f64 {
  const size: usize = states * 8;
  const pairsSize = size & ~15;
  let lowestFloor: f64 = 1;
  for (let edge = 0; edge < degree; edge++) {
    const link = links + LINK_SIZE * (slot + edge);
    const factor = received + paddedSize * edge;
    let sums = f64x2.splat(0);
    for (let at: usize = 0; at < size; at += 16) {
      const pair = f64x2.div(v128.load(product + at), v128.load(factor + at));
      v128.store(cavity + at, pair);
      sums = f64x2.add(sums, pair);
    }
    const scale = f64x2.splat(1 / inline.always(sumOfLanes(sums)));
    const table = load<usize>(link, TABLE);
    const offset = v128.load64_splat(table, OFFSET);
    const message = messages + rowSize * load<i32>(link, OUTGOING_SLOT);
    let changes = f64x2.splat(0);
    for (let at: usize = 0; at < pairsSize; at += 16) {
      const fresh = f64x2.mul(v128.load(cavity + at), scale);
      changes = f64x2.add(changes, inline.always(changeOf(v128.load(message + at), fresh, offset)));
      v128.store(message + at, fresh);
    }
    if (pairsSize < size) {
      const fresh = f64x2.mul(v128.load(cavity + pairsSize), scale);
      changes = f64x2.add(changes, inline.always(changeOf(v128.load64_zero(message + pairsSize), fresh, offset)));
      v128.store64_lane(message + pairsSize, fresh, 0);
    }
    inline.always(tellReceiver(link, table, changes));
    if (load<f64>(table, FLOOR) < lowestFloor) lowestFloor = load<f64>(table, FLOOR);
  }
  return lowestFloor;
}

/** Like `updateWide` for sums over two to four states, which fit in registers. All neighbours must have as many. */
function updateNarrow(node: i32, slot: i32, degree: i32, states: i32): bool {
  const base = messages;
  const size = rowSize;
  const firstLink = links + LINK_SIZE * slot;
  const endLink = firstLink + LINK_SIZE * degree;
  const ownLow = v128.load(weights + QUAD_SIZE * node);
  const ownHigh = v128.load(weights + QUAD_SIZE * node, 16);
  let productLow = ownLow;
  let productHigh = ownHigh;
  let factor = received;
  for (let link = firstLink, message = base + size * slot; link < endLink; link += LINK_SIZE, message += size) {
    if (load<i32>(link, OTHER_STATES) !== states) return false;
    const table = load<usize>(link, TABLE);
    const first = v128.load64_splat(message);
    const second = v128.load64_splat(message, 8);
    let low = f64x2.mul(v128.load(table, ENTRIES), first);
    let high = f64x2.mul(v128.load(table, ENTRIES + 16), first);
    low = f64x2.add(low, f64x2.mul(v128.load(table, ENTRIES + 32), second));
    high = f64x2.add(high, f64x2.mul(v128.load(table, ENTRIES + 48), second));
    if (states > 2) {
      const third = v128.load64_splat(message, 16);
      low = f64x2.add(low, f64x2.mul(v128.load(table, ENTRIES + 64), third));
      high = f64x2.add(high, f64x2.mul(v128.load(table, ENTRIES + 80), third));
    }
    if (states > 3) {
      const fourth = v128.load64_splat(message, 24);
      low = f64x2.add(low, f64x2.mul(v128.load(table, ENTRIES + 96), fourth));
      high = f64x2.add(high, f64x2.mul(v128.load(table, ENTRIES + 112), fourth));
    }
    v128.store(factor, low);
    v128.store(factor, high, 16);
    factor += QUAD_SIZE;
    productLow = f64x2.mul(productLow, low);
    productHigh = f64x2.mul(productHigh, high);
  }
  const sum = inline.always(sumOfLanes(f64x2.add(productLow, productHigh)));
  const underflows = v128.or(
    inline.always(underflowOf(ownLow, productLow)),
    inline.always(underflowOf(ownHigh, productHigh)),
  );
  if (sum === 0 || v128.any_true(underflows)) return false;

  let lowestFloor: f64 = 1;
  factor = received;
  for (let link = firstLink; link < endLink; link += LINK_SIZE, factor += QUAD_SIZE) {
    let low = f64x2.div(productLow, v128.load(factor));
    let high = f64x2.div(productHigh, v128.load(factor, 16));
    const scale = f64x2.splat(1 / inline.always(sumOfLanes(f64x2.add(low, high))));
    low = f64x2.mul(low, scale);
    high = f64x2.mul(high, scale);
    const table = load<usize>(link, TABLE);
    const offset = v128.load64_splat(table, OFFSET);
    const message = base + size * load<i32>(link, OUTGOING_SLOT);
    let changes = inline.always(changeOf(v128.load(message), low, offset));
    v128.store(message, low);
    if (states === 3) {
      changes = f64x2.add(changes, inline.always(changeOf(v128.load64_zero(message, 16), high, offset)));
      v128.store64_lane(message + 16, high, 0);
    } else if (states === 4) {
      changes = f64x2.add(changes, inline.always(changeOf(v128.load(message, 16), high, offset)));
      v128.store(message, high, 16);
    }
    inline.always(tellReceiver(link, table, changes));
    if (load<f64>(table, FLOOR) < lowestFloor) lowestFloor = load<f64>(table, FLOOR);
  }
  inline.always(rest(node, degree, inline.always(largerLane(f64x2.pmax(productLow, productHigh))) / sum, lowestFloor));
  return true;
}

function underflowOf(own: v128, product: v128): v128 {
  return v128.and(f64x2.gt(own, f64x2.splat(0)), f64x2.lt(product, f64x2.splat(SMALLEST_PRODUCT)));
}

function tellReceiver(link: usize, table: usize, changes: v128): void {
  const change = load<f64>(table, GAIN) * inline.always(sumOfLanes(changes));
  const residual = pending + 4 * load<i32>(link, RECEIVER);
  store<f32>(residual, f32(f64(load<f32>(residual)) + (change < 1 ? change : 1)));
}

/** The change of two entries, but for the table's gain. */
function changeOf(old: v128, fresh: v128, offset: v128): v128 {
  const lesser = f64x2.pmin(old, fresh);
  return f64x2.div(f64x2.sub(f64x2.pmax(old, fresh), lesser), f64x2.add(lesser, offset));
}

function largerLane(pair: v128): f64 {
  return f64x2.extract_lane(f64x2.pmax(pair, f64x2.splat(f64x2.extract_lane(pair, 1))), 0);
}

function largestOfProduct(states: i32): f64 {
  let largest = f64x2.splat(0);
  for (let state = 0; state < states; state += 2) largest = f64x2.pmax(largest, v128.load(product + 8 * state));
  return largerLane(largest);
}

/** Ends an update as `Workspace.setSensitivity` does. `best` is the probability of the likeliest state. */
function rest(node: i32, degree: i32, best: f64, lowestFloor: f64): void {
  const sensitivity = max(4 * best * (1 - best) * max(1, 1 / lowestFloor - 1), LEAST_SENSITIVITY);
  store<f32>(pending + 4 * node, f32(sensitivity < 1 ? tolerance * (1 - 1 / sensitivity) : 0));
  sentCount += degree;
}
