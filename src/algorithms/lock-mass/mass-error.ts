/** The mass error over time, smoothed from the lock peak's measurements. */
import { countUpTo, median, sumOf } from '../../numbers.js';

export interface Measurement {
  /** Minutes. */
  time: number;
  ppm: number;
}

/** Joined by straight lines, and level beyond its ends. */
export interface MassErrorCurve {
  times: number[];
  ppm: number[];
}

/** A polynomial through the `reach` measurements on each side of a time. */
interface Smoother {
  degree: 0 | 1 | 2;
  reach: number;
}

/** The steadiest first. */
const SMOOTHERS: Smoother[] = [
  { degree: 0, reach: 8 },
  { degree: 1, reach: 16 },
  { degree: 1, reach: 6 },
  { degree: 2, reach: 8 },
  { degree: 1, reach: 3 },
  { degree: 2, reach: 4 },
  { degree: 2, reach: 2 },
];
const OUTLIER_SIGMAS = 5;
const MIN_OUTLIER_PPM = 2;
/** The first and last measurement are predicted from one side only, which is that much less certain. */
const END_LENIENCE = 3;
const MIN_POINTS_FOR_OUTLIERS = 6;
/** How far the curve goes on before the first measurement and after the last. */
const EXTRAPOLATED_MINUTES = 1;
const GAP_INTERVALS = 20;
const MIN_GAP_MINUTES = 0.5;
/** A block that lasts less than this share of the gap beside it is one measurement. */
const BRIEF_SHARE = 0.2;
const KNOT_MINUTES = 0.1;
const MAX_KNOTS_PER_GAP = 32;

/** Least squares, with the degree lowered where the points cannot carry it. */
function fitAt(points: Measurement[], time: number, degree: number): number {
  const mean = (value: (point: Measurement) => number): number =>
    points.reduce((sum, point) => sum + value(point), 0) / points.length;
  const centre = mean((point) => point.time);
  const variance = mean((point) => (point.time - centre) ** 2);
  let value = mean((point) => point.ppm);
  if (degree === 0 || !(variance > 1e-12)) return value;
  const skew = mean((point) => (point.time - centre) ** 3) / variance;
  // These two terms are orthogonal to each other and to the mean, so each is fitted alone.
  const terms = [
    (at: number): number => at - centre,
    (at: number): number => (at - centre) * (at - centre - skew) - variance,
  ];
  for (const term of terms.slice(0, Math.min(degree, points.length - 1))) {
    const norm = mean((point) => term(point.time) ** 2);
    if (norm > 1e-18) value += (term(time) * mean((point) => term(point.time) * point.ppm)) / norm;
  }
  return value;
}

/** The 2 · `reach` points around position `at`, shifted inward at the ends. */
function windowAt<T>(points: T[], at: number, reach: number, extra = 0): T[] {
  const size = 2 * reach + extra;
  const from = Math.max(0, Math.min(at - reach, points.length - size));
  return points.slice(from, from + size);
}

/** How far each measurement lies from what the others predict. */
function surprises(points: Measurement[], { degree, reach }: Smoother): number[] {
  return points.map((point, at) => {
    const others = windowAt(points, at, reach, 1).filter((other) => other !== point);
    return others.length === 0 ? 0 : Math.abs(point.ppm - fitAt(others, point.time, degree));
  });
}

/** The smoother that best predicts each measurement from the others. A more flexible one has to be clearly better. */
function chooseSmoother(points: Measurement[]): Smoother {
  // Two points that differ by more than noise show a trend, though neither can be predicted from the other.
  if (points.length === 2) return SMOOTHERS[Math.abs(points[0]!.ppm - points[1]!.ppm) > MIN_OUTLIER_PPM ? 1 : 0]!;
  let best = { smoother: SMOOTHERS[0]!, error: Infinity };
  for (const smoother of SMOOTHERS) {
    const error = sumOf(surprises(points, smoother));
    if (error < 0.9 * best.error) best = { smoother, error };
  }
  return best.smoother;
}

/** The stretches between which there are gaps far longer than the usual interval, as in MALDI. Most runs are one. */
export function blocksOf<T extends { time: number }>(points: T[]): T[][] {
  const intervals = points.slice(1).map(({ time }, at) => time - points[at]!.time);
  const longest = Math.max(MIN_GAP_MINUTES, GAP_INTERVALS * median(intervals));
  const starts = [0, ...intervals.flatMap((interval, at) => (interval > longest ? at + 1 : []))];
  return starts.map((start, at) => points.slice(start, starts[at + 1]));
}

export function withoutOutliers<T extends Measurement>(measurements: T[]): T[] {
  return blocksOf(measurements).flatMap(dropOutliers);
}

/** Drops the worst of each neighbourhood, again and again, since an outlier also makes its neighbours look wrong. */
function dropOutliers<T extends Measurement>(measurements: T[]): T[] {
  let points = measurements;
  for (let round = 0; round < 10 && points.length >= MIN_POINTS_FOR_OUTLIERS; round++) {
    const smoother = chooseSmoother(points);
    const last = points.length - 1;
    const errors = surprises(points, smoother).map((error, at) =>
      at === 0 || at === last ? error / END_LENIENCE : error,
    );
    const limit = Math.max(MIN_OUTLIER_PPM, OUTLIER_SIGMAS * 1.48 * median(errors));
    const kept = points.filter(
      (_, at) => errors[at]! <= limit || errors[at]! < Math.max(...windowAt(errors, at, 4, 1)),
    );
    if (kept.length === points.length) break;
    points = kept;
  }
  return points;
}

interface Stretch extends MassErrorCurve {
  surprises: number[];
}

function smoothBlock(points: Measurement[], minutesBefore: number, minutesAfter: number): Stretch {
  const smoother = chooseSmoother(points);
  const measured = points.map(({ time }) => time);
  const span = measured.at(-1)! - measured[0]!;
  const edges = [
    measured[0]! - Math.min(minutesBefore, span),
    ...measured,
    measured.at(-1)! + Math.min(minutesAfter, span),
  ];
  const times = edges.flatMap((time, at) => {
    const gap = (edges[at + 1] ?? time) - time;
    const knots = Math.min(MAX_KNOTS_PER_GAP, Math.ceil(gap / KNOT_MINUTES) || 1);
    return Array.from({ length: knots }, (_, knot) => time + (gap * knot) / knots);
  });
  const ppm = times.map((time) =>
    fitAt(windowAt(points, countUpTo(measured, time), smoother.reach), time, smoother.degree),
  );
  return { times, ppm, surprises: surprises(points, smoother) };
}

function averageBlock(points: Measurement[]): Stretch {
  const time = median(points.map((point) => point.time));
  // With too few measurements to have dropped outliers, the median is safer than the mean.
  const ppm =
    points.length < MIN_POINTS_FOR_OUTLIERS ? median(points.map((point) => point.ppm)) : fitAt(points, time, 0);
  return { times: [time], ppm: [ppm], surprises: points.map((point) => Math.abs(point.ppm - ppm)) };
}

/**
 * The measurements must rise in time. Blocks are fitted one by one, since a polynomial would swing across a gap.
 * A curve that is `held` does not go on beyond its ends. `scatter` is the typical distance from the curve, in ppm.
 */
export function fitMassError(points: Measurement[], held = false): { curve: MassErrorCurve; scatter: number } {
  const blocks = blocksOf(points);
  const beyond = held ? 0 : EXTRAPOLATED_MINUTES;
  const stretches = blocks.map((block, at) => {
    const [before, after] = [blocks[at - 1]?.at(-1), blocks[at + 1]?.[0]];
    const [from, to] = [block[0]!.time, block.at(-1)!.time];
    const gap = Math.min(from - (before?.time ?? -Infinity), (after?.time ?? Infinity) - to);
    return blocks.length > 1 && to - from < BRIEF_SHARE * gap
      ? averageBlock(block)
      : smoothBlock(block, before ? 0 : beyond, after ? 0 : beyond);
  });
  const joined = (key: keyof Stretch): number[] => stretches.flatMap((stretch) => stretch[key]);
  return { curve: { times: joined('times'), ppm: joined('ppm') }, scatter: median(joined('surprises')) };
}

export function errorAt({ times, ppm }: MassErrorCurve, time: number): number {
  const after = countUpTo(times, time);
  if (after === 0 || after === times.length) return ppm[Math.max(0, after - 1)]!;
  const share = (time - times[after - 1]!) / (times[after]! - times[after - 1]!);
  return ppm[after - 1]! + share * (ppm[after]! - ppm[after - 1]!);
}

/** The curve that gives these factors. Interpolating errors in place of factors changes a mass by under 0.01 ppm. */
export function curveOfFactors(factors: { time: number; factor: number }[]): MassErrorCurve {
  return { times: factors.map(({ time }) => time), ppm: factors.map(({ factor }) => (1 / factor - 1) * 1e6) };
}

/** What to multiply a scan's masses by. */
export function correctionAt(curve: MassErrorCurve, time: number): number {
  return 1 / (1 + errorAt(curve, time) / 1e6);
}

/** Rounds to 32 bits, the precision of the masses that it is given. */
export function scaleMasses(mz: Float64Array, factor: number): void {
  for (let point = 0; point < mz.length; point++) mz[point] = Math.fround(mz[point]! * factor);
}
