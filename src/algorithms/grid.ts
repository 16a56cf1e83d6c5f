/** The positions at which a profile scan was sampled. Runs store only the points near signal. */
import type { Signal } from '../model/signal.js';
import { sumOf } from '../numbers.js';

const SAMPLES = 64;
/** Anything wider is the distance between peaks, not between samples. */
const MAX_STEP = { flightTime: 0.01, linear: 10 };

export interface Grid {
  /** A flight-time grid is even in the root of the mass; a quadrupole's is even in the mass. */
  flightTime: boolean;
  /** Zero if the scan does not show it. */
  step: number;
}

export function estimateGrid({ mz, intensity }: Signal, flightTime: boolean): Grid {
  const steps: number[] = [];
  const stride = Math.ceil(mz.length / SAMPLES);
  for (let point = 1; point < mz.length; point += stride) {
    while (point < mz.length && intensity[point] === 0 && intensity[point - 1] === 0) point++;
    const step = flightTime ? Math.sqrt(mz[point]!) - Math.sqrt(mz[point - 1]!) : mz[point]! - mz[point - 1]!;
    if (step > 0) steps.push(step);
  }
  const sorted = Float64Array.from(steps).sort();
  const small = sorted[sorted.length >> 3] ?? Infinity;
  if (small > MAX_STEP[flightTime ? 'flightTime' : 'linear']) return { flightTime, step: 0 };
  // Averaging recovers the precision that rounding the masses to 32 bits took.
  const single = sorted.filter((step) => Math.abs(step - small) < small / 4);
  return { flightTime, step: sumOf(single) / single.length };
}

/** The distance from `mz` to the next sample. */
export function stepAt({ flightTime, step }: Grid, mz: number): number {
  return flightTime ? 2 * step * Math.sqrt(mz) : step;
}

/** The sample `count` steps above `mz`, or below if negative. */
export function stepFrom({ flightTime, step }: Grid, mz: number, count: number): number {
  const moved = (flightTime ? Math.sqrt(mz) : mz) + count * step;
  return Math.fround(flightTime ? moved * moved : moved);
}

/** Neighbouring points further apart than this many steps have unstored samples between them. */
export const GAP_STEPS = 1.6;
