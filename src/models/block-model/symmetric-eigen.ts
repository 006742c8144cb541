const MOST_SWEEPS = 30;
const NEGLIGIBLE = 1e-14;

/**
 * The eigenvalues of a small symmetric matrix, largest first, by Jacobi rotations.
 * Matrices are flat, row by row, and the eigenvectors are the columns of `vectors`.
 */
export function symmetricEigen(matrix: Float64Array, size: number): { values: number[]; vectors: Float64Array } {
  const work = matrix.slice();
  const basis = matrix.map((_, at) => Number(at % (size + 1) === 0));
  const negligible = NEGLIGIBLE * Math.hypot(...matrix);
  for (let sweep = 0, isDiagonal = false; sweep < MOST_SWEEPS && !isDiagonal; sweep++) {
    isDiagonal = true;
    for (let one = 0; one < size; one++) {
      for (let other = one + 1; other < size; other++) {
        const coupling = work[one * size + other];
        if (Math.abs(coupling) <= negligible) continue;
        isDiagonal = false;
        const angle = Math.atan((2 * coupling) / (work[one * size + one] - work[other * size + other])) / 2;
        rotate(work, one, other, size, size, angle);
        rotate(work, one * size, other * size, 1, size, angle);
        rotate(basis, one, other, size, size, angle);
      }
    }
  }
  const diagonal = Array.from({ length: size }, (_, at) => work[at * (size + 1)]);
  const ranking = [...diagonal.keys()].sort((one, other) => diagonal[other] - diagonal[one]);
  return {
    values: ranking.map((column) => diagonal[column]),
    vectors: basis.map((_, at) => basis[at - (at % size) + ranking[at % size]]),
  };
}

/** Turns two rows or columns, which begin at `one` and `other`, in their plane. */
function rotate(matrix: Float64Array, one: number, other: number, stride: number, size: number, angle: number): void {
  const cosine = Math.cos(angle);
  const sine = Math.sin(angle);
  for (let offset = 0; offset < size * stride; offset += stride) {
    const first = matrix[one + offset];
    const second = matrix[other + offset];
    matrix[one + offset] = cosine * first + sine * second;
    matrix[other + offset] = cosine * second - sine * first;
  }
}
