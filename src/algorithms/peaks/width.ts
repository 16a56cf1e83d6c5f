/**
 * Measures how wide an analyser's peaks are. Sums of scans are picked at trial widths, the narrowest first, and a
 * Gaussian is fitted to each peak that is well counted and stands clear of the baseline and of its neighbours.
 */
import { Scratch, type Signal } from '../../model/signal.js';
import { WIDTH_SIGMAS, countUpTo, median, sumOf } from '../../numbers.js';
import { type Grid, estimateGrid, stepAt } from '../grid.js';
import { mergeSignals } from '../merge.js';
import { measureIonSize } from './ion-size.js';
import { aboveBaseline, centroid } from './picker.js';
import { intensityNear } from './search.js';
import { PULSE_SAMPLES, type PeakShape, type WidthLaw, widthAt } from './shape.js';

/**
 * A peak of 20 ions gives its width to about 15%, and a law needs 100 in all. Envelopes need so many, each and
 * in all, that resolved isotopes would show.
 */
const FEWEST_IONS = { peak: 20, law: 100, envelope: 100, envelopes: 500 };
const MOST_PEAKS = 100;
/** A TOF's width is the one that this share of its peaks lie below: saturation narrows a few, and overlap broadens more. */
const TYPICAL_SHARE = 0.35;
/** A neighbour with this share of a peak's intensity disturbs it. */
const NEIGHBOUR_SHARE = 0.25;
const VALLEY_SIGMAS = 3;
const FIT_ROUNDS = 8;
/** A trial finds peaks up to this many times as broad as itself, and the next trial is that much broader. */
const TRIAL_RATIO = 3;
/** The trials for a TOF, in samples, for a quadrupole, in m/z, and for envelopes, as resolutions. */
const TRIALS = { flightTime: [4, 12], quadrupole: [0.6, 1.8], envelopes: [5400, 1800, 600, 200, 67] };
/** Where nothing can be measured, and the method gives no resolution. */
const USUAL_RESOLUTION = 10_000;
const USUAL_MZ = 500;
/** Two peaks that overlap are at most this many times as broad as one. */
const BROAD = 2.6;
/** The isotopes of a protein of 200 kDa spread to this resolution, and those of a lighter one further. */
const SHARPEST_ENVELOPE = 8000;
/** On an envelope, a centroid of the analyser's width takes in up to this many widths, and a few ions by chance. */
const SLICE = { widths: 4.5, ions: 5 };
/** Of all the signal in their range. */
const ENVELOPE_SHARE = 0.2;
/** Envelopes are expected from this share of the lowest one's m/z, to take in the weaker charge states. */
const ENVELOPE_REACH = 0.75;

export interface MeasuredShape extends PeakShape {
  flightTime: boolean;
  /** How many peaks the width rests on. With none it is assumed. */
  peaks: number;
  /** Where the width is best known. */
  typicalMz: number;
  /** Where the width comes from if not from the function's own peaks: the user, or another function. */
  takenFrom?: { option: number | string } | { functionNumber: number };
}

interface FittedPeak {
  mz: number;
  width: number;
  intensity: number;
}

const longestOf = (scans: Signal[]): Signal | undefined =>
  scans.reduce<Signal | undefined>((a, b) => (a && a.mz.length >= b.mz.length ? a : b), undefined);

/** Flight-time data that were resampled lie on a grid that is even in m/z. */
export function measureGrid(scans: Signal[], flightTime: boolean): Grid {
  const scan = longestOf(scans);
  if (!scan) return { flightTime, step: 0 };
  const fitting = (grid: Grid): number => {
    let count = 0;
    for (let point = 1; point < scan.mz.length; point += Math.ceil(scan.mz.length / 500)) {
      if (Math.abs((scan.mz[point]! - scan.mz[point - 1]!) / stepAt(grid, scan.mz[point]!) - 1) < 0.1) count++;
    }
    return count;
  };
  const [usual, even] = [estimateGrid(scan, flightTime), estimateGrid(scan, false)];
  return fitting(even) > 1.2 * fitting(usual) ? even : usual;
}

type Points = Pick<Signal, 'mz' | 'intensity'>;

function pointsWithin({ mz, intensity }: Points, from: number, to: number): Points {
  const [first, end] = [countUpTo(mz, from), countUpTo(mz, to)];
  return { mz: mz.subarray(first, end), intensity: intensity.subarray(first, end) };
}

const intensityOf = ({ intensity }: Points): number => sumOf(intensity);

/** The moments of the points, weighted by a Gaussian. */
function weighted(
  { mz, intensity }: Points,
  centre: number,
  variance: number,
): [total: number, mean: number, variance: number] {
  const reach = 3.5 * Math.sqrt(variance);
  let [total, moment, squares] = [0, 0, 0];
  for (let point = countUpTo(mz, centre - reach); mz[point]! < centre + reach; point++) {
    const distance = mz[point]! - centre;
    const weight = intensity[point]! * Math.exp((-distance * distance) / (2 * variance));
    total += weight;
    moment += weight * distance;
    squares += weight * distance * distance;
  }
  return [total, centre + moment / total, squares / total - (moment / total) ** 2];
}

/** The width of the Gaussian that fits best: weighted by itself, a Gaussian has half its variance. */
function fitWidth(points: Points, start: number, trial: number): number {
  let [centre, variance] = [start, (trial / WIDTH_SIGMAS) ** 2];
  for (let round = 0; round < FIT_ROUNDS && variance > 0; round++) {
    [, centre, variance] = weighted(points, centre, variance);
    variance *= 2;
  }
  // Rounded, since the last digits of an exponential differ between JavaScript engines.
  return Number((WIDTH_SIGMAS * Math.sqrt(variance)).toPrecision(6));
}

/** Whether the dip between two centroids is more than counting noise, so that they are two peaks and not a ragged one. */
function areResolved(points: Points, one: number, other: number, ion: number): boolean {
  const rootOfIons = (mz: number): number => Math.sqrt(weighted(points, mz, ((other - one) / 6) ** 2)[0] / ion);
  // The root of a count has a standard deviation of one half.
  return Math.SQRT2 * (Math.min(rootOfIons(one), rootOfIons(other)) - rootOfIons((one + other) / 2)) > VALLEY_SIGMAS;
}

/** The strongest peaks that stand clear at a trial width. */
function clearPeaks(sum: Signal, trial: PeakShape): FittedPeak[] {
  const peaks = centroid(sum, trial, new Scratch());
  const least = trial.ion * FEWEST_IONS[trial.envelopes ? 'envelope' : 'peak'];
  const counted: number[] = [];
  for (let peak = 0; peak < peaks.mz.length; peak++) if (peaks.intensity[peak]! >= least) counted.push(peak);
  if (counted.length === 0) return [];
  const above = { mz: sum.mz, intensity: aboveBaseline(sum, trial) };
  const strongest = counted.sort((a, b) => peaks.intensity[b]! - peaks.intensity[a]!).slice(0, MOST_PEAKS);
  return strongest.flatMap((peak) => {
    const [mz, intensity] = [peaks.mz[peak]!, peaks.intensity[peak]!];
    const reach = TRIAL_RATIO * widthAt(trial, mz);
    const disturbs = (other: number): boolean => other >= NEIGHBOUR_SHARE * intensity;
    const [gross, net] = [sum, above].map((points) =>
      intensityOf(pointsWithin(points, mz - reach / 2, mz + reach / 2)),
    );
    // Chemical noise has a hump at every m/z, which would pass for an envelope.
    const repeats =
      trial.envelopes && reach < 3 && [-1, 1].some((step) => disturbs(intensityNear(peaks, mz + step, 0.3)));
    if (net! < gross! / 2 || repeats) return [];

    const near = pointsWithin(peaks, mz - reach, mz + reach);
    const neighbours = near.mz.filter((_, at) => disturbs(near.intensity[at]!));
    const [before, after] = [neighbours.findLast((other) => other < mz), neighbours.find((other) => other > mz)];
    if ([before, after].some((other) => other && !areResolved(sum, mz, other, trial.ion))) return [];
    const own = pointsWithin(above, (mz + (before ?? 0)) / 2, (mz + (after ?? Infinity)) / 2);
    const width = fitWidth(own, mz, reach / TRIAL_RATIO);
    return width < reach && width > reach / TRIAL_RATIO ** 2 ? { mz, width, intensity } : [];
  });
}

const totalOf = (peaks: FittedPeak[]): number => peaks.reduce((total, { intensity }) => total + intensity, 0);

function fitLaw(peaks: FittedPeak[], grid: Grid, flightTime: boolean): WidthLaw {
  if (!flightTime) {
    // A quadrupole's weak peaks are a few spikes, which look too narrow, so each peak counts by its intensity.
    let half = totalOf(peaks) / 2;
    return {
      constant: peaks.toSorted((a, b) => a.width - b.width).find(({ intensity }) => (half -= intensity) <= 0)!.width,
    };
  }
  const shares = Float64Array.from(
    peaks,
    ({ mz, width }) => (width ** 2 - (PULSE_SAMPLES * stepAt(grid, mz)) ** 2) / mz ** 2,
  );
  const typical = shares.sort()[Math.floor(TYPICAL_SHARE * peaks.length)]!;
  return { share: Math.sqrt(Math.max(0, typical)), samples: PULSE_SAMPLES };
}

/** Peaks far broader than the analyser's, in which no isotopes stand out, and which hold much of the signal there. */
function envelopesIn(sum: Signal, shape: PeakShape, resolved: FittedPeak[]): FittedPeak[] {
  let sharp: Signal | undefined;
  const isEnvelope = ({ mz, width, intensity }: FittedPeak): boolean => {
    if (width < Math.max(BROAD * widthAt(shape, mz), mz / SHARPEST_ENVELOPE)) return false;
    const inside = resolved.filter((peak) => Math.abs(peak.mz - mz) < width && peak.width < width / 2);
    if (totalOf(inside) > NEIGHBOUR_SHARE * intensity) return false;
    sharp ??= centroid(sum, shape, new Scratch());
    return (
      intensityNear(sharp, mz, width) < (intensity * SLICE.widths * widthAt(shape, mz)) / width + SLICE.ions * shape.ion
    );
  };
  let best: FittedPeak[] = [];
  for (const resolution of TRIALS.envelopes) {
    const peaks = clearPeaks(sum, { ...shape, envelopes: { from: 0, resolution } }).filter(isEnvelope);
    // A broader trial finds the same peaks again, with a little more of what lies around them.
    if (totalOf(peaks) > 1.5 * totalOf(best)) best = peaks;
  }
  const dominate = ({ mz }: FittedPeak, at: number): boolean => {
    const all = intensityOf(pointsWithin(sum, ENVELOPE_REACH * mz, Infinity));
    return totalOf(best.slice(at)) > Math.max(ENVELOPE_SHARE * all, FEWEST_IONS.envelopes * shape.ion);
  };
  const lowest = best.sort((a, b) => a.mz - b.mz).findIndex(dominate);
  return lowest < 0 ? [] : best.slice(lowest);
}

/** Each group is neighbouring scans, summed over any bins. `resolution` is the method's. */
export function measurePeakShape(groups: Signal[][], flightTime: boolean, resolution?: number): MeasuredShape {
  const scans = groups.flat();
  const longest = longestOf(scans);
  const grid = measureGrid(scans, flightTime);
  const ion = measureIonSize(scans);
  const sums = groups.map((group) => mergeSignals(group, (mz) => stepAt(grid, mz) / 2, new Scratch()));
  const trials: WidthLaw[] = flightTime
    ? TRIALS.flightTime.map((samples) => ({ samples }))
    : TRIALS.quadrupole.map((constant) => ({ constant }));

  const areEnough = (peaks: FittedPeak[]): boolean => totalOf(peaks) >= FEWEST_IONS.law * ion;
  const shapeFrom = (peaks: FittedPeak[]): MeasuredShape => {
    if (areEnough(peaks)) {
      const typicalMz = median(peaks.map(({ mz }) => mz));
      return { grid, ion, flightTime, width: fitLaw(peaks, grid, flightTime), peaks: peaks.length, typicalMz };
    }
    const width = flightTime ? { share: 1 / (resolution ?? USUAL_RESOLUTION) } : trials[0]!;
    return { grid, ion, flightTime, width, peaks: 0, typicalMz: longest?.mz[longest.mz.length >> 1] ?? USUAL_MZ };
  };

  let peaks: FittedPeak[] = [];
  for (const width of trials) {
    if (grid.step > 0 && !areEnough(peaks)) peaks = sums.flatMap((sum) => clearPeaks(sum, { grid, ion, width }));
  }
  const broad = flightTime ? sums.flatMap((sum) => envelopesIn(sum, shapeFrom(peaks), peaks)) : [];
  if (broad.length === 0) return shapeFrom(peaks);
  const from = ENVELOPE_REACH * Math.min(...broad.map(({ mz }) => mz));
  const envelopes = { from, resolution: median(broad.map(({ mz, width }) => mz / width)) };
  // The noise on an envelope passes for sharp peaks.
  return { ...shapeFrom(peaks.filter(({ mz }) => mz < from)), envelopes };
}
