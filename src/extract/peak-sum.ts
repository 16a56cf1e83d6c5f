/**
 * Sums centroided scans, in memory that follows the mass range and not the number of scans. Centroids of one ion
 * scatter, so they are counted in fine cells, and each strong cell then gathers its weaker neighbours into one peak.
 */
import { risingOrder } from '../numbers.js';
import type { Points } from './points.js';
import { SparseArray } from './sparse-array.js';

/** How far from a peak its centroids may lie: as a share of the m/z in a flight tube, and in m/z in a quadrupole. */
const REACH = { flightTime: 20e-6, linear: 0.35 };
const CELLS_IN_REACH = 10;

export class PeakSum {
  private readonly bins: { sums: SparseArray; moments: SparseArray }[] = [];

  constructor(private readonly flightTime: boolean) {}

  add({ mz, intensity }: Points, bin: number): void {
    const { flightTime } = this;
    const { sums, moments } = (this.bins[bin] ??= { sums: new SparseArray(), moments: new SparseArray() });
    const cellsPerUnit = CELLS_IN_REACH / REACH[flightTime ? 'flightTime' : 'linear'];
    for (let point = 0; point < mz.length; point++) {
      if (intensity[point] === 0) continue;
      const cell = Math.floor((flightTime ? Math.log1p(mz[point]!) : mz[point]!) * cellsPerUnit);
      sums.add(cell, intensity[point]!);
      moments.add(cell, intensity[point]! * mz[point]!);
    }
  }

  /** Each peak has the summed intensity of its centroids, at their weighted mean. Without `gather` they stay apart. */
  peaksOf(bin: number, gather: boolean): Points {
    const { sums, moments } = this.bins[bin] ?? { sums: new SparseArray(), moments: new SparseArray() };
    const cells: number[] = [];
    sums.forEach((_, cell) => cells.push(cell));
    const sum = Float64Array.from(cells, (cell) => sums.get(cell));
    const moment = Float64Array.from(cells, (cell) => moments.get(cell));
    const owner = new Int32Array(cells.length).fill(-1);
    for (const peak of gather ? risingOrder(sum).reverse() : []) {
      if (owner[peak]! >= 0) continue;
      owner[peak] = peak;
      for (const side of [-1, 1]) {
        for (
          let at = peak + side;
          owner[at] === -1 && Math.abs(cells[at]! - cells[peak]!) <= CELLS_IN_REACH;
          at += side
        ) {
          owner[at] = peak;
          sum[peak]! += sum[at]!;
          moment[peak]! += moment[at]!;
          sum[at] = 0;
        }
      }
    }
    const isPeak = (_: number, at: number): boolean => sum[at] !== 0;
    return { mz: moment.map((each, at) => Math.fround(each / sum[at]!)).filter(isPeak), intensity: sum.filter(isPeak) };
  }
}
