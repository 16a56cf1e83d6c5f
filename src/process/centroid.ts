/**
 * Peak picking for profile data. A run of neighbouring points is cut at its valleys; each piece becomes
 * one peak with the piece's summed intensity, at the centre of its area above half height or, if it is narrow,
 * at the top of the Gaussian through its highest points.
 */
import { type Scratch, type Signal, trimmed } from '../model/signal.js';
import { GAP_STEPS, type Grid } from './grid.js';

/** A valley parts two peaks if it is this share of the lower one deep, and deeper than its counting noise. */
const VALLEY_SHARE = 0.04;
const VALLEY_NOISE = 1.5;
/** With fewer points there is no shape to measure, and the weighted mean is taken. */
const MIN_SHAPED_POINTS = 4;
/** With so few points above half height, straight lines between them would shift the peak by up to 2 ppm. */
const NARROW_POINTS = 3;
/** Where zeros are stored they part the peaks, and a grid that is not quite what we expect must not. */
const WIDE_GAP_STEPS = 12;

function isDeep(valley: number, peak: number): boolean {
  const depth = peak - valley;
  return depth > VALLEY_SHARE * peak && depth * depth > VALLEY_NOISE * VALLEY_NOISE * peak;
}

/** Light smoothing, so that one low sample does not split a peak, unless it is far too low for noise. */
function smoothed(before: number, value: number, after: number): number {
  const lower = before < after ? before : after;
  if (value < 0.6 * lower && (lower - value) ** 2 > 64 * lower) return value;
  return (before + 2 * value + after) / 4;
}

/** The centre of the area between `level` and the lines that join the points `first` to `last`. */
function centreAbove({ mz, intensity }: Signal, first: number, last: number, level: number): number {
  const origin = mz[first]!;
  let area = 0;
  let moment = 0;
  // The curve falls to zero one step beyond each end.
  let x0 = origin - mz[first + 1]!;
  let y0 = -level;
  for (let point = first; point <= last + 1; point++) {
    const x1 = (point > last ? 2 * mz[last]! - mz[last - 1]! : mz[point]!) - origin;
    const y1 = (point > last ? 0 : intensity[point]!) - level;
    if (y0 > 0 || y1 > 0) {
      const crossing = y0 < 0 || y1 < 0 ? x0 + ((x1 - x0) * y0) / (y0 - y1) : 0;
      const left = y0 < 0 ? crossing : x0;
      const right = y1 < 0 ? crossing : x1;
      const a = y0 < 0 ? 0 : y0;
      const b = y1 < 0 ? 0 : y1;
      area += ((right - left) * (a + b)) / 2;
      moment += ((right - left) * (a * (2 * left + right) + b * (left + 2 * right))) / 6;
    }
    x0 = x1;
    y0 = y1;
  }
  return area > 0 ? origin + moment / area : (origin + mz[last]!) / 2;
}

/** The top of the Gaussian through a point and its neighbours, which are lower. */
function gaussianTop({ mz, intensity }: Signal, apex: number): number {
  const left = Math.log(intensity[apex]! / intensity[apex - 1]!);
  const right = Math.log(intensity[apex]! / intensity[apex + 1]!);
  return mz[apex]! + (((mz[apex + 1]! - mz[apex - 1]!) / 4) * (left - right)) / (left + right);
}

function positionOf(signal: Signal, first: number, last: number, floor: number): number {
  const { intensity } = signal;
  let apex = first;
  for (let point = first + 1; point <= last; point++) if (intensity[point]! > intensity[apex]!) apex = point;
  const half = intensity[apex]! / 2;
  let width = 0;
  for (let point = first; point <= last; point++) if (intensity[point]! > half) width++;
  return width <= NARROW_POINTS && apex > first && apex < last
    ? gaussianTop(signal, apex)
    : centreAbove(signal, first, last, Math.max(half, floor));
}

/** Adds the peaks of the points `from` up to `to`, and returns the new number of peaks. */
function addPeaks(signal: Signal, from: number, to: number, peaks: Signal, count: number): number {
  const { intensity } = signal;
  let first = from;
  let top = 0;
  let low = 0;
  let valley = from;
  for (let point = from; point <= to; point++) {
    let value = 0;
    if (point < to) {
      value = smoothed(
        point > from ? intensity[point - 1]! : 0,
        intensity[point]!,
        point + 1 < to ? intensity[point + 1]! : 0,
      );
      if (value <= low || !isDeep(low, Math.min(top, value))) {
        if (value > top || value < low) {
          top = Math.max(top, value);
          low = value;
          valley = point;
        }
        continue;
      }
    }
    const last = point < to ? valley : to - 1;
    const before = first > from ? intensity[first]! : 0;
    const after = point < to ? intensity[last]! : 0;
    // Neighbours share the point in their valley.
    let total = -(before + after) / 2;
    for (let at = first; at <= last; at++) total += intensity[at]!;
    peaks.mz[count] = Math.fround(positionOf(signal, first, last, Math.max(before, after)));
    peaks.intensity[count++] = total;
    first = last;
    top = low = value;
    valley = point;
  }
  return count;
}

/** Drift bins are `sparse`: no stored zeros part their peaks, so every missing sample does. */
export function centroid(signal: Signal, grid: Grid, sparse: boolean, scratch: Scratch): Signal {
  const { mz, intensity, starts } = signal;
  const peaks = scratch.signal(mz.length, starts.length - 1);
  const { mz: peakMz, intensity: peakIntensity } = peaks;
  const gap = (sparse ? GAP_STEPS : WIDE_GAP_STEPS) * grid.step;
  // Squared, to spare a root for every point.
  const gapPerMass = grid.flightTime ? (2 * gap) ** 2 : 0;
  const fixedGap = grid.flightTime ? 0 : gap ** 2;
  let count = 0;
  for (let bin = 1, point = 0; bin < starts.length; bin++) {
    for (const end = starts[bin]!; point < end;) {
      const from = point++;
      let total = intensity[from]!;
      if (total <= 0) continue;
      let moment = total * mz[from]!;
      for (; point < end && intensity[point]! > 0; point++) {
        const distance = mz[point]! - mz[point - 1]!;
        if (distance * distance > gapPerMass * mz[point]! + fixedGap) break;
        total += intensity[point]!;
        moment += intensity[point]! * mz[point]!;
      }
      if (point - from >= MIN_SHAPED_POINTS) {
        count = addPeaks(signal, from, point, peaks, count);
      } else {
        peakMz[count] = Math.fround(moment / total);
        peakIntensity[count++] = total;
      }
    }
    peaks.starts[bin] = count;
  }
  return trimmed(peaks);
}
