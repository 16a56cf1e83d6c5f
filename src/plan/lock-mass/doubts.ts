/** Why a measured lock-mass correction may be wrong, in words. */
import { DEFAULT_WINDOW_PPM, lockIonNear } from '../../algorithms/lock-mass/lock-compound.js';
import { isotopeDisagreement } from '../../algorithms/lock-mass/lock-isotope.js';
import type { LockPoint, LockScan } from '../../algorithms/lock-mass/lock-peak.js';
import { blocksOf } from '../../algorithms/lock-mass/mass-error.js';
import type { Polarity, Range } from '../../model/spectrum.js';
import { extent, median } from '../../numbers.js';

/** Lock sprays are sampled at least every minute or two. */
export const MAX_GAP_MINUTES = 5;
/** Where lock scans come in blocks, a stretch without the peak must be longer than their gaps by this much to matter. */
const BLOCK_GAP_LENIENCE = 1.5;
/** With fewer blocks than this, outside MALDI, a gap is a fault and no pattern. */
const MIN_BLOCKS = 3;
/** The ion followed in a sample is doubtful if the other ions in the window together have this share of its intensity. */
const RIVAL_SHARE = 0.5;
/** A lock mass this near an isotope's true m/z was meant to be that isotope. */
const DELIBERATE_PPM = 5;

export interface Doubt {
  text: string;
  /** A lock mass that may do better, with the words that follow its option. */
  instead?: { mz: number; effect: string };
}

const longestInterval = (times: number[]): number =>
  extent([0, ...times.slice(1).map((time, at) => time - times[at]!)]).to;

/** `acquired` is the run's time. */
export function gapDoubt(scans: LockScan[], points: LockPoint[], acquired: Range, maldi: boolean): Doubt | undefined {
  const byDesign = maldi || blocksOf(scans).length >= MIN_BLOCKS;
  const planned = byDesign ? BLOCK_GAP_LENIENCE * longestInterval(scans.map(({ time }) => time)) : 0;
  const gap = longestInterval([acquired.from, ...points.map(({ time }) => time), acquired.to]);
  if (gap <= Math.max(MAX_GAP_MINUTES, planned)) return undefined;
  return { text: `the lock peak is not seen for ${gap.toFixed(0)} min on end, where the correction is an estimate` };
}

/** As when the positive lock mass is given for a negative run, where it meets the second isotope. */
export function isotopeDoubt(points: LockPoint[], referenceMz: number, polarity: Polarity): Doubt | undefined {
  const stronger = points.flatMap(({ isotopeOf }) => isotopeOf ?? []).sort((a, b) => a.mz - b.mz);
  if (stronger.length <= points.length / 2) return undefined;
  const { mz, distance } = stronger[stronger.length >> 1]!;
  // Locking on an isotope is the way round a saturated peak.
  if (lockIonNear(referenceMz - distance, polarity, DELIBERATE_PPM)) return undefined;
  const ion = lockIonNear(mz, polarity, DEFAULT_WINDOW_PPM);
  const isotope = `the ${polarity} peak taken for the lock mass ${referenceMz} is an isotope of a stronger peak at m/z ${mz.toFixed(4)}`;
  if (!ion) return { text: `${isotope}; unless ${referenceMz} is that isotope's exact m/z, the correction is wrong` };
  const error = ((referenceMz - distance) / ion.mz - 1) * 1e6;
  return {
    text: `${isotope}, probably ${ion.compound}, which leaves masses ${Math.abs(error).toFixed(0)} ppm too ${error > 0 ? 'high' : 'low'}`,
    instead: { mz: ion.mz, effect: 'locks on that peak' },
  };
}

export function saturationDoubt(points: LockPoint[], referenceMz: number): Doubt | undefined {
  const offsets = points.map(({ isotope }) => isotope?.offset);
  const offset = isotopeDisagreement(offsets, referenceMz);
  if (offset === undefined) return undefined;
  const disagreement = `${Math.abs(offset).toFixed(1)} ppm ${offset > 0 ? 'above' : 'below'} where its first isotope puts it`;
  const isotopeMz = referenceMz + median(points.flatMap(({ isotope }) => isotope?.step ?? []));
  return {
    text: `the lock peak at m/z ${referenceMz} lies ${disagreement}: it may be saturated, and the correction wrong by as much`,
    instead: { mz: isotopeMz, effect: 'locks on the isotope' },
  };
}

/** In a sample, the ion that is there longest is followed, and a stronger one may be there at other times. */
export function hasRival(scans: LockScan[], points: LockPoint[], inSample: boolean): boolean {
  if (points.filter(({ rivalled }) => rivalled).length > points.length / 2) return true;
  const total = (peaks: { intensity: number }[]): number => peaks.reduce((sum, { intensity }) => sum + intensity, 0);
  return inSample && total(scans.flatMap(({ candidates }) => candidates)) > (1 + RIVAL_SHARE) * total(points);
}
