/**
 * Sums profile scans, in memory that follows the mass range and not the number of scans.
 *
 * While the scans share their sample positions, the sum is exact at those positions. A lock mass or a calibration that
 * differs between scans puts samples between each other, and listing those as they are would make a comb. From the
 * first such sample on, the sum lives on an even grid of the same step, whose cells share each sample by overlap.
 */
import { GAP_STEPS, type Grid, stepAt, stepFrom } from '../algorithms/grid.js';
import type { Points } from './points.js';
import { PAGE, SparseArray } from './sparse-array.js';

/** In steps. Real spacing varies by a few percent over a scan, and two of its samples must not meet in one slot. */
const SLOT_WIDTH = 0.8;
/** In steps. Positions this close differ only by their rounding. */
const SAME_POSITION = 0.01;

/** The m/z on the axis along which samples are evenly spaced. */
const evenly = ({ flightTime }: Grid, mz: number): number => (flightTime ? Math.sqrt(mz) : mz);

export class ProfileSum {
  /** The m/z in each slot. Absent once the sum has moved to the even grid. */
  private positions: SparseArray | undefined = new SparseArray();
  /** For each bin, by slot or by cell of the even grid. */
  private sums: SparseArray[] = [];

  constructor(readonly grid: Grid) {}

  /** `grid` is the scan's own. */
  add(points: Points, grid: Grid, bin: number): void {
    const added = this.positions ? this.addInPlace(points, this.positions, bin) : 0;
    if (added === points.mz.length) return;
    if (this.positions) {
      const earlier = this.sums.map((_, each) => this.signalOf(each));
      this.positions = undefined;
      this.sums = [];
      earlier.forEach((sum, each) => this.spread(sum, 0, this.grid, each));
    }
    this.spread(points, added, grid, bin);
  }

  /** The points that are not zero. */
  signalOf(bin: number): Points {
    const { positions, grid } = this;
    const mz: number[] = [];
    const intensity: number[] = [];
    this.sums[bin]?.forEach((sum, at) => {
      mz.push(positions ? positions.get(at) : stepFrom(grid, 0, at));
      intensity.push(sum);
    });
    return { mz: new Float64Array(mz), intensity: new Float64Array(intensity) };
  }

  /** Returns how many points it added before one lay between known positions. */
  private addInPlace({ mz, intensity }: Points, positions: SparseArray, bin: number): number {
    const { grid } = this;
    const sums = (this.sums[bin] ??= new SparseArray());
    const slotsPerUnit = 1 / (SLOT_WIDTH * grid.step);
    for (let point = 0; point < mz.length;) {
      const start = PAGE * Math.floor((evenly(grid, mz[point]!) * slotsPerUnit) / PAGE);
      const [known, page] = [positions.pageAt(start), sums.pageAt(start)];
      for (; point < mz.length; point++) {
        const position = mz[point]!;
        const at = evenly(grid, position) * slotsPerUnit - start;
        if (at >= PAGE) break;
        if (known[at | 0] === position) page[at | 0]! += intensity[point]!;
        else if (intensity[point] !== 0) {
          const slot = this.claim(positions, start + Math.floor(at), position);
          if (slot === undefined) return point;
          sums.add(slot, intensity[point]!);
        }
      }
    }
    return mz.length;
  }

  private claim(positions: SparseArray, slot: number, position: number): number | undefined {
    const step = stepAt(this.grid, position);
    for (let near = slot - 1; near <= slot + 1; near++) {
      const known = positions.get(near);
      if (known === 0) continue;
      const steps = Math.abs(known - position) / step;
      if (steps <= SAME_POSITION) return near;
      if (steps < SLOT_WIDTH || near === slot) return undefined;
    }
    positions.add(slot, position);
    return slot;
  }

  /** A sample reaches half way to its neighbours, so that a step unlike the even grid's leaves no ripple. */
  private spread({ mz, intensity }: Points, first: number, own: Grid, bin: number): void {
    const { grid } = this;
    const sums = (this.sums[bin] ??= new SparseArray());
    const step = own.step / grid.step;
    const cellAt = (point: number): number =>
      point >= 0 && point < mz.length ? evenly(grid, mz[point]!) / grid.step + 0.5 : NaN;
    const reach = (gap: number): number => (gap > 0 && gap < GAP_STEPS * step ? gap : step) / 2;
    for (let point = first, before = cellAt(first - 1), centre = cellAt(first); point < mz.length; point++) {
      const after = cellAt(point + 1);
      if (intensity[point] !== 0) {
        const from = centre - reach(centre - before);
        const to = centre + reach(after - centre);
        const density = intensity[point]! / (to - from);
        for (let cell = Math.floor(from); cell < to; cell++)
          sums.add(cell, density * (Math.min(to, cell + 1) - Math.max(from, cell)));
      }
      before = centre;
      centre = after;
    }
  }
}
