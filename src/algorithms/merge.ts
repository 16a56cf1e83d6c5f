/** Sums scans, bin by bin. */
import { type Scratch, type Signal, trimmed } from '../model/signal.js';

/** How far apart, at some m/z, two scans' points may lie and still be one. */
type Tolerance = (mz: number) => number;

function mergePair(a: Signal, b: Signal, tolerance: Tolerance, scratch: Scratch): Signal {
  const result = scratch.signal(a.mz.length + b.mz.length, a.starts.length - 1);
  const { mz: massesA, intensity: valuesA } = a;
  const { mz: massesB, intensity: valuesB } = b;
  const { mz, intensity } = result;
  let count = 0;
  for (let bin = 1, inA = 0, inB = 0; bin < a.starts.length; bin++) {
    const endA = a.starts[bin]!;
    const endB = b.starts[bin]!;
    while (inA < endA || inB < endB) {
      const mzA = inA < endA ? massesA[inA]! : Infinity;
      const mzB = inB < endB ? massesB[inB]! : Infinity;
      if (mzA === mzB) {
        mz[count] = mzA;
        intensity[count++] = valuesA[inA++]! + valuesB[inB++]!;
        continue;
      }
      const lower = Math.min(mzA, mzB);
      const upper = Math.max(mzA, mzB);
      // A third point between the two is closer to one of them, and pairing these would break the order.
      const next =
        mzA < mzB ? (inA + 1 < endA ? massesA[inA + 1]! : Infinity) : inB + 1 < endB ? massesB[inB + 1]! : Infinity;
      if (next > upper && upper - lower <= tolerance(lower)) {
        const share = valuesB[inB]!;
        const total = valuesA[inA++]! + valuesB[inB++]!;
        mz[count] = total > 0 ? Math.fround(mzA + ((mzB - mzA) * share) / total) : mzA;
        intensity[count++] = total;
      } else {
        mz[count] = lower;
        intensity[count++] = inB === endB || (inA < endA && mzA < mzB) ? valuesA[inA++]! : valuesB[inB++]!;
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
