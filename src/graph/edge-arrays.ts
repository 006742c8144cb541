/** Rows of edges between node indices. They may hold self-loops and repeated pairs. */
export interface EdgeArrays {
  readonly sources: ArrayLike<number>;
  readonly targets: ArrayLike<number>;
  readonly weights?: ArrayLike<number>;
}

/** The rows that make a simple graph: no self-loops, and the last row of each pair. */
export function distinctRows({ sources, targets }: EdgeArrays, nodeCount: number): Int32Array {
  // A counting sort by lower end brings the rows of a pair into one group, in linear time.
  const groupEnd = new Int32Array(nodeCount + 1);
  for (let row = 0; row < sources.length; row++) groupEnd[Math.min(sources[row], targets[row]) + 1]++;
  for (let node = 0; node < nodeCount; node++) groupEnd[node + 1] += groupEnd[node];
  const rows = new Int32Array(sources.length);
  const upperEnds = new Int32Array(sources.length);
  for (let row = 0; row < sources.length; row++) {
    const place = groupEnd[Math.min(sources[row], targets[row])]++;
    rows[place] = row;
    upperEnds[place] = Math.max(sources[row], targets[row]);
  }

  const isKept = new Uint8Array(sources.length);
  const lastPartner = new Int32Array(nodeCount).fill(-1);
  for (let lower = 0, groupStart = 0; lower < nodeCount; groupStart = groupEnd[lower++]) {
    for (let place = groupEnd[lower] - 1; place >= groupStart; place--) {
      const upper = upperEnds[place];
      if (upper !== lower && lastPartner[upper] !== lower) isKept[rows[place]] = 1;
      lastPartner[upper] = lower;
    }
  }

  let count = 0;
  for (let row = 0; row < sources.length; row++) if (isKept[row] === 1) rows[count++] = row;
  return rows.subarray(0, count);
}
