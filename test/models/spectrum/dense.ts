// Spectra from a dense diagonalisation, sharing no code with the library.
import { range } from '../../support/random.js';

export function grid(from, to, count) {
  return range(count).map((at) => from + ((to - from) * at) / (count - 1));
}

/** Jacobi's rotations. `vectors[i][k]` is entry i of eigenvector k. It overwrites the matrix. */
function diagonalize(matrix) {
  const indices = range(matrix.length);
  const vectors = indices.map((row) => indices.map((column) => Number(row === column)));
  for (let isDiagonal = false; !isDiagonal;) {
    isDiagonal = true;
    for (const p of indices) {
      for (const q of indices.slice(p + 1)) {
        if (Math.abs(matrix[p][q]) < 1e-14) continue;
        isDiagonal = false;
        const angle = Math.atan((2 * matrix[p][q]) / (matrix[q][q] - matrix[p][p])) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        const turn = (one, other) => [cos * one - sin * other, sin * one + cos * other];
        for (const row of [...matrix, ...vectors]) [row[p], row[q]] = turn(row[p], row[q]);
        for (const k of indices) [matrix[p][k], matrix[q][k]] = turn(matrix[p][k], matrix[q][k]);
      }
    }
  }
  return { values: indices.map((at) => matrix[at][at]), vectors };
}

/** Local and mean densities: each eigenvalue smoothed by a Lorentzian. `diagonals` maps ids to numbers. */
export function denseSpectrum(graph, { x, eta, matrix = 'adjacency', weighted = false }, diagonals = new Map()) {
  const ids = graph.nodes();
  const entries = ids.map((id) => ids.map((other) => (id === other ? (diagonals.get(id) ?? 0) : 0)));
  for (const [source, target, given] of graph.edges()) {
    const [one, other, weight] = [ids.indexOf(source), ids.indexOf(target), weighted ? given : 1];
    entries[one][other] = entries[other][one] = matrix === 'adjacency' ? weight : -weight;
    if (matrix === 'laplacian') for (const end of [one, other]) entries[end][end] += weight;
  }
  const { values, vectors } = diagonalize(entries);
  const lorentzian = (offset) => eta / Math.PI / (offset ** 2 + eta ** 2);
  const local = vectors.map((row) =>
    x.map((point) => values.reduce((sum, value, k) => sum + row[k] ** 2 * lorentzian(point - value), 0)),
  );
  return {
    marginals: new Map(ids.map((id, at) => [id, local[at]])),
    density: x.map((_, point) => local.reduce((sum, row) => sum + row[point] / ids.length, 0)),
  };
}
