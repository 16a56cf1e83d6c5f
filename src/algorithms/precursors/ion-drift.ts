/** Where along drift an ion lies. */
import type { Signal } from '../../model/signal.js';
import { countUpTo, sumOf } from '../../numbers.js';

/** The centre, in bins, of the strongest drift peak of the points within `tolerance` of `mz`. */
export function driftBinOf(frame: Signal, mz: number, tolerance: number): number | undefined {
  const { starts } = frame;
  const totals = Array.from({ length: starts.length - 1 }, (_, bin) => {
    const masses = frame.mz.subarray(starts[bin], starts[bin + 1]);
    const [from, to] = [mz - tolerance, mz + tolerance].map((limit) => starts[bin]! + countUpTo(masses, limit));
    return sumOf(frame.intensity.subarray(from, to));
  });
  const smooth = totals.map((total, bin) => (totals[bin - 1] ?? 0) + 2 * total + (totals[bin + 1] ?? 0));
  const top = smooth.reduce((best, value, bin) => (value > smooth[best]! ? bin : best), 0);
  if (!(smooth[top]! > 0)) return undefined;
  // What lies above half height, so that a tail or a second conformer does not pull it.
  const half = smooth[top]! / 2;
  let first = top;
  while (smooth[first - 1]! > half) first--;
  let weights = 0;
  let moment = 0;
  for (let bin = first; smooth[bin]! > half; bin++) {
    weights += smooth[bin]! - half;
    moment += (smooth[bin]! - half) * bin;
  }
  return moment / weights;
}
