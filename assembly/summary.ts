/** One pass over a spectrum's points, for its summary and for the checks of a scan. */
import { setResult } from './results';

function firstOf(intensities: u32, points: u32, value: f32): i32 {
  const wanted = f32x4.splat(value);
  for (let point: u32 = 0; point < points; point += 4) {
    const found = i32x4.bitmask(f32x4.eq(v128.load(intensities + 4 * point), wanted));
    if (found != 0) return point + ctz(found);
  }
  return -1;
}

/** Ignores NaN, as the comparisons of a plain loop do. */
function setExtent(masses: u32, points: u32): void {
  let lowest = f64x2.splat(Infinity);
  let highest = f64x2.splat(-Infinity);
  for (let point: u32 = 0; point < points; point += 4) {
    const first = v128.load(masses + 8 * point);
    const second = v128.load(masses + 8 * point, 16);
    lowest = f64x2.pmin(f64x2.pmin(lowest, first), second);
    highest = f64x2.pmax(f64x2.pmax(highest, first), second);
  }
  setResult(2, min(f64x2.extract_lane(lowest, 0), f64x2.extract_lane(lowest, 1)));
  setResult(3, max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1)));
}

/**
 * Returns whether the masses never fall and none is NaN. The results are the total, the first highest point (or -1),
 * and the lowest and highest mass. There must be a point, and room for four more in each array.
 */
export function summarize(masses: u32, intensities: u32, points: u32): bool {
  const last = load<f64>(masses + 8 * (points - 1));
  v128.store(masses + 8 * points, f64x2.splat(last));
  v128.store(masses + 8 * points, f64x2.splat(last), 16);
  let total: f64 = 0;
  let highest = f32x4.splat(-Infinity);
  let rising = i32x4.splat(-1);
  let point: u32 = 0;
  for (; point < points; point += 4) {
    const mass = masses + 8 * point;
    const at = intensities + 4 * point;
    rising = v128.and(rising, f64x2.le(v128.load(mass), v128.load(mass, 8)));
    rising = v128.and(rising, f64x2.le(v128.load(mass, 16), v128.load(mass, 24)));
    if (point + 4 > points) break;
    highest = f32x4.pmax(highest, v128.load(at));
    // One by one, since another order could round differently.
    total = total + load<f32>(at) + load<f32>(at, 4) + load<f32>(at, 8) + load<f32>(at, 12);
  }
  for (; point < points; point++) {
    highest = f32x4.pmax(highest, v128.load32_splat(intensities + 4 * point));
    total += load<f32>(intensities + 4 * point);
  }
  const top = max(
    max(f32x4.extract_lane(highest, 0), f32x4.extract_lane(highest, 1)),
    max(f32x4.extract_lane(highest, 2), f32x4.extract_lane(highest, 3)),
  );
  setResult(0, total);
  setResult(1, top == -Infinity ? -1 : firstOf(intensities, points, top));
  if (i32x4.all_true(rising)) {
    setResult(2, load<f64>(masses));
    setResult(3, last);
    return true;
  }
  setExtent(masses, points);
  return false;
}
