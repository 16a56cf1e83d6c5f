/**
 * A stretch of profile, smoothed and cut at every valley. Most of these cuts are noise, and are taken back. Positions
 * and widths are in cells, and intensities in ions.
 */
import { Doubles, Records, take } from './arrays';
import { WIDTH_SIGMAS, higher, lower, samePeakWithin } from './shape';

export const MAX_CELLS = 1 << 14;
/** Empty cells at each end, into which the smoothing spreads. */
export const MARGIN = 2;
/** A peak is this wide, unless its samples are coarser. Smoothing over three cells is then 0.4 of its own Gaussian. */
export const CELLS_PER_WIDTH: f64 = 4.5;
/** One of so few samples is not smoothed at all: sampling has blurred it enough. */
const UNSMOOTHED_CELLS: f64 = 3;
/** The border between peaks this near is moved from their valley, but only so far, since they need not be Gaussian. */
const OVERLAP_WIDTHS: f64 = 2;
const LEEWAY_WIDTHS: f64 = 0.2;

@unmanaged
class Piece {
  /** None once it is joined to the one before. */
  area: f64;
  centre: f64;
  top: f64;
  /** The valley before it. One more piece marks the end of the last. */
  start: i32;
  /** The pieces that are left form a list. */
  next: i16;
  previous: i16;
}

export let cells = changetype<Doubles>(0);
export let pieces = changetype<Records<Piece>>(0);
export let pieceCount = 0;
/** The variance of a smoothed cell, as a share of its counting noise. */
export let noiseLeft: f64 = 1;

export function takeRoomForPieces(): void {
  cells = take<Doubles>(8 * (MAX_CELLS + 2));
  pieces = take<Records<Piece>>(<i32>offsetof<Piece>() * (MAX_CELLS / 2 + 2));
}

/** Smooths the cells and cuts them. The one after the last must be empty too. */
export function cutIntoPieces(length: i32, width: f64): void {
  const side = higher(0, (width - UNSMOOTHED_CELLS) / (CELLS_PER_WIDTH - UNSMOOTHED_CELLS)) / 4;
  const middle = 1 - 2 * side;
  noiseLeft = 2 * side * side + middle * middle;
  const values = cells;
  let count = 0;
  let total: f64 = 0;
  let moment: f64 = 0;
  let highest: f64 = 0;
  let before: f64 = 0;
  let last: f64 = 0;
  pieces[0].start = 0;
  for (let cell = 1; cell <= length; cell++) {
    const own = values[cell];
    const value = cell < length ? middle * own + side * (before + values[cell + 1]) : Infinity;
    before = own;
    if (i32(value > last) & i32(last < highest)) {
      // Neighbours share the cell in their valley.
      const shared = last / 2;
      const piece = pieces[count];
      piece.area = total - shared;
      piece.centre = (moment - shared * (cell - 1)) / (total - shared);
      piece.top = highest;
      piece.previous = <i16>(count - 1);
      piece.next = <i16>(count + 1);
      pieces[++count].start = cell - 1;
      total = shared;
      moment = shared * (cell - 1);
      highest = 0;
    }
    values[cell] = last = value;
    total += value;
    moment += value * cell;
    highest = higher(highest, value);
  }
  pieceCount = count;
}

export function valleyBefore(piece: i32): f64 {
  return cells[pieces[piece].start];
}

/** Where a piece ends and the next begins. */
export function borderAfter(index: i32, width: f64): f64 {
  const piece = pieces[index];
  const other = pieces[piece.next];
  const cell = other.start;
  const left = cells[cell - 1] - cells[cell];
  const right = cells[cell + 1] - cells[cell];
  const valley = cell + (left - right) / (2 * (left + right));
  if (other.centre - piece.centre > OVERLAP_WIDTHS * width) return valley;
  // A valley lies too near the weaker peak. Where the two are equally high, each gains about what it loses.
  const leeway = LEEWAY_WIDTHS * width;
  const sigma = width / WIDTH_SIGMAS;
  let border = valley;
  for (let round = 0; round < 3; round++) {
    const moved = (border - cell) * cells[cell];
    const first = piece.area + moved;
    const second = other.area - moved;
    const from = piece.centre + (moved * ((border + cell) / 2 - piece.centre)) / first;
    const to = other.centre - (moved * ((border + cell) / 2 - other.centre)) / second;
    if (!(first > 0 && second > 0 && to > from)) return valley;
    const level = (from + to) / 2 + (sigma * sigma * Math.log(first / second)) / (to - from);
    border = higher(valley - leeway, lower(valley + leeway, level));
  }
  return border;
}

export function joinNext(index: i32): void {
  const piece = pieces[index];
  const other = pieces[piece.next];
  piece.area += other.area;
  piece.centre += ((other.centre - piece.centre) * other.area) / piece.area;
  other.area = 0;
  piece.next = other.next;
  pieces[other.next].previous = <i16>index;
}

/** Scaled so that one width is the limit for one peak. */
function distanceToNext(index: i32): f64 {
  const piece = pieces[index];
  if (piece.next == pieceCount) return Infinity;
  const other = pieces[piece.next];
  return (other.centre - piece.centre) / samePeakWithin(piece.area, other.area);
}

/** Joins neighbours that are too near to be two peaks, the nearest first. */
export function joinNear(width: f64): void {
  for (let piece = 0; pieces[piece].next < pieceCount;) {
    const distance = distanceToNext(piece);
    if (distance < width && distance <= distanceToNext(pieces[piece].next)) {
      joinNext(piece);
      for (let back = 0; back < 2 && piece > 0; back++) piece = pieces[piece].previous;
    } else {
      piece = pieces[piece].next;
    }
  }
}
