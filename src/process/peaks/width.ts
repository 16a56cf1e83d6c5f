/** Measures the shape of a function's peaks from a few of its scans. */
import type { Signal } from '../../model/signal.js';
import { countUpTo, median } from '../../numbers.js';
import { type Grid, estimateGrid, stepAt } from '../grid.js';
import { measureIonSize } from './ion-size.js';
import { type LonePeak, findLonePeaks } from './lone-peaks.js';
import { type PeakShape, type WidthBand, sigmasApart, widthAt } from './shape.js';

const PEAKS_PER_SIGNAL = 100;
const GRID_PLACES = 500;
/** What is assumed where nothing can be measured and the method gives no resolution. */
const QUADRUPOLE_WIDTH = 0.6;
const FLIGHT_TIME_STEPS = 5;
const USUAL_RESOLUTION = 10_000;
const USUAL_MZ = 500;
/** A peak much broader than assumed needs so many ions that its isotopes would show if they were resolved. */
const BROAD = 3;
const MIN_BROAD_IONS = 200;
/** A band has at least this many well-counted peaks, and reaches to at least this multiple of its first m/z. */
const BAND_PEAKS = 3;
const BAND_RATIO = 1.5;
/** The instrument's width is that of the narrowest peaks, but for this share, which may be spikes. */
const SPIKE_SHARE = 0.15;
const PAIR = 1.6;
const PAIR_DIP = { share: 0.1, sigmas: 2.5 };
const WELL_COUNTED_IONS = 100;
/** A peak of so few samples and ions may be one large pulse. */
const SPIKE = { steps: 2, ions: 50 };

export interface MeasuredShape extends PeakShape {
  /** What was expected before any peak was measured. */
  assumed: PeakShape;
  /** How many peaks it rests on. With none, the width is assumed. */
  peaks: number;
  /** Where its width is best known. */
  typicalMz: number;
  /** Whether more ions might give another width: too few were counted, or the peaks may be envelopes. */
  doubtful: boolean;
}

/** Flight-time data that were resampled lie on a grid that is even in m/z. */
function gridOf(scan: Signal, flightTime: boolean): Grid {
  const fitting = (grid: Grid): number => {
    const stride = Math.ceil(scan.mz.length / GRID_PLACES);
    let count = 0;
    for (let point = 1; point < scan.mz.length; point += stride) {
      const steps = (scan.mz[point]! - scan.mz[point - 1]!) / stepAt(grid, scan.mz[point]!);
      if (Math.abs(steps - 1) < 0.1) count++;
    }
    return count;
  };
  const [usual, even] = [estimateGrid(scan, flightTime), estimateGrid(scan, false)];
  return fitting(even) > 1.2 * fitting(usual) ? even : usual;
}

function assumedWidth(grid: Grid, mz: number, resolution: number | undefined): number {
  if (resolution === undefined && grid.step > 0) return (FLIGHT_TIME_STEPS * stepAt(grid, mz)) / mz;
  return 1 / (resolution ?? USUAL_RESOLUTION);
}

function narrowest(peaks: LonePeak[], ratio: number): LonePeak[] {
  const widths = Float64Array.from(peaks, ({ width }) => width).sort();
  return peaks.filter(({ width }) => width <= ratio * widths[Math.floor(SPIKE_SHARE * widths.length)]!);
}

const isWellCounted = ({ ions }: LonePeak): boolean => ions >= WELL_COUNTED_IONS;

/** Pairs too weak to show their valleys one by one still show them together. A pair is twice as wide as a peak. */
function arePairs(peaks: LonePeak[]): boolean {
  const total = (part: 'middle' | 'shoulders'): number => peaks.reduce((sum, peak) => sum + peak[part], 0);
  const [middle, shoulders] = [total('middle'), total('shoulders')];
  return middle < (1 - PAIR_DIP.share) * shoulders && sigmasApart(shoulders, middle) > PAIR_DIP.sigmas;
}

/** Without envelopes, then without the weak peaks, which stand out when narrow by chance, and then without pairs. */
function usualWidth(peaks: LonePeak[]): number {
  const sharp = peaks.some(isWellCounted) ? narrowest(peaks, BROAD) : peaks;
  const best = sharp.some(isWellCounted) ? narrowest(sharp.filter(isWellCounted), PAIR) : sharp;
  return median(best.map(({ width }) => width)) / (arePairs(best) ? 2 : 1);
}

/** Resolution falls toward low m/z, and a protein's envelopes lie above its sharp peaks. */
function bandsOf(peaks: LonePeak[], flightTime: boolean): WidthBand[] {
  const counted = peaks.filter(isWellCounted).map(({ mz }) => mz);
  const limits: number[] = [];
  for (let from = 0, to: number; ; from = to) {
    to = Math.max(from + BAND_PEAKS, countUpTo(counted, BAND_RATIO * counted[from]!));
    if (to + BAND_PEAKS > counted.length) break;
    limits.push(Math.sqrt(counted[to - 1]! * counted[to]!));
  }
  return [...limits, Infinity].map((below, band) => {
    const own = peaks.filter(({ mz }) => mz >= (limits[band - 1] ?? 0) && mz < below);
    return {
      below,
      width: usualWidth(own.map((peak) => (flightTime ? { ...peak, width: peak.width / peak.mz } : peak))),
    };
  });
}

function shapeFrom(signals: Signal[], assumed: PeakShape, middleMz: number): MeasuredShape {
  const { grid, ion, flightTime } = assumed;
  const peaks = signals
    .flatMap((signal) => findLonePeaks(signal, grid, ion, PEAKS_PER_SIGNAL))
    .filter(({ mz, width, ions }) => ions >= SPIKE.ions || width > SPIKE.steps * stepAt(grid, mz))
    .filter(({ mz, width, ions }) => ions >= MIN_BROAD_IONS || width < BROAD * widthAt(assumed, mz))
    .sort((a, b) => a.mz - b.mz);
  if (peaks.length === 0) return { ...assumed, assumed, peaks: 0, typicalMz: middleMz, doubtful: true };
  const shape = { ...assumed, bands: bandsOf(peaks, flightTime) };
  const typicalMz = peaks[peaks.length >> 1]!.mz;
  const broad = widthAt(shape, typicalMz) > BROAD * widthAt(assumed, typicalMz);
  const doubtful = broad || peaks.filter(isWellCounted).length < BAND_PEAKS;
  return { ...shape, assumed, peaks: peaks.length, typicalMz, doubtful };
}

/** `scans` are summed over any bins, and `resolution` is the method's. */
export function measurePeakShape(scans: Signal[], flightTime: boolean, resolution?: number): MeasuredShape {
  const longest = scans.reduce<Signal | undefined>((a, b) => (a && a.mz.length >= b.mz.length ? a : b), undefined);
  const grid = longest ? gridOf(longest, flightTime) : { flightTime, step: 0 };
  const middleMz = longest?.mz[longest.mz.length >> 1] ?? USUAL_MZ;
  const width = flightTime ? assumedWidth(grid, middleMz, resolution) : QUADRUPOLE_WIDTH;
  const assumed = { grid, flightTime, ion: measureIonSize(scans), bands: [{ below: Infinity, width }] };
  return shapeFrom(scans, assumed, middleMz);
}

/** Sums of neighbouring scans count more ions than single ones, but a drifting mass may have smeared their peaks. */
export function refinePeakShape(single: MeasuredShape, sums: Signal[]): MeasuredShape {
  const { assumed, typicalMz, flightTime } = single;
  const summed = shapeFrom(sums, assumed, typicalMz);
  // Weak peaks seem narrower than they are, but not by half.
  const smeared =
    flightTime && single.peaks >= BAND_PEAKS && widthAt(summed, typicalMz) > 2 * widthAt(single, typicalMz);
  return summed.peaks === 0 || smeared ? single : summed;
}
