export function sumOf(values: ArrayLike<number>): number {
  let total = 0;
  for (let at = 0; at < values.length; at++) total += values[at]!;
  return total;
}

export function median(values: ArrayLike<number>): number {
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** How many of the rising `values` are at most `limit`. */
export function countUpTo(values: ArrayLike<number>, limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (values[middle]! <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The indexes of `values`, from that of the lowest value to that of the highest. Equal values keep their order. */
export function risingOrder(values: Float32Array | Float64Array): Uint32Array {
  return Uint32Array.from(values.keys()).sort((a, b) => values[a]! - values[b]! || a - b);
}

export function extent(values: Iterable<number>): { from: number; to: number } {
  let from = Infinity;
  let to = -Infinity;
  for (const value of values) {
    if (value < from) from = value;
    if (value > to) to = value;
  }
  return { from, to };
}

/** A Gaussian's width at half height, in standard deviations. */
export const WIDTH_SIGMAS = 2.3548;
/** The median of a standard normal deviate's square, which turns a median of squares into a variance. */
export const MEDIAN_SQUARED_DEVIATE = 0.455;

/** The shortest decimal that a 32-bit float stands for: the 0.157 that was typed, not 0.15700000524520874. */
export function asTyped(value: number): number {
  if (Number.isInteger(value)) return value;
  // These powers of ten are exact, so the quotient is the double nearest to the decimal.
  for (let scale = 10; scale <= 1e22; scale *= 10) {
    const short = (Math.sign(value) * Math.round(Math.abs(value) * scale)) / scale;
    if (Math.fround(short) === value) return short;
  }
  return value;
}
