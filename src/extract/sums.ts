/** What a walk over scans can add up: over m/z and drift for each scan, over time for each bin or m/z. */
import { summarizePeaks } from '../model/peak-summary.js';
import type { Range } from '../model/spectrum.js';
import { sumOf } from '../numbers.js';
import { contains, pointsWithin } from './points.js';
import type { Slice, Sum } from './scans.js';

/** Passes on only the bins in a range of drift times, if there is one. It should be a `wholeBinRange`. */
export function withinDrift(range: Range | undefined, sum: Sum): Sum {
  return range ? { add: (slice) => void (contains(range, slice.spectrum.driftTime ?? NaN) && sum.add(slice)) } : sum;
}

/** The total and the highest intensity of each scan. Both are NaN for a scan that was never added. */
export class TotalSum implements Sum {
  readonly total: Float64Array;
  readonly highest: Float64Array;

  constructor(scans: number) {
    this.total = new Float64Array(scans).fill(NaN);
    this.highest = new Float64Array(scans).fill(NaN);
  }

  add({ spectrum, row }: Slice): void {
    const { total, basePeakIntensity } = summarizePeaks(spectrum);
    this.total[row] = (this.total[row] || 0) + total;
    this.highest[row] = Math.max(this.highest[row] || 0, basePeakIntensity);
  }
}

/** The intensity in each of some m/z ranges, or at each of some points, by a slice's `place`: its scan, its bin or its pixel. */
export class RangeSum implements Sum {
  /** One array for each range. */
  readonly sums: Float64Array[];

  constructor(
    private readonly ranges: (Range | number)[],
    length: number,
    private readonly place: (slice: Slice) => number,
  ) {
    this.sums = ranges.map(() => new Float64Array(length));
  }

  add(slice: Slice): void {
    if (slice.spectrum.mz.length === 0) return;
    const at = this.place(slice);
    this.ranges.forEach((range, which) => {
      this.sums[which]![at]! +=
        typeof range === 'number'
          ? slice.spectrum.intensity[range]!
          : sumOf(pointsWithin(slice.spectrum, range).intensity);
    });
  }

  /** Over all ranges, which must then not overlap. */
  together(): Float64Array {
    return this.sums.reduce((total, each) => total.map((value, at) => value + each[at]!));
  }
}
