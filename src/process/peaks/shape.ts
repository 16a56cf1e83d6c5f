/** What the peak picker knows of an analyser and its detector. */
import { type Grid, stepAt } from '../grid.js';

/** A Gaussian's width at half height, in standard deviations. */
export const WIDTH_SIGMAS = 2.3548;
const COMPACT_VARIANCE = (1.25 / WIDTH_SIGMAS) ** 2;
/** A detector spreads even one ion over two samples. */
const MIN_WIDTH_STEPS = 1.5;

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

/** Groups of ions nearer than this, in widths, are one peak: its halves lie 0.68 apart. */
export const ONE_PEAK_WIDTHS = 0.9;
/** So far apart may two single ions of one peak lie. */
export const TWO_IONS_WIDTHS = 1.5;

/** Whether ions with this variance of their m/z lie about as close as those of one peak. */
export function isCompact(variance: number, width: number): boolean {
  return variance <= COMPACT_VARIANCE * width * width;
}

/** How near, in widths, two groups of ions must lie to be one peak. A few ions stray, and a strong peak has long tails. */
export function samePeakWithin(ions: number, otherIons: number): number {
  const fewer = Math.min(ions, otherIons);
  const ratio = (ions + otherIons - fewer) / fewer;
  const stray = ONE_PEAK_WIDTHS + (TWO_IONS_WIDTHS - ONE_PEAK_WIDTHS) / (fewer > 1 ? Math.sqrt(fewer) : 1);
  return ratio < 10 ? stray : Math.max(stray, Math.sqrt(2 * Math.log(ratio)) / WIDTH_SIGMAS);
}
