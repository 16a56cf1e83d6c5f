/** The peak shape of the function that is being picked, as src/process/peaks/shape.ts describes it. */
import { Doubles } from './arrays';

/** A Gaussian's width at half height, in standard deviations. */
export const WIDTH_SIGMAS: f64 = 2.3548;
/** Groups of ions nearer than this, in widths, are one peak: its halves lie 0.68 apart. */
export const ONE_PEAK_WIDTHS: f64 = 0.9;
/** So far apart may two single ions of one peak lie. */
export const TWO_IONS_WIDTHS: f64 = 1.5;
/** Of a peak that is 1.25 times as broad as it should be, in widths squared. */
const COMPACT_VARIANCE: f64 = 0.2818;

@unmanaged
class Shape {
  ion: f64;
  /** The least width is `least + leastPerRoot · √m/z`. */
  least: f64;
  leastPerRoot: f64;
  /** The first band. Each is the m/z that it lies below, then a fixed width, then a width for each m/z. */
  bands: f64;
}

export let shape = changetype<Shape>(0);

export function useShape(address: u32): void {
  shape = changetype<Shape>(address);
}

export function widthAt(mz: f64): f64 {
  const bands = changetype<Doubles>(changetype<usize>(shape) + offsetof<Shape>('bands'));
  let at = 0;
  while (mz >= bands[at] && bands[at] < Infinity) at += 3;
  return higher(bands[at + 1] + bands[at + 2] * mz, shape.least + shape.leastPerRoot * sqrt(mz));
}

/** `max` and `min` take several instructions more, to order NaN and the two zeros. */
export function higher(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmax(f64x2.splat(a), f64x2.splat(b)), 0);
}

export function lower(a: f64, b: f64): f64 {
  return f64x2.extract_lane(f64x2.pmin(f64x2.splat(a), f64x2.splat(b)), 0);
}

/** By how many standard deviations two counts of ions differ. The root of a count has a deviation of one half. */
export function sigmasApart(more: f64, fewer: f64): f64 {
  return Math.SQRT2 * (sqrt(more) - sqrt(fewer));
}

/** Whether ions with this variance of their m/z lie about as close as those of one peak. */
export function isCompact(variance: f64, width: f64): bool {
  return variance <= COMPACT_VARIANCE * width * width;
}

/** How near, in widths, two groups of ions must lie to be one peak. A few ions stray, and a strong peak has long tails. */
export function samePeakWithin(ions: f64, otherIons: f64): f64 {
  const fewer = lower(ions, otherIons);
  const more = higher(ions, otherIons);
  const stray = ONE_PEAK_WIDTHS + (TWO_IONS_WIDTHS - ONE_PEAK_WIDTHS) / sqrt(higher(1, fewer));
  return more < 10 * fewer ? stray : higher(stray, sqrt(2 * Math.log(more / fewer)) / WIDTH_SIGMAS);
}
