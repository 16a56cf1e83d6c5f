/** The intensity of one ion: 1 from a counting detector, tens from an ADC, 100,000s from a photomultiplier. */
import type { Signal } from '../../model/signal.js';
import { MEDIAN_SQUARED_DEVIATE, median, sumOf } from '../../numbers.js';

/** Enough for a median, and few enough to sort. */
const MOST_VALUES = 3000;
const FEWEST_VALUES = 8;
/** An ion's pulse is so many times its first point. */
const EDGES = { usual: 1.5, most: 4 };
/** A longer run of points is more than one ion. */
const PULSE_SAMPLES = 3;
/** The largest values may be those of peaks. */
const KEPT_SHARE = 0.99;

/** The value that carries the middle of the intensity, so that electronic blips count for little. */
function typical(values: number[]): number {
  const sorted = Float64Array.from(values)
    .sort()
    .subarray(0, Math.ceil(KEPT_SHARE * values.length));
  let left = sumOf(sorted) / 2;
  return sorted.find((value) => (left -= value) <= 0) ?? 1;
}

/** Where a profile has no zeros, the variance of neighbouring groups of samples is their level times the ion's size. */
function fromNoise(scans: Signal[]): number {
  const ratios: number[] = [];
  for (const { intensity: y } of scans) {
    for (let at = 0; at + 5 < y.length; at += Math.ceil((scans.length * y.length) / MOST_VALUES)) {
      const [first, second] = [y[at]! + y[at + 1]! + y[at + 2]!, y[at + 3]! + y[at + 4]! + y[at + 5]!];
      if (first + second > 0) ratios.push((first - second) ** 2 / (first + second));
    }
  }
  return ratios.length < FEWEST_VALUES ? 1 : median(ratios) / MEDIAN_SQUARED_DEVIATE;
}

/** Most short runs of points between zeros are one ion. Where they are whole peaks, their edges still show its size. */
export function measureIonSize(scans: Signal[]): number {
  const pulses: number[] = [];
  const edges: number[] = [];
  for (const { intensity: y } of scans) {
    for (let at = 1; at < y.length && edges.length < MOST_VALUES; at++) {
      if (!(y[at]! > 0 && y[at - 1] === 0)) continue;
      const first = at;
      let total = 0;
      while (y[at]! > 0) total += y[at++]!;
      edges.push(y[first]!);
      if (at - first <= PULSE_SAMPLES) pulses.push(total);
    }
  }
  const edge = edges.length > 0 ? typical(edges) : Infinity;
  if (pulses.length >= FEWEST_VALUES) return Math.max(1, Math.min(typical(pulses), EDGES.most * edge));
  return Math.max(1, Math.min(fromNoise(scans), EDGES.usual * edge));
}
