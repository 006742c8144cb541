// Arithmetic on vectors of two doubles, which are their lanes.

export function both(value: f64): v128 {
  return f64x2.splat(value);
}

export function add(one: v128, other: v128): v128 {
  return f64x2.add(one, other);
}

export function subtract(one: v128, other: v128): v128 {
  return f64x2.sub(one, other);
}

export function multiply(one: v128, other: v128): v128 {
  return f64x2.mul(one, other);
}

export function loadLanes(one: usize, other: usize): v128 {
  return v128.load_lane<f64>(other, v128.load_zero<f64>(one), 1);
}

export function storeLanes(one: usize, other: usize, lanes: v128): void {
  v128.store_lane<f64>(one, lanes, 0);
  v128.store_lane<f64>(other, lanes, 1);
}

export function sumOfLanes(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}
