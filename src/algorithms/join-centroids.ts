/**
 * Joins the centroids that one ion gives in several scans. They scatter, so they are counted in fine cells, and each
 * strong cell then gathers its weaker neighbours into one peak. The order of the scans does not matter.
 */
import { type Scratch, type Signal, trimmed } from '../model/signal.js';
import { risingOrder } from '../numbers.js';
import { mergeSignals } from './merge.js';

/** How far from a peak its centroids may lie: as a share of the m/z in a flight tube, and in m/z in a quadrupole. */
const REACH = { flightTime: 20e-6, quadrupole: 0.35 };
const CELLS_IN_REACH = 10;

export const cellOf = (mz: number, flightTime: boolean): number =>
  Math.floor(CELLS_IN_REACH * (flightTime ? Math.log1p(mz) / REACH.flightTime : mz / REACH.quadrupole));

/** The cells that hold anything, in rising order. */
export interface Cells {
  numbers: ArrayLike<number>;
  sums: Float64Array;
  /** The sums of intensity times m/z. */
  moments: Float64Array;
}

/** Works in place, and leaves the gathered cells with a sum of 0. */
export function gatherCells({ numbers, sums, moments }: Cells): void {
  const inReach = (a: number, b: number): boolean => Math.abs(numbers[a]! - numbers[b]!) <= CELLS_IN_REACH;
  const taken = new Uint8Array(sums.length);
  const gather = (peak: number): void => {
    if (taken[peak]) return;
    taken[peak] = 1;
    for (let side = -1; side <= 1; side += 2) {
      for (let at = peak + side; taken[at] === 0 && inReach(at, peak); at += side) {
        taken[at] = 1;
        sums[peak]! += sums[at]!;
        moments[peak]! += moments[at]!;
        sums[at] = 0;
      }
    }
  };
  // Cells between two gaps owe nothing to the others. Most such groups are one peak, which needs no sorting.
  for (let first = 0, last = 0; first < sums.length; first = ++last) {
    while (last + 1 < sums.length && inReach(last, last + 1)) last++;
    if (inReach(first, last)) gather(first);
    else for (const at of risingOrder(sums.subarray(first, last + 1)).reverse()) gather(first + at);
  }
}

/** Bin by bin. Each peak has the summed intensity of its centroids, at their weighted mean. One scan stays as it is. */
export function joinCentroids(scans: Signal[], flightTime: boolean, scratch: Scratch): Signal {
  if (scans.length === 1) return scans[0]!;
  const { mz, intensity, starts } = mergeSignals(scans, () => 0, scratch);
  const peaks = scratch.signal(mz.length, starts.length - 1);
  const numbers = scratch.int32(mz.length);
  const sums = scratch.float64(mz.length).fill(0);
  const moments = scratch.float64(mz.length).fill(0);
  for (let bin = 1, end = 0, count = 0; bin < starts.length; bin++) {
    const first = end;
    for (let point = starts[bin - 1]!; point < starts[bin]!; point++) {
      if (intensity[point] === 0) continue;
      const cell = cellOf(mz[point]!, flightTime);
      if (end === first || numbers[end - 1] !== cell) numbers[end++] = cell;
      sums[end - 1]! += intensity[point]!;
      moments[end - 1]! += intensity[point]! * mz[point]!;
    }
    gatherCells({
      numbers: numbers.subarray(first, end),
      sums: sums.subarray(first, end),
      moments: moments.subarray(first, end),
    });
    for (let at = first; at < end; at++) {
      if (sums[at] === 0) continue;
      peaks.mz[count] = Math.fround(moments[at]! / sums[at]!);
      peaks.intensity[count++] = sums[at]!;
    }
    peaks.starts[bin] = count;
  }
  return trimmed(peaks);
}
