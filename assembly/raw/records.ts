/**
 * The point records of `_FUNCnnn.DAT`. Every loop takes four points at a time, so each array needs room for three more.
 * Scaling by a power of two is exact, so the values are those of the format's formulas, bit for bit.
 */

/** 2^(exponent + shift) */
function powersOfTwo(exponents: v128, shift: i32): v128 {
  return i32x4.shl(i32x4.add(exponents, i32x4.splat(127 + shift)), 23);
}

/** `width` bits of each word, from bit `lowest` up. */
function field(words: v128, lowest: i32, width: i32): v128 {
  return i32x4.shr_u(i32x4.shl(words, 32 - lowest - width), 32 - width);
}

function scaled(bases: v128, exponents: v128, shift: i32): v128 {
  return f32x4.mul(f32x4.convert_i32x4_s(bases), powersOfTwo(exponents, shift));
}

function upperHalf(lanes: v128): v128 {
  return v128.shuffle<u64>(lanes, lanes, 1, 1);
}

function storeMasses(to: u32, bases: v128, scales: v128): void {
  v128.store(to, f64x2.mul(f64x2.convert_low_i32x4_s(bases), f64x2.promote_low_f32x4(scales)));
  v128.store(
    to,
    f64x2.mul(f64x2.convert_low_i32x4_s(upperHalf(bases)), f64x2.promote_low_f32x4(upperHalf(scales))),
    16,
  );
}

/** The first 8 bytes of two records. */
function twoRecords(at: u32, width: u32): v128 {
  return v128.load64_lane(at + width, v128.load64_zero(at), 1);
}

function decodeTwoBytes(from: u32, points: u32, intensities: u32): void {
  for (let point: u32 = 0; point < points; point += 4) {
    const words = v128.load16x4_u(from + 2 * point);
    v128.store(intensities + 4 * point, scaled(field(words, 3, 13), i32x4.shl(field(words, 0, 3), 1), 0));
  }
}

function decodeSixBytes(from: u32, points: u32, masses: u32, intensities: u32): void {
  for (let point: u32 = 0; point < points; point += 4, from += 24) {
    const first = twoRecords(from, 6);
    const second = twoRecords(from + 12, 6);
    const bases = i32x4.shr_s(i32x4.shl(v128.shuffle<u32>(first, second, 0, 2, 4, 6), 16), 16);
    const words = v128.shuffle<u16>(first, second, 1, 2, 5, 6, 9, 10, 13, 14);
    v128.store(intensities + 4 * point, scaled(bases, i32x4.shl(field(words, 0, 4), 1), 0));
    storeMasses(masses + 8 * point, field(words, 9, 23), powersOfTwo(field(words, 4, 5), -23));
  }
}

function decodeWords(from: u32, points: u32, width: u32, masses: u32, intensities: u32): void {
  for (let point: u32 = 0; point < points; point += 4, from += 4 * width) {
    const first = twoRecords(from, width);
    const second = twoRecords(from + 2 * width, width);
    const intensity = v128.shuffle<u32>(first, second, 0, 2, 4, 6);
    const mass = v128.shuffle<u32>(first, second, 1, 3, 5, 7);
    v128.store(intensities + 4 * point, scaled(field(intensity, 0, 21), field(intensity, 22, 6), -21));
    storeMasses(masses + 8 * point, field(mass, 0, 27), powersOfTwo(field(mass, 27, 5), -27));
  }
}

/** Records of 2 or 4 bytes have no masses, and get zeros. */
export function decodeRecords(records: u32, points: u32, width: u32, masses: u32, intensities: u32): void {
  if (width == 2) decodeTwoBytes(records, points, intensities);
  else if (width == 6) decodeSixBytes(records, points, masses, intensities);
  else decodeWords(records, points, width, masses, intensities);
  if (width <= 4) memory.fill(masses, 0, 8 * points);
}

function rounded(masses: v128): v128 {
  return f64x2.promote_low_f32x4(f32x4.demote_f64x2_zero(masses));
}

/** Applies a polynomial of at least one term, and rounds to 32 bits. The masses need room for seven more. */
export function calibrate(masses: u32, points: u32, coefficients: u32, terms: u32, inRoot: bool): void {
  const highest = coefficients + 8 * (terms - 1);
  // Four vectors at once, since each step of the polynomial waits for the one before.
  for (let at = masses; at < masses + 8 * points; at += 64) {
    let x0 = v128.load(at);
    let x1 = v128.load(at, 16);
    let x2 = v128.load(at, 32);
    let x3 = v128.load(at, 48);
    if (inRoot) {
      x0 = f64x2.sqrt(x0);
      x1 = f64x2.sqrt(x1);
      x2 = f64x2.sqrt(x2);
      x3 = f64x2.sqrt(x3);
    }
    let y0 = v128.load64_splat(highest);
    let y1 = y0;
    let y2 = y0;
    let y3 = y0;
    for (let term = highest; term > coefficients;) {
      const coefficient = v128.load64_splat((term -= 8));
      y0 = f64x2.add(f64x2.mul(y0, x0), coefficient);
      y1 = f64x2.add(f64x2.mul(y1, x1), coefficient);
      y2 = f64x2.add(f64x2.mul(y2, x2), coefficient);
      y3 = f64x2.add(f64x2.mul(y3, x3), coefficient);
    }
    if (inRoot) {
      y0 = f64x2.mul(y0, y0);
      y1 = f64x2.mul(y1, y1);
      y2 = f64x2.mul(y2, y2);
      y3 = f64x2.mul(y3, y3);
    }
    v128.store(at, rounded(y0));
    v128.store(at, rounded(y1), 16);
    v128.store(at, rounded(y2), 32);
    v128.store(at, rounded(y3), 48);
  }
}
