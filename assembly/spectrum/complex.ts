// Complex arithmetic on two points at once. A vector holds one number of each, so a complex value takes two vectors.

@unmanaged
export class Complex {
  real: v128;
  imaginary: v128;

  set(real: v128, imaginary: v128): void {
    this.real = real;
    this.imaginary = imaginary;
  }
}

export const COMPLEX_BYTES: usize = offsetof<Complex>();

export function complexAt(array: usize, index: usize): Complex {
  return changetype<Complex>(array + index * COMPLEX_BYTES);
}

/** Of (a + bi)(c + di). */
export function realOfProduct(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.sub(f64x2.mul(a, c), f64x2.mul(b, d));
}

export function imaginaryOfProduct(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, d), f64x2.mul(b, c));
}

export function inverseSquare(real: v128, imaginary: v128): v128 {
  return f64x2.div(f64x2.splat(1), f64x2.add(f64x2.mul(real, real), f64x2.mul(imaginary, imaginary)));
}

/** A message keeps the two parts of a point side by side. These two turn that order into lanes, and back. */
export function firstsOf(one: v128, other: v128): v128 {
  return f64x2.shuffle(one, other, 0, 2);
}

export function secondsOf(one: v128, other: v128): v128 {
  return f64x2.shuffle(one, other, 1, 3);
}
