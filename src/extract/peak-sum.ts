/** Sums centroided scans, in memory that follows the mass range and not the number of scans. */
import { cellOf, gatherCells } from '../algorithms/join-centroids.js';
import type { Points } from './points.js';
import { SparseArray } from './sparse-array.js';

export class PeakSum {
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

  /** Each peak has the summed intensity of its centroids, at their weighted mean. Without `gather` they stay apart. */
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
