/** Arranges the peaks of neighbouring scans so that those of one m/z lie together, in the order of their scans. */
import { countUpTo } from '../../numbers.js';
import type { PeakList } from './scans.js';
import { type Widths, mzWidth } from './widths.js';

/** How far from an ion's centre its peaks may lie, in widths. Even of single ions, 92% do. */
export const REACH = 0.75;
const KNOTS_PER_ROOT = 8;
const HIGHEST_MZ = 250_000;

/** A scale on which one unit, a cell, is the reach at every m/z. It is linear in flight time between its knots. */
export class MassScale {
  private readonly knots = new Float64Array(KNOTS_PER_ROOT * Math.sqrt(HIGHEST_MZ) + 2);

  constructor(widths: Pick<Widths, 'mz'>) {
    for (let knot = 1; knot < this.knots.length; knot++) {
      const root = (knot - 0.5) / KNOTS_PER_ROOT;
      this.knots[knot] = this.knots[knot - 1]! + (2 * root) / KNOTS_PER_ROOT / (REACH * mzWidth(widths, root * root));
    }
  }

  positionOf(mz: number): number {
    const place = KNOTS_PER_ROOT * Math.sqrt(Math.min(mz, HIGHEST_MZ));
    const knot = place | 0;
    return this.knots[knot]! + (place - knot) * (this.knots[knot + 1]! - this.knots[knot]!);
  }

  mzAt(position: number): number {
    const { knots } = this;
    const knot = Math.min(countUpTo(knots, Math.max(0, position)), knots.length - 1) - 1;
    const root = (knot + (position - knots[knot]!) / (knots[knot + 1]! - knots[knot]!)) / KNOTS_PER_ROOT;
    return root * root;
  }
}

/** One band of m/z at a time, so that it stays in the processor's cache. */
export class PeakGrid {
  static readonly CELLS = 4096;
  /** Where each cell's peaks start. The first and last cell stay empty, so that every peak has cells on both sides. */
  readonly starts = new Int32Array(PeakGrid.CELLS + 2);
  /** On the mass scale, from the band's first cell. */
  position = new Float64Array(0);
  /** How many ions each peak has. */
  ions = new Float32Array(0);
  bin = new Float32Array(0);
  /** The place of its scan in the list. */
  scan = new Int32Array(0);
  count = 0;
  private unsorted = new Float64Array(0);

  constructor(
    readonly scale: MassScale,
    private readonly ionSize: number,
  ) {}

  fill(scans: PeakList[], firstCell: number): void {
    const { scale, starts } = this;
    const low = scale.mzAt(firstCell + 1.5);
    const high = scale.mzAt(firstCell + PeakGrid.CELLS - 1.5);
    const firsts = scans.map(({ mz }) => countUpTo(mz, low));
    const ends = scans.map(({ mz }) => countUpTo(mz, high));
    this.makeRoom(ends.reduce((sum, end, at) => sum + end - firsts[at]!, 0));
    const { unsorted, position, ions, bin, scan } = this;
    starts.fill(0);
    for (let at = 0, read = 0; at < scans.length; at++) {
      const { mz } = scans[at]!;
      for (let peak = firsts[at]!, end = ends[at]!; peak < end; peak++) {
        const place = scale.positionOf(mz[peak]!) - firstCell;
        unsorted[read++] = place;
        starts[(place | 0) + 2]!++;
      }
    }
    for (let cell = 2; cell < starts.length; cell++) starts[cell]! += starts[cell - 1]!;
    const perIon = 1 / this.ionSize;
    for (let at = 0, read = 0; at < scans.length; at++) {
      const { intensity, bin: centres } = scans[at]!;
      for (let peak = firsts[at]!, end = ends[at]!; peak < end; peak++) {
        const place = unsorted[read++]!;
        const to = starts[(place | 0) + 1]!++;
        position[to] = place;
        ions[to] = perIon * intensity[peak]!;
        bin[to] = centres ? centres[peak]! : 0;
        scan[to] = at;
      }
    }
  }

  /** The first peak of a cell that is not from before `scan`. */
  firstFrom(cell: number, scan: number): number {
    let low = this.starts[cell]!;
    for (let high = this.starts[cell + 1]!; low < high;) {
      const middle = (low + high) >>> 1;
      if (this.scan[middle]! < scan) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private makeRoom(count: number): void {
    this.count = count;
    if (count <= this.position.length) return;
    const room = Math.ceil(1.5 * count);
    this.unsorted = new Float64Array(room);
    this.position = new Float64Array(room);
    this.ions = new Float32Array(room);
    this.bin = new Float32Array(room);
    this.scan = new Int32Array(room);
  }
}
