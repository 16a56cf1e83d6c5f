/** The peak shape of the function that is being picked, as src/algorithms/peaks/shape.ts describes it. */

/** A Gaussian's width at half height, in standard deviations. */
export const WIDTH_SIGMAS: f64 = 2.3548;

@unmanaged
class Shape {
  /** The intensity of one ion. */
  ion: f64;
  /** The squares of the parts of the width, and of the fewest samples that it spans. */
  constant: f64;
  share: f64;
  samples: f64;
  leastSamples: f64;
  /** The square of the step between samples is `stepFixed + stepPerMz · m/z`. */
  stepFixed: f64;
  stepPerMz: f64;
  /** From this m/z on, peaks are unresolved envelopes, whose width is `envelopeShare` of their m/z. */
  envelopesFrom: f64;
  envelopeShare: f64;
}

export let shape = changetype<Shape>(0);

export function useShape(address: u32): void {
  shape = changetype<Shape>(address);
}

function squaredStepAt(mz: f64): f64 {
  return shape.stepFixed + shape.stepPerMz * mz;
}

export function stepAt(mz: f64): f64 {
  return sqrt(squaredStepAt(mz));
}

export function squaredWidthAt(mz: f64): f64 {
  if (mz >= shape.envelopesFrom) return shape.envelopeShare * shape.envelopeShare * mz * mz;
  const step = squaredStepAt(mz);
  return higher(shape.leastSamples * step, shape.constant + shape.share * mz * mz + shape.samples * step);
}

export function widthAt(mz: f64): f64 {
  return sqrt(squaredWidthAt(mz));
}

/** Faster than `max` and `min`, which also order NaN and the two zeros. Where `b` is NaN, these give `a`. */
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
