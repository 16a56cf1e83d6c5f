/** One spectrum from many scans, be they profile or centroids. */
import type { Grid } from '../algorithms/grid.js';
import { cellOf, gatherCells } from '../algorithms/join-centroids.js';
import { centroid } from '../algorithms/peaks/picker.js';
import type { PeakShape } from '../algorithms/peaks/shape.js';
import { flankWithZeros } from '../algorithms/zeros.js';
import { Scratch, type Signal } from '../model/signal.js';
import type { Range } from '../model/spectrum.js';
import { samplingGridOf } from '../plan/peak-shape.js';
import { type RawFunction, isProfile } from '../raw/raw-function.js';
import { type Points, pointsWithin } from './points.js';
import { ProfileSum } from './profile-sum.js';
import type { PlannedFunction, RunScans, Scan, Slice, Sum } from './scans.js';
import { SparseArray } from './sparse-array.js';

/** Sums centroided scans, in memory that follows the mass range and not the number of scans. */
export class CentroidSum {
  private readonly bins: { sums: SparseArray; moments: SparseArray }[] = [];

  constructor(private readonly flightTime: boolean) {}

  add({ mz, intensity }: Points, bin: number): void {
    const { sums, moments } = (this.bins[bin] ??= { sums: new SparseArray(), moments: new SparseArray() });
    for (let point = 0; point < mz.length; point++) {
      if (intensity[point] === 0) continue;
      const cell = cellOf(mz[point]!, this.flightTime);
      sums.add(cell, intensity[point]!);
      moments.add(cell, intensity[point]! * mz[point]!);
    }
  }

  /** Each peak has the summed intensity of its centroids, at their weighted mean. Without `gather`, close centroids stay apart. */
  peaksOf(bin: number, gather: boolean): Points {
    const { sums, moments } = this.bins[bin] ?? { sums: new SparseArray(), moments: new SparseArray() };
    const cells: number[] = [];
    sums.forEach((_, cell) => cells.push(cell));
    const sum = Float64Array.from(cells, (cell) => sums.get(cell));
    const moment = Float64Array.from(cells, (cell) => moments.get(cell));
    if (gather) gatherCells({ numbers: cells, sums: sum, moments: moment });
    const isPeak = (_: number, at: number): boolean => sum[at] !== 0;
    return { mz: moment.map((each, at) => Math.fround(each / sum[at]!)).filter(isPeak), intensity: sum.filter(isPeak) };
  }
}

export const isProfileScan = ({ planned, scan }: Scan): boolean => isProfile(planned.fn, scan);

const asSignal = ({ mz, intensity }: Points): Signal => ({
  mz,
  intensity: new Float32Array(intensity),
  starts: Int32Array.of(0, mz.length),
});

export class SpectrumSum implements Sum {
  private readonly sum: ProfileSum | CentroidSum;
  /** The most finely sampled function, whose peak width the sum has. Absent for centroids. */
  readonly finest?: RawFunction;

  private constructor(
    readonly scans: Scan[],
    private readonly grids: Map<PlannedFunction, Grid>,
    private readonly ranges: Range[],
    private readonly byBin: boolean,
  ) {
    const [finest] = [...grids].sort(([, a], [, b]) => a.step - b.step);
    this.finest = finest?.[0].fn;
    this.sum = finest ? new ProfileSum(finest[1]) : new CentroidSum(scans[0]!.planned.fn.type.timeOfFlight === true);
  }

  /** For a walk over `scans`, which must be all profile or all centroids. The ranges must not overlap. */
  static async of(run: RunScans, scans: Scan[], ranges: Range[], byBin = false): Promise<SpectrumSum> {
    const grids = new Map<PlannedFunction, Grid>();
    for (const planned of new Set(scans.filter(isProfileScan).map((scan) => scan.planned))) {
      const grid = await samplingGridOf(run.run, planned.fn, run.options.abort);
      // Lone samples that show no grid are as good as centroids.
      if (grid.step) grids.set(planned, grid);
    }
    return new SpectrumSum(scans, grids, ranges, byBin);
  }

  /** Where the points of `signal` lie. Absent for centroids. */
  get grid(): Grid | undefined {
    return this.sum instanceof ProfileSum ? this.sum.grid : undefined;
  }

  add({ spectrum, row, bin }: Slice): void {
    const { sum } = this;
    for (const range of this.ranges) {
      const points = pointsWithin(spectrum, range);
      if (sum instanceof CentroidSum) sum.add(points, this.byBin ? bin : 0);
      else sum.add(points, this.grids.get(this.scans[row]!.planned) ?? sum.grid, this.byBin ? bin : 0);
    }
  }

  /** The points that are not zero. */
  signal(bin = 0): Points {
    return this.sum instanceof ProfileSum ? this.sum.signalOf(bin) : this.sum.peaksOf(bin, this.scans.length > 1);
  }

  /** With a zero on each side of every run of profile points, so that a line through them stays on the baseline. */
  flanked(): Points {
    const signal = this.signal();
    if (this.sum instanceof CentroidSum) return signal;
    const { mz, intensity } = flankWithZeros(asSignal(signal), this.sum.grid, new Scratch());
    // The sums themselves may not fit 32 bits.
    let next = 0;
    return { mz, intensity: new Float64Array(intensity).map((value) => (value === 0 ? 0 : signal.intensity[next++]!)) };
  }

  /** `shape` is that of the `finest` function. Without one, the points stay as they are. */
  peaks(shape: PeakShape | undefined, bin = 0): Points {
    if (!shape) return this.signal(bin);
    const scratch = new Scratch();
    return centroid(flankWithZeros(asSignal(this.signal(bin)), shape.grid, scratch), shape, scratch);
  }
}
