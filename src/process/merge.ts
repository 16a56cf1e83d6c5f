/** Sums scans, bin by bin. */
import { type Scratch, type Signal, trimmed } from '../model/signal.js';

/** How far apart, at some m/z, two scans' points may lie and still be one. */
export type Tolerance = (mz: number) => number;

/** Centroids of one ion scatter about 20 ppm from scan to scan. */
export const centroidTolerance: Tolerance = (mz) => 20 * 1e-6 * mz;

function mergePair(a: Signal, b: Signal, tolerance: Tolerance, scratch: Scratch): Signal {
  const result = scratch.signal(a.mz.length + b.mz.length, a.starts.length - 1);
  let count = 0;
  for (let bin = 1, inA = 0, inB = 0; bin < a.starts.length; bin++) {
    const endA = a.starts[bin]!;
    const endB = b.starts[bin]!;
    while (inA < endA || inB < endB) {
      const mzA = inA < endA ? a.mz[inA]! : Infinity;
      const mzB = inB < endB ? b.mz[inB]! : Infinity;
      const lower = Math.min(mzA, mzB);
      const upper = Math.max(mzA, mzB);
      // A third point between the two is closer to one of them, and pairing these would break the order.
      const next =
        mzA < mzB ? (inA + 1 < endA ? a.mz[inA + 1]! : Infinity) : inB + 1 < endB ? b.mz[inB + 1]! : Infinity;
      if (upper === lower || (upper - lower <= tolerance(lower) && next > upper)) {
        const share = b.intensity[inB]!;
        const total = a.intensity[inA++]! + b.intensity[inB++]!;
        result.mz[count] = total > 0 ? Math.fround(mzA + ((mzB - mzA) * share) / total) : mzA;
        result.intensity[count++] = total;
      } else {
        result.mz[count] = lower;
        result.intensity[count++] =
          inB === endB || (inA < endA && mzA < mzB) ? a.intensity[inA++]! : b.intensity[inB++]!;
      }
    }
    result.starts[bin] = count;
  }
  return trimmed(result);
}

/** The signals must have the same number of bins. */
export function mergeSignals(signals: Signal[], tolerance: Tolerance, scratch: Scratch): Signal {
  if (signals.length === 1) return signals[0]!;
  const half = signals.length >> 1;
  const [first, second] = [signals.slice(0, half), signals.slice(half)].map((part) =>
    mergeSignals(part, tolerance, scratch),
  );
  return mergePair(first!, second!, tolerance, scratch);
}
