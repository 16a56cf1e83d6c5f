/** The intensity of one ion: 1 from a counting detector, tens from an ADC, 100,000s from a photomultiplier. */
import type { Signal } from '../../model/signal.js';
import { median } from '../../numbers.js';

/** Enough for a median, and few enough to sort. */
const PLACES_PER_SIGNAL = 1500;
const MIN_VALUES = 8;
/** The largest may be the flanks of saturated peaks. */
const KEPT_EDGES = 0.98;
const MEDIAN_SQUARED_DEVIATE = 0.455;
/** A pulse that covers two cells hides up to this much of its noise from their differences. */
const HIDDEN_NOISE = 3;
/** Pulses of more than two samples look this much smoother sample by sample than their edges and pairs of samples say. */
const LONG_PULSE_RATIO = 5;
/** Such a pulse is at most this many times its edge, and hides at most this much of its noise. */
const LONG_PULSE = { edges: 16, hiddenNoise: 300 };
/** Where the profile bends or falls by more than this in its logarithm, pairs of samples show its shape and not noise. */
const GENTLE = 1;
const ABOVE_BASELINE = 3;

/** The one that carries the middle of the intensity, so that electronic blips count for little. */
function typicalEdge(edges: number[]): number {
  const sorted = Float64Array.from(edges)
    .sort()
    .subarray(0, Math.ceil(KEPT_EDGES * edges.length));
  let left = sorted.reduce((sum, edge) => sum + edge, 0) / 2;
  return sorted.find((edge) => (left -= edge) <= 0) ?? Infinity;
}

/** The squared third difference of the logarithm, which is zero on any Gaussian, over its variance for ions of size 1. */
function roughness(a: number, b: number, c: number, d: number): number {
  return Math.log((a / d) * (c / b) ** 3) ** 2 / (1 / a + 9 / b + 9 / c + 1 / d);
}

const noiseOf = (values: number[]): number =>
  values.length < MIN_VALUES ? Infinity : median(values) / MEDIAN_SQUARED_DEVIATE;

/** A baseline that is never zero may be electronic, and far quieter than the ions above it. */
function noiseAboveBaseline(signals: Signal[]): number {
  const values: number[] = [];
  for (const { intensity: y } of signals) {
    const stride = Math.ceil(y.length / PLACES_PER_SIGNAL);
    const least = ABOVE_BASELINE * median(y.filter((_, at) => at % stride === 0));
    for (let at = 0, run = 0; at < y.length; at++) {
      run = y[at]! > least && least > 0 ? run + 1 : 0;
      if (run >= 4) values.push(roughness(y[at - 3]!, y[at - 2]!, y[at - 1]!, y[at]!));
    }
  }
  return values.length < MIN_VALUES ? 0 : noiseOf(values);
}

/**
 * There are two signs of it. A point beside a zero is about half of one ion's pulse, and the roughness of the profile
 * is counting noise. Either errs upward, by a threshold or by overlapping peaks, so the lower counts.
 */
export function measureIonSize(signals: Signal[]): number {
  const edges: number[] = [];
  const bySample: number[] = [];
  const byPair: number[] = [];
  for (const { intensity: y } of signals) {
    const pair = (at: number): number => y[at]! + y[at + 1]!;
    const stride = Math.ceil(y.length / PLACES_PER_SIGNAL);
    for (let at = 0; at < y.length; at += stride) {
      let run = 0;
      while (run < 8 && y[at + run]! > 0) run++;
      if (run > 0 && (y[at - 1] === 0 || y[at + 1] === 0)) edges.push(y[at]!);
      if (run >= 4) bySample.push(roughness(y[at]!, y[at + 1]!, y[at + 2]!, y[at + 3]!));
      if (run < 8) continue;
      const [a, b, c, d] = [pair(at), pair(at + 2), pair(at + 4), pair(at + 6)];
      if (Math.abs(Math.log(a / d)) < GENTLE && Math.abs(Math.log((a * d) / (b * c))) < GENTLE)
        byPair.push(roughness(a, b, c, d));
    }
  }
  const fine = Math.max(noiseOf(bySample), edges.length < MIN_VALUES ? noiseAboveBaseline(signals) : 0);
  const coarse = noiseOf(byPair);
  // A few edges may all be small by chance, and serve only where there is nothing else.
  const edge = edges.length >= MIN_VALUES || fine === Infinity ? typicalEdge(edges) : Infinity;
  const longPulses = edge + coarse < Infinity && Math.min(2 * median(edges), coarse) > LONG_PULSE_RATIO * fine;
  const size = longPulses
    ? Math.min(LONG_PULSE.edges * edge, LONG_PULSE.hiddenNoise * fine, HIDDEN_NOISE * coarse)
    : Math.min(2 * edge, HIDDEN_NOISE * fine);
  return size > 1 && size < Infinity ? size : 1;
}
