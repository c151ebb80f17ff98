/** a·b + c. The only line in which the two builds differ. */
export function addProduct<T = f64>(c: v128, a: v128, b: v128): v128 {
  return ASC_FEATURE_RELAXED_SIMD ? v128.relaxed_madd<T>(a, b, c) : v128.add<T>(c, v128.mul<T>(a, b));
}

/** c − a·b, rounded twice in both builds. */
export function minusProduct<T = f64>(c: v128, a: v128, b: v128): v128 {
  return v128.sub<T>(c, v128.mul<T>(a, b));
}

export function subtractFrom<T = f64>(target: usize, value: v128): void {
  v128.store(target, v128.sub<T>(v128.load(target), value));
}

/** The first lanes of a and b. With `highs`, this transposes a 2 × 2 block. */
export function lows(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

export function highs(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

/** The sums of neighbouring lanes: those of a, then those of b. */
export function sumPairs<T = f64>(a: v128, b: v128): v128 {
  if (sizeof<T>() === 8) return f64x2.add(lows(a, b), highs(a, b));
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

export function sumLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/**
 * Relative to a unit diagonal, this is 2⁻¹⁶ of float32's rounding, and a product of three such numbers is still normal.
 */
const NEGLIGIBLE: f32 = 2 ** -40;

/**
 * Sets negligible float32 numbers to zero: subnormals can be a hundred times slower, and WebAssembly has no
 * flush-to-zero mode.
 */
export function flushed<T>(values: v128): v128 {
  if (sizeof<T>() === 8) return values;
  return v128.andnot(values, f32x4.lt(f32x4.abs(values), f32x4.splat(NEGLIGIBLE)));
}

/** Copies four numbers: one column of a panel. */
export function copyColumn(target: usize, source: usize): void {
  v128.store(target, v128.load(source));
  v128.store(target, v128.load(source, 16), 16);
}
