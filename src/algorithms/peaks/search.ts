/** Looks for peaks in a list of centroids. */
import type { Signal } from '../../model/signal.js';
import { countUpTo } from '../../numbers.js';

export function strongestNear({ mz, intensity }: Signal, target: number, tolerance: number): number | undefined {
  let best: number | undefined;
  for (let peak = countUpTo(mz, target - tolerance); peak < mz.length && mz[peak]! <= target + tolerance; peak++) {
    if (intensity[peak]! > (best === undefined ? 0 : intensity[best]!)) best = peak;
  }
  return best;
}

/** Of the strongest peak there, or 0. */
export function intensityNear(peaks: Signal, target: number, tolerance: number): number {
  const peak = strongestNear(peaks, target, tolerance);
  return peak === undefined ? 0 : peaks.intensity[peak]!;
}
