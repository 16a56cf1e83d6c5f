/** A stretch of profile, smoothed and cut at every valley. Most of these cuts are noise, and are taken back. */
import { WIDTH_SIGMAS, samePeakWithin } from './shape.js';

/** A Gaussian of 0.45 times the peak's own leaves a dip of a sixth between equal peaks 1.2 widths apart. */
const SMOOTHING_WIDTHS = 0.19;
/** The border between peaks this near is moved from their valley, but only so far, since they need not be Gaussian. */
const OVERLAP_WIDTHS = 2;
const LEEWAY_WIDTHS = 0.2;
/** Empty cells at each end, into which the smoothing spreads. */
export const MARGIN = 2;

/** Positions are in cells, and intensities in ions. Its arrays are reused, and grow as needed. */
export class Pieces {
  count = 0;
  /** The smoothed profile. */
  cells = new Float64Array(0);
  /** By how much smoothing has lowered the counting noise. */
  quieter = 1;
  area = new Float64Array(0);
  centre = new Float64Array(0);
  top = new Float64Array(0);
  /** The valley before each piece, and last the end of the final one. */
  start = new Int32Array(0);
  /** The pieces that are left form a list. A piece that was joined to the one before has no area. */
  next = new Int32Array(0);
  private previous = new Int32Array(0);

  /** Returns `length` empty cells to be filled. */
  clear(length: number): Float64Array {
    if (length >= this.cells.length) {
      const floats = (): Float64Array<ArrayBuffer> => new Float64Array(2 * length);
      const integers = (): Int32Array<ArrayBuffer> => new Int32Array(2 * length);
      [this.cells, this.area, this.centre, this.top] = [floats(), floats(), floats(), floats()];
      [this.start, this.next, this.previous] = [integers(), integers(), integers()];
    }
    const { cells } = this;
    for (let cell = 0; cell <= length; cell++) cells[cell] = 0;
    return cells;
  }

  /** Smooths the cells and cuts them, for peaks that are `width` cells wide. */
  cut(length: number, width: number): void {
    const { cells, area, centre, top, start, next, previous } = this;
    const side = Math.min(0.25, (SMOOTHING_WIDTHS * width) ** 2 / 2);
    const middle = 1 - 2 * side;
    this.quieter = 1 / Math.sqrt(2 * side * side + middle * middle);
    let count = 0;
    let total = 0;
    let moment = 0;
    let highest = 0;
    let before = 0;
    let last = 0;
    start[0] = 0;
    for (let cell = 1; cell <= length; cell++) {
      const own = cells[cell]!;
      const value = cell < length ? middle * own + side * (before + cells[cell + 1]!) : Infinity;
      before = own;
      if (value > last && last < highest && (cell === length || last <= cells[cell - 2]!)) {
        // Neighbours share the cell in their valley.
        total -= last / 2;
        area[count] = total;
        centre[count] = (moment - (last / 2) * (cell - 1)) / total;
        top[count] = highest;
        previous[count] = count - 1;
        next[count] = count + 1;
        start[++count] = cell - 1;
        total = last / 2;
        moment = total * (cell - 1);
        highest = 0;
      }
      cells[cell] = last = value;
      total += value;
      moment += value * cell;
      if (value > highest) highest = value;
    }
    this.count = count;
  }

  /** The height of the valley before a piece. */
  valley(piece: number): number {
    return this.cells[this.start[piece]!]!;
  }

  /** Where a piece ends and the next begins. */
  borderAfter(piece: number, width: number): number {
    const { cells, area, centre } = this;
    const other = this.next[piece]!;
    const cell = this.start[other]!;
    const left = cells[cell - 1]! - cells[cell]!;
    const right = cells[cell + 1]! - cells[cell]!;
    const valley = cell + (left - right) / (2 * (left + right));
    if (centre[other]! - centre[piece]! > OVERLAP_WIDTHS * width) return valley;
    // A valley lies too near the weaker peak. Where the two are equally high, each gains about what it loses.
    const leeway = LEEWAY_WIDTHS * width;
    let border = valley;
    for (let round = 0; round < 3; round++) {
      const moved = (border - cell) * cells[cell]!;
      const [first, second] = [area[piece]! + moved, area[other]! - moved];
      if (!(first > 0 && second > 0)) return valley;
      const from = centre[piece]! + (moved * ((border + cell) / 2 - centre[piece]!)) / first;
      const to = centre[other]! - (moved * ((border + cell) / 2 - centre[other]!)) / second;
      if (!(to > from)) return valley;
      const level = (from + to) / 2 + ((width / WIDTH_SIGMAS) ** 2 * Math.log(first / second)) / (to - from);
      border = Math.max(valley - leeway, Math.min(valley + leeway, level));
    }
    return border;
  }

  joinNext(piece: number): void {
    const { area, centre, next } = this;
    const other = next[piece]!;
    const total = area[piece]! + area[other]!;
    centre[piece]! += ((centre[other]! - centre[piece]!) * area[other]!) / total;
    area[piece] = total;
    area[other] = 0;
    next[piece] = next[other]!;
    this.previous[next[other]!] = piece;
  }

  /** Joins neighbours that are too near to be two peaks, the nearest first. */
  joinNear(width: number): void {
    const { next, previous, count } = this;
    for (let piece = 0; next[piece]! < count;) {
      const distance = this.distanceToNext(piece);
      if (distance < width && distance <= this.distanceToNext(next[piece]!)) {
        this.joinNext(piece);
        for (let back = 0; back < 2 && piece > 0; back++) piece = previous[piece]!;
      } else {
        piece = next[piece]!;
      }
    }
  }

  /** Scaled so that one width is the limit for one peak. */
  private distanceToNext(piece: number): number {
    const { area, centre } = this;
    const other = this.next[piece]!;
    if (other === this.count) return Infinity;
    return (centre[other]! - centre[piece]!) / samePeakWithin(area[piece]!, area[other]!);
  }
}
