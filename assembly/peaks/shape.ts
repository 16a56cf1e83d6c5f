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

function squaredStepsAt(mz: v128): v128 {
  return f64x2.add(f64x2.splat(shape.stepFixed), f64x2.mul(f64x2.splat(shape.stepPerMz), mz));
}

/** At two masses. */
export function squaredWidthsAt(mz: v128): v128 {
  const step = squaredStepsAt(mz);
  const own = f64x2.add(f64x2.splat(shape.constant), f64x2.mul(f64x2.mul(f64x2.splat(shape.share), mz), mz));
  const resolved = f64x2.pmax(
    f64x2.mul(f64x2.splat(shape.leastSamples), step),
    f64x2.add(own, f64x2.mul(f64x2.splat(shape.samples), step)),
  );
  const envelope = f64x2.mul(f64x2.mul(f64x2.splat(shape.envelopeShare * shape.envelopeShare), mz), mz);
  return v128.bitselect(envelope, resolved, f64x2.ge(mz, f64x2.splat(shape.envelopesFrom)));
}

export function stepAt(mz: f64): f64 {
  return sqrt(f64x2.extract_lane(squaredStepsAt(f64x2.splat(mz)), 0));
}

export function squaredWidthAt(mz: f64): f64 {
  return f64x2.extract_lane(inline.always(squaredWidthsAt(f64x2.splat(mz))), 0);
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
