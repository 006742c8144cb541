/** The edges of this many nodes fit in a processor's cache. */
const LEAST_TILE_BITS = 15;
/** Up to 2^5 tiles a side: with more, writing to all of them would itself miss the cache. */
const SIDE_BITS = 5;

interface EdgeColumns {
  readonly sources: Int32Array;
  readonly targets: Int32Array;
  readonly weights?: Float64Array;
}

/**
 * Groups the rows of a large graph by tile of the adjacency matrix. Linking them then works in two small stretches of
 * memory at a time, where a shuffled file would miss the cache on every step. The rows of a pair keep their order.
 */
export function inTileOrder(edges: EdgeColumns, nodeCount: number): EdgeColumns {
  if (nodeCount <= 2 ** LEAST_TILE_BITS) return edges;
  const { sources, targets, weights } = edges;
  const shift = Math.max(LEAST_TILE_BITS, 32 - Math.clz32(nodeCount - 1) - SIDE_BITS);
  const tileOf = (row: number): number =>
    ((Math.min(sources[row], targets[row]) >> shift) << SIDE_BITS) | (Math.max(sources[row], targets[row]) >> shift);

  const count = sources.length;
  const next = new Int32Array(4 ** SIDE_BITS + 1);
  for (let row = 0; row < count; row++) next[tileOf(row) + 1]++;
  for (let tile = 1; tile < next.length; tile++) next[tile] += next[tile - 1];

  const tiled = {
    sources: new Int32Array(count),
    targets: new Int32Array(count),
    weights: weights && new Float64Array(count),
  };
  for (let row = 0; row < count; row++) {
    const place = next[tileOf(row)]++;
    tiled.sources[place] = sources[row];
    tiled.targets[place] = targets[row];
    if (weights && tiled.weights) tiled.weights[place] = weights[row];
  }
  return tiled;
}
