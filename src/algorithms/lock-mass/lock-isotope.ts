/** Holds the lock peak against its first isotope, which is weaker and so saturates later, and against lighter peaks. */
import type { Signal } from '../../model/signal.js';
import { sumOf } from '../../numbers.js';
import { strongestNear } from '../peaks/search.js';
import { ISOTOPE_STEP } from './lock-compound.js';

const MAX_CHARGE = 4;
const WINDOW_PPM = 60;
/** Of the lock peak. */
const ISOTOPE_SHARE = { least: 0.04, most: 2 };
/** In m/z: the step to the isotope depends this much on the compound's elements. */
const STEP_UNCERTAINTY = 0.0005;
/** Less is not worth a warning. */
const MIN_PPM = 2;
const OUTLYING_SHARE = 0.1;

export interface FirstIsotope {
  /** How far above the lock peak it should lie, in m/z. */
  step: number;
  /** By how many ppm the lock peak lies above where the isotope puts it. */
  offset: number;
}

const windowAt = (mz: number, charge: number): number => Math.min(WINDOW_PPM * 1e-6 * mz, 0.04 * (MAX_CHARGE / charge));

/** If the peak is an isotope of a stronger one: that one's m/z, and how far below it should lie. */
export interface StrongerIsotope {
  mz: number;
  distance: number;
}

export function strongerIsotopeOf(peaks: Signal, mz: number, intensity: number): StrongerIsotope | undefined {
  for (let charge = MAX_CHARGE; charge >= 1; charge--) {
    const step = ISOTOPE_STEP / charge;
    let top = { mz, intensity, distance: 0 };
    for (;;) {
      const below = strongestNear(peaks, top.mz - step, windowAt(mz, charge));
      if (below === undefined || peaks.intensity[below]! <= top.intensity) break;
      top = { mz: peaks.mz[below]!, intensity: peaks.intensity[below]!, distance: top.distance + step };
    }
    if (top.distance > 0) return top;
  }
  return undefined;
}

export function firstIsotopeOf(peaks: Signal, mz: number, intensity: number): FirstIsotope | undefined {
  // From the highest charge, since a lower one would take a later isotope for the first.
  for (let charge = MAX_CHARGE; charge >= 1; charge--) {
    const expected = mz + ISOTOPE_STEP / charge;
    const isotope = strongestNear(peaks, expected, windowAt(mz, charge));
    const share = isotope === undefined ? 0 : peaks.intensity[isotope]! / intensity;
    if (share >= ISOTOPE_SHARE.least * charge && share <= ISOTOPE_SHARE.most)
      return { step: ISOTOPE_STEP / charge, offset: (expected / peaks.mz[isotope!]! - 1) * 1e6 };
  }
  return undefined;
}

/** The scans' common offset, if it is more than their scatter explains. Those without an isotope give none. */
export function isotopeDisagreement(scans: (number | undefined)[], referenceMz: number): number | undefined {
  const sorted = Float64Array.from(scans.filter((offset) => offset !== undefined)).sort();
  const count = sorted.length;
  if (count < Math.max(2, scans.length / 2)) return undefined;
  const outlying = Math.floor(OUTLYING_SHARE * count);
  const offsets = sorted.map((offset) => Math.min(sorted[count - 1 - outlying]!, Math.max(sorted[outlying]!, offset)));
  const mean = sumOf(offsets) / count;
  const variance = offsets.reduce((sum, offset) => sum + (offset - mean) ** 2, 0) / (count - 1);
  // About Student's t at 99.5%: a few scans say little of their own scatter.
  const deviations = 3 + 14 / (count - 1) ** 1.5;
  const allowed = MIN_PPM + (1e6 * STEP_UNCERTAINTY) / referenceMz + deviations * Math.sqrt(variance / count);
  return Math.abs(mean) > allowed ? mean : undefined;
}
