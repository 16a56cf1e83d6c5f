/**
 * Peak picking along m/z. The points are cut at wide gaps and at valleys too deep for noise, then smoothed and cut at
 * every valley, and pieces that belong to one peak are joined again. A peak has the sum of its points, at their mean.
 */
import { clear } from '../words';
import { Doubles, Floats, Integers, take, useRoom } from './arrays';
import { joinHumps } from './humps';
import {
  CELLS_PER_WIDTH,
  MARGIN,
  MAX_CELLS,
  borderAfter,
  cells,
  cutIntoPieces,
  joinNear,
  pieceCount,
  pieces,
  takeRoomForPieces,
} from './pieces';
import {
  ONE_PEAK_WIDTHS,
  TWO_IONS_WIDTHS,
  higher,
  isCompact,
  lower,
  shape,
  sigmasApart,
  useShape,
  widthAt,
} from './shape';

/** A valley this deep parts peaks however near they are, so that a width that is too large does little harm. */
const SURE_SIGMAS: f64 = 5;
const SURE_DIP: f64 = 0.5;
const SURE_IONS: f64 = (SURE_SIGMAS * SURE_SIGMAS) / 2;
/** One width serves for a stretch. A stretch along which it changes by more is divided, unless it is this short. */
const MAX_WIDTH_CHANGE: f64 = 1.25;
const SHORT_WIDTHS: f64 = 8;
const USABLE_CELLS: f64 = MAX_CELLS - 2 * MARGIN - 4;
/** Points count fully up to the first distance from a peak's centre, in widths, and not at all from the second. */
const FULL_WEIGHT: f64 = 0.9;
const NO_WEIGHT: f64 = 1.5;
/** A peak with this share in one point may be narrow: of under this variance, in samples squared. */
const NARROW_SHARE: f64 = 0.45;
const NARROW_VARIANCE: f64 = 0.36;

let mz = changetype<Doubles>(0);
let intensity = changetype<Floats>(0);
let length = 0;
/** The peaks so far, and the last point of each. */
let peakMz = changetype<Doubles>(0);
let peakIntensity = changetype<Floats>(0);
let peakEnd = changetype<Integers>(0);
let count = 0;
/** The first point that is in no peak yet, and what the peak before has left over of the point before it. */
let pending = 0;
let carried: f64 = 0;

/** The points to be picked, and where their peaks go, of which there are at most as many. */
export function usePoints(
  masses: Doubles,
  values: Floats,
  points: i32,
  centres: Doubles,
  sums: Floats,
  ends: Integers,
): void {
  mz = masses;
  intensity = values;
  length = points;
  peakMz = centres;
  peakIntensity = sums;
  peakEnd = ends;
}

function addPeak(centre: f64, total: f64, end: i32): void {
  peakMz[count] = centre;
  peakIntensity[count] = total;
  peakEnd[count++] = end;
}

/** Stray ions and a neighbour's tail lie at the edges of a peak, where they would pull hardest. */
function weightAt(distance: f64, width: f64, slope: f64): f64 {
  return higher(0, lower(1, (NO_WEIGHT * width - abs(distance)) * slope));
}

function trimmedMean(mean: f64, width: f64, first: i32, before: f64, last: i32, taken: f64): f64 {
  const slope = 1 / ((NO_WEIGHT - FULL_WEIGHT) * width);
  let centre = mean;
  for (let round = 0; round < 2; round++) {
    const lastDistance = mz[last] - centre;
    const firstDistance = before > 0 ? mz[first - 1] - centre : 0;
    const lastWeight = taken * weightAt(lastDistance, width, slope);
    const firstWeight = before * weightAt(firstDistance, width, slope);
    let weights = lastWeight + firstWeight;
    let shift = lastWeight * lastDistance + firstWeight * firstDistance;
    for (let point = first; point < last; point++) {
      const distance = mz[point] - centre;
      const weight = higher(0, intensity[point]) * weightAt(distance, width, slope);
      weights += weight;
      shift += weight * distance;
    }
    if (weights > 0) centre += shift / weights;
  }
  return centre;
}

/** The mean of a narrow peak is drawn to the nearest sample by up to 2 ppm, and the top of a Gaussian is not. */
function narrowCentre(top: i32, step: f64, mean: f64): f64 {
  if (!(step > 0 && intensity[top - 1] > 0 && intensity[top + 1] > 0)) return mean;
  const left = Math.log(intensity[top] / intensity[top - 1]);
  const right = Math.log(intensity[top] / intensity[top + 1]);
  return (left + right) * NARROW_VARIANCE > 1 ? mz[top] + (step * (left - right)) / (2 * (left + right)) : mean;
}

/** Makes a peak of the pending points up to `last`, of which it takes `share`. */
function endPeak(last: i32, share: f64, width: f64): void {
  const first = pending;
  if (last < first) return;
  const origin = mz[last];
  const whole = higher(0, intensity[last]);
  // Whole counts add up to the same total in any order.
  const taken = share == 1 ? whole : lower(whole, floor(share * whole + 0.5));
  const before = carried;
  let total = before + taken;
  let moment = before > 0 ? before * (mz[first - 1] - origin) : 0;
  let top = last;
  let height = whole;
  for (let point = first; point < last; point++) {
    const value = higher(0, intensity[point]);
    total += value;
    moment += value * (mz[point] - origin);
    top = select<i32>(point, top, value > height);
    height = higher(height, value);
  }
  pending = last + 1;
  carried = whole - taken;
  if (total == 0) return;

  let centre = origin + moment / total;
  const step = top > first && top < last ? (mz[top + 1] - mz[top - 1]) / 2 : 0;
  if (height > NARROW_SHARE * total) {
    centre = narrowCentre(top, step, centre);
  } else {
    // Area over height gives a broad peak its own width. Lone ions make that too small, never too large.
    const own = higher(higher(width, 2 * step), (total * step) / height);
    if (higher(origin - centre, centre - mz[first]) > FULL_WEIGHT * own)
      centre = trimmedMean(centre, own, first, before, last, taken);
  }
  addPeak(centre, total, share < 0.5 && last > first ? last - 1 : last);
}

/** The distance between samples, from where they are surest to be stored. */
function stepAtTop(first: i32, last: i32): f64 {
  let top = first;
  let height: f64 = 0;
  for (let point = first; point <= last; point++) {
    top = select<i32>(point, top, intensity[point] > height);
    height = higher(height, intensity[point]);
  }
  const step = lower(top > 0 ? mz[top] - mz[top - 1] : Infinity, top + 1 < length ? mz[top + 1] - mz[top] : Infinity);
  return step > 0 ? step : f64.MIN_VALUE;
}

/** The point in the middle half of a stretch that has the least intensity within half a width. */
function emptiestPoint(first: i32, last: i32, width: f64): i32 {
  const quarter = (last - first + 3) >> 2;
  let best = first + quarter;
  let least = Infinity;
  let total: f64 = 0;
  for (let point = best, from = first, to = first; point <= last - quarter; point++) {
    for (; to <= last && mz[to] <= mz[point] + width / 2; to++) total += intensity[to];
    for (; from < point && mz[from] < mz[point] - width / 2; from++) total -= intensity[from];
    if (total < least) {
      least = total;
      best = point;
    }
  }
  return best;
}

function isTooLong(first: i32, last: i32, width: f64): bool {
  const span = mz[last] - mz[first];
  if (span <= SHORT_WIDTHS * width || last - first < 2) return false;
  const change = widthAt(mz[last]) / widthAt(mz[first]);
  return span * CELLS_PER_WIDTH > USABLE_CELLS * width || change > MAX_WIDTH_CHANGE || change < 1 / MAX_WIDTH_CHANGE;
}

/** Shares each point between the two cells beside it, and returns the number of cells. */
function fillCells(first: i32, last: i32, perCell: f64): i32 {
  const origin = mz[first];
  const perIon = 1 / shape.ion;
  const span = (mz[last] - origin) * perCell;
  const used = <i32>span + 2 * MARGIN + 2;
  clear(<u32>changetype<usize>(cells), 8 * (used + 1));
  for (let point = first; point <= last; point++) {
    const ions = higher(0, intensity[point]) * perIon;
    // Masses that are out of order must not lead outside the cells.
    const position = lower(span, higher(0, (mz[point] - origin) * perCell)) + MARGIN;
    const below = <i32>position;
    const above = ions * (position - below);
    cells[below] += ions - above;
    cells[below + 1] += above;
  }
  return used;
}

/** Ends every peak of the points `first` to `last` but the final one. */
function cutStretch(first: i32, last: i32): void {
  const origin = mz[first];
  const span = mz[last] - origin;
  const width = widthAt(origin + span / 2);
  if (!(width > 0 && span > ONE_PEAK_WIDTHS * width && span < Infinity)) return;
  if (isTooLong(first, last, width)) {
    const middle = emptiestPoint(first, last, width);
    cutStretch(first, middle);
    endPeak(middle, 0.5, widthAt(mz[middle]));
    cutStretch(middle, last);
    return;
  }
  const step = lower(stepAtTop(first, last), width);
  const cell = higher(higher(step, width / CELLS_PER_WIDTH), span / USABLE_CELLS);
  const cellsWide = width / cell;
  cutIntoPieces(fillCells(first, last, 1 / cell), cellsWide);
  if (pieceCount < 2) return;
  joinHumps(cellsWide);
  joinNear(cellsWide);

  // A sample stands for half a step on each side, and the one in which a border lies is shared.
  for (let piece = 0, point = first; pieces[piece].next < pieceCount; piece = pieces[piece].next) {
    const border = origin + (borderAfter(piece, cellsWide) - MARGIN) * cell;
    while (point + 1 < last && mz[point + 1] - step / 2 < border) point++;
    endPeak(point, lower(1, higher(0, (border - mz[point]) / step + 0.5)), width);
  }
}

/** Returns the last such valley, from which the points are still to be cut. */
function cutAtSureValleys(first: i32, last: i32): i32 {
  const ion = shape.ion;
  let from = first;
  let top: f64 = 0;
  let low: f64 = 0;
  let valley = first;
  for (let point = first; point <= last; point++) {
    const value = higher(0, intensity[point]);
    const rim = lower(value, top);
    if (i32(rim >= SURE_IONS * ion) & i32(low < SURE_DIP * rim) && sigmasApart(rim / ion, low / ion) > SURE_SIGMAS) {
      cutStretch(from, valley);
      endPeak(valley, 0.5, widthAt(mz[valley]));
      from = valley;
      top = 0;
    }
    const moves = i32(value > top) | i32(value < low);
    valley = select<i32>(point, valley, moves);
    low = select<f64>(value, low, moves);
    top = higher(top, value);
  }
  return from;
}

/** Finds the peaks of the points `from` up to `to`, and returns their number. */
export function pickPoints(from: i32, to: i32): i32 {
  const masses = mz;
  const values = intensity;
  const sure = SURE_IONS * shape.ion;
  count = 0;
  for (let point = from; point < to;) {
    const first = point++;
    let total = values[first];
    if (!(total > 0)) continue;
    const origin = masses[first];
    const width = widthAt(origin);
    const gap = TWO_IONS_WIDTHS * width;
    let last = first;
    let height = total;
    let moment: f64 = 0;
    let squares: f64 = 0;
    for (; point < to && masses[point] - masses[last] <= gap; point++) {
      const value = higher(0, values[point]);
      const offset = masses[point] - origin;
      last = select<i32>(point, last, value > 0);
      height = higher(height, value);
      total += value;
      moment += value * offset;
      squares += value * offset * offset;
    }
    const mean = moment / total;
    // Most stretches are a few ions, which need no more than this.
    if (total < sure && masses[last] - origin <= 2 * width && isCompact(squares / total - mean * mean, width)) {
      addPeak(origin + mean, total, last);
    } else {
      pending = first;
      carried = 0;
      cutStretch(height < sure ? first : cutAtSureValleys(first, last), last);
      endPeak(last, 1, width);
    }
  }
  return count;
}

/** Returns the number of peaks. */
export function pickScan(
  peakShape: u32,
  masses: Doubles,
  values: Floats,
  points: i32,
  centres: Doubles,
  sums: Floats,
  room: u32,
): i32 {
  useShape(peakShape);
  useRoom(room);
  takeRoomForPieces();
  usePoints(masses, values, points, centres, sums, take<Integers>(4 * points));
  const peaks = pickPoints(0, points);
  for (let peak = 0; peak < peaks; peak++) centres[peak] = <f32>centres[peak];
  return peaks;
}
