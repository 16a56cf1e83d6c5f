/** What the peak picker knows of an analyser and its detector. */
import { type Grid, stepAt } from '../grid.js';

/** A Gaussian's width at half height, in standard deviations. */
export const WIDTH_SIGMAS = 2.3548;
/** A detector spreads even one ion over two samples. */
export const MIN_WIDTH_STEPS = 1.5;

export interface WidthBand {
  /** The m/z at which the next band takes over. */
  below: number;
  /** At half height: as a share of the m/z for a flight-time analyser, and otherwise in m/z. */
  width: number;
}

export interface PeakShape {
  grid: Grid;
  /** A flight-time analyser's peaks broaden with m/z, and a quadrupole's do not. */
  flightTime: boolean;
  /** Rising in m/z. The last has no end. */
  bands: WidthBand[];
  /** The intensity that one ion gives, which sets the counting noise. */
  ion: number;
}

/** The width at half height of a peak at `mz`. */
export function widthAt({ grid, flightTime, bands }: PeakShape, mz: number): number {
  let band = 0;
  while (mz >= bands[band]!.below) band++;
  const width = flightTime ? bands[band]!.width * mz : bands[band]!.width;
  const least = MIN_WIDTH_STEPS * stepAt(grid, mz);
  return width > least ? width : least;
}

/** By how many standard deviations two counts of ions differ. The root of a count has a deviation of one half. */
export function sigmasApart(higher: number, lower: number): number {
  return Math.SQRT2 * (Math.sqrt(higher) - Math.sqrt(lower));
}
