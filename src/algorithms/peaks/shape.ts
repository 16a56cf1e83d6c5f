/** What the peak picker knows of an analyser and its detector. */
import { type Grid, stepAt } from '../grid.js';

/** Even a single ion is about this many samples wide, so no peak is narrower. */
export const PULSE_SAMPLES = 1.8;

/**
 * A width at half height, as parts that add in squares. A quadrupole's is constant. A TOF's is a share of the m/z, which
 * is one over its resolution, and the length of the detector's pulse, which matters at low m/z.
 */
export interface WidthLaw {
  constant?: number;
  share?: number;
  samples?: number;
}

export interface PeakShape {
  grid: Grid;
  width: WidthLaw;
  /** From this m/z on, peaks are unresolved isotope envelopes, as those of large proteins are. */
  envelopes?: { from: number; resolution: number };
  /** The intensity that one ion gives, which sets the counting noise. */
  ion: number;
}

/** The width at half height of a peak at `mz`. */
export function widthAt({ grid, width, envelopes }: Omit<PeakShape, 'ion'>, mz: number): number {
  if (envelopes && mz >= envelopes.from) return mz / envelopes.resolution;
  const { constant = 0, share = 0, samples = 0 } = width;
  const step = stepAt(grid, mz);
  return Math.max(PULSE_SAMPLES * step, Math.sqrt(constant ** 2 + (share * mz) ** 2 + (samples * step) ** 2));
}
