/**
 * MS-Numpress encoders. Each takes 64-bit floats and returns the length that it wrote at `target`, or 0 if it cannot
 * hold some value within `bound`.
 */
import { asInteger } from './whole-numbers';

const MAX_INT32: f64 = 2147483647;
const FIXED_POINT_BYTES = 8;
/** Most intensities are small whole numbers, whose logarithms are worked out once. */
const KNOWN_LOGARITHMS = 4096;
const LOGARITHMS = <u32>memory.data(8 * KNOWN_LOGARITHMS, 16);

/** Integers go out as half-bytes. These wait to be written, the first in the highest bits. */
let waiting: u64 = 0;
let waitingBits: u32 = 0;

/** How many leading half-bytes are all 0 (or, plus 8, all 1), then the rest from the lowest. Returns the next address. */
function putInteger(at: u32, value: i32): u32 {
  const leading = value < 0 ? min<u32>(7, clz(~value) >> 2) : (<u32>clz(value)) >> 2;
  const head: u64 = leading + (u32(value < 0) & u32(leading > 0)) * 8;
  const bytes = bswap(<u32>value);
  const reversed: u64 = ((bytes & 0x0f0f0f0f) << 4) | ((bytes >> 4) & 0x0f0f0f0f);
  const bits = 36 - 4 * leading;
  waiting |= (((head << 60) | (reversed << 28)) & ((<u64>-1) << (64 - bits))) >> waitingBits;
  const filled = waitingBits + bits;
  store<u64>(at, bswap(waiting));
  waiting <<= filled & 56;
  waitingBits = filled & 7;
  return at + (filled >> 3);
}

function valueAt(values: u32, index: u32): f64 {
  return load<f64>(values + (index << 3));
}

function putScale(target: u32, scale: f64): void {
  store<u64>(target, bswap(reinterpret<u64>(scale)));
}

function exponentOf(value: f64): i32 {
  return <i32>((reinterpret<u64>(value) >> 52) & 0x7ff) - 1023;
}

/**
 * A power of two, so that values which came from 32-bit floats stay exact where it can be large enough for that.
 * Anything larger would only store zeros.
 */
function linearScale(values: u32, count: u32): f64 {
  let largest = count > 1 ? max(valueAt(values, 0), valueAt(values, 1)) : valueAt(values, 0);
  let smallest = Infinity;
  let highest: f64 = 0;
  let areNarrow = true;
  for (let at: u32 = 0; at < count; at++) {
    const value = valueAt(values, at);
    const bend = at > 1 ? abs(value - 2 * valueAt(values, at - 1) + valueAt(values, at - 2)) : 0;
    if (bend > largest) largest = bend;
    if (value < smallest && value > 0) smallest = value;
    if (value > highest) highest = value;
    if (<f64>(<f32>value) != value) areNarrow = false;
  }
  if (highest == 0) return 1;
  const fitting = exponentOf(min((MAX_INT32 - 4) / largest, <f64>((<i64>1) << 50) / highest));
  return Math.scalbn(1, areNarrow ? min(fitting, 23 - exponentOf(smallest)) : fitting);
}

/** `bound` is relative to the value. */
export function numpressLinear(values: u32, count: u32, bound: f64, target: u32): u32 {
  const scale = linearScale(values, count);
  const step = 1 / scale;
  putScale(target, scale);
  waiting = waitingBits = 0;
  let end = target + FIXED_POINT_BYTES + 4 * min<u32>(2, count);
  let previous: i64 = 0;
  let beforePrevious: i64 = 0;
  for (let at: u32 = 0; at < count; at++) {
    const value = valueAt(values, at);
    const rounded = floor(value * scale + 0.5);
    if (!(abs(rounded * step - value) <= bound * value)) return 0;
    const scaled = asInteger(rounded);
    if (at < 2) store<u32>(target + FIXED_POINT_BYTES + 4 * at, <u32>scaled);
    else end = inline.always(putInteger(end, <i32>(scaled - 2 * previous + beforePrevious)));
    beforePrevious = previous;
    previous = scaled;
  }
  return end + u32(waitingBits > 0) - target;
}

/** `bound` is relative to the value. */
export function numpressSlof(values: u32, count: u32, bound: f64, target: u32): u32 {
  if (load<f64>(LOGARITHMS, 8) == 0)
    for (let value = 0; value < KNOWN_LOGARITHMS; value++) store<f64>(LOGARITHMS + 8 * value, Math.log(value + 1));
  let highest = Math.E - 1;
  for (let at: u32 = 0; at < count; at++) if (valueAt(values, at) > highest) highest = valueAt(values, at);
  const scale = floor(0xffff / Math.log(highest + 1));
  const step = 1 / scale;
  putScale(target, scale);
  for (let at: u32 = 0; at < count; at++) {
    const value = valueAt(values, at);
    const whole = (<u32>asInteger(value)) & (KNOWN_LOGARITHMS - 1);
    const logarithm = whole == value ? load<f64>(LOGARITHMS + 8 * whole) : Math.log1p(value);
    const scaled = floor(logarithm * scale + 0.5);
    // What decoding will be off by. The error in the logarithm is so small that two terms give its exponential.
    const error = scaled * step - logarithm;
    if (!(abs((value + 1) * (error + (error * error) / 2)) <= bound * value)) return 0;
    store<u16>(target + FIXED_POINT_BYTES + 2 * at, <u16>asInteger(scaled));
  }
  return FIXED_POINT_BYTES + 2 * count;
}

/** Rounds to whole numbers, which keeps its bound of a half for any that fit. */
export function numpressPic(values: u32, count: u32, _bound: f64, target: u32): u32 {
  waiting = waitingBits = 0;
  let end = target;
  for (let at: u32 = 0; at < count; at++) {
    const value = valueAt(values, at);
    if (!(value >= 0 && value < MAX_INT32)) return 0;
    end = putInteger(end, <i32>floor(value + 0.5));
  }
  return end + u32(waitingBits > 0) - target;
}
