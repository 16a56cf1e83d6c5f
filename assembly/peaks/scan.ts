/**
 * Peak picking along m/z. The smoothed profile is cut at every valley, and neighbouring pieces are joined again if
 * together they are no broader than one peak. A peak has the sum of its points, at their mean.
 */
import { setResult } from '../results';
import { Doubles, Floats, Integers, Records, take, useRoom } from './arrays';
import {
  CELLS_PER_WIDTH,
  GAP,
  cells,
  dropZeros,
  endOfStretch,
  intensity,
  mz,
  origin,
  place,
  removeBaseline,
  smooth,
  takeRoomForProfile,
  useProfile,
} from './profile';
import { higher, lower, shape, sigmasApart, stepAt, useShape, widthAt } from './shape';

/**
 * The most variance that the ions of one peak have, in widths squared. A Gaussian has 0.18, two lone ions 1.3 widths
 * apart have 0.42, and two peaks that just show a valley have 0.54.
 */
const ONE_PEAK_VARIANCE: f64 = 0.48;
/** The same in cells, with what the smoothing adds. */
const MAX_VARIANCE: f64 = ONE_PEAK_VARIANCE * CELLS_PER_WIDTH * CELLS_PER_WIDTH + 7.0 / 6;
/** Among envelopes, a valley that counting noise cannot explain still parts two peaks. */
const SURE_SIGMAS: f64 = 5;
const SURE_DIP: f64 = 0.5;
/** Points count fully toward a peak's m/z up to the first distance, in widths, and not at all from the second. */
const FULL_WEIGHT: f64 = 0.8;
const NO_WEIGHT: f64 = 1.6;
/** A centre that has moved by less, in widths, would hardly move again. */
const SETTLED: f64 = 0.02;
/** A peak with under this variance, in samples squared, is too narrow for the mean of its samples. */
const NARROW_VARIANCE: f64 = 0.36;

/** The smoothed profile between two valleys, in cells. */
@unmanaged
class Piece {
  area: f64;
  centre: f64;
  variance: f64;
  end: f64;
}

let pieces = changetype<Records<Piece>>(0);
/** The peaks so far, and the last point of each. */
let peakMz = changetype<Doubles>(0);
let peakIntensity = changetype<Floats>(0);
let peakEnd = changetype<Integers>(0);
let count = 0;
/** The first point that is not wholly in a peak yet. */
let pending = 0;

/** For profiles of up to so many points. */
export function takeRoomForPicking(points: i32): void {
  takeRoomForProfile(points);
  pieces = take<Records<Piece>>(<i32>offsetof<Piece>() * (points + 2));
}

/** Where peaks go, of which there are at most as many as points. */
export function usePeaks(centres: Doubles, sums: Floats, ends: Integers): void {
  peakMz = centres;
  peakIntensity = sums;
  peakEnd = ends;
}

/** What has no point or m/z of its own belongs to the peak before, so that peaks always rise in both. */
function addPeak(exactCentre: f64, total: f64, end: i32): void {
  const centre = <f64>(<f32>exactCentre);
  if (count > 0 && !(centre > peakMz[count - 1] && end > peakEnd[count - 1])) {
    peakIntensity[count - 1] += total;
  } else {
    peakMz[count] = centre;
    peakIntensity[count++] = total;
  }
  peakEnd[count - 1] = end;
}

/** Stray ions and a neighbour's tail lie at the edges of a peak, where they would pull hardest. */
function trimmedMean(mean: f64, first: i32, last: i32): f64 {
  if (place[last] - place[first] <= FULL_WEIGHT * CELLS_PER_WIDTH) return mean;
  const width = widthAt(mean);
  if (higher(mz[last] - mean, mean - mz[first]) <= FULL_WEIGHT * width) return mean;
  const slope = 1 / ((NO_WEIGHT - FULL_WEIGHT) * width);
  let centre = mean;
  for (let round = 0; round < 2; round++) {
    let weights: f64 = 0;
    let shift: f64 = 0;
    for (let point = first; point <= last; point++) {
      const distance = mz[point] - centre;
      const weight = higher(0, intensity[point]) * higher(0, lower(1, (NO_WEIGHT * width - abs(distance)) * slope));
      weights += weight;
      shift += weight * distance;
    }
    if (weights > 0) centre += shift / weights;
    if (abs(shift) < SETTLED * width * weights) break;
  }
  return centre;
}

/** The mean of a narrow peak is drawn to the nearest sample by up to 2 ppm, and the top of a Gaussian is not. */
function narrowCentre(top: i32, mean: f64): f64 {
  const areAdjacent = mz[top + 1] - mz[top - 1] < 2.5 * stepAt(mean);
  if (!(areAdjacent && intensity[top - 1] > 0 && intensity[top + 1] > 0)) return mean;
  const left = Math.log(intensity[top] / intensity[top - 1]);
  const right = Math.log(intensity[top] / intensity[top + 1]);
  if ((left + right) * NARROW_VARIANCE <= 1) return mean;
  return mz[top] + ((mz[top + 1] - mz[top - 1]) * (left - right)) / (4 * (left + right));
}

/** Makes a peak of the pending points up to `last`, of which it takes `share`. The rest stays for the next peak. */
function endPeak(last: i32, share: f64): void {
  const first = pending;
  const whole = higher(0, intensity[last]);
  // Whole counts stay whole, so that the peaks add up to exactly the profile's total.
  const left = share < 1 ? lower(whole, floor((1 - share) * whole + 0.5)) : 0;
  intensity[last] = whole - left;
  let total: f64 = 0;
  let moment: f64 = 0;
  let height: f64 = 0;
  const masses = mz;
  const values = intensity;
  const lowest = masses[first];
  for (let point = first; point <= last; point++) {
    const value = higher(0, values[point]);
    total += value;
    moment += value * (masses[point] - lowest);
    height = higher(height, value);
  }
  if (total > 0) {
    let centre = trimmedMean(lowest + moment / total, first, last);
    if (2 * height > total) {
      let top = first;
      while (values[top] != height) top++;
      if (top > first && top < last) centre = narrowCentre(top, centre);
    }
    addPeak(centre, total, share < 0.5 && last > first ? last - 1 : last);
  }
  intensity[last] = left;
  pending = last;
}

/** The variance that a piece and the next would have together, or infinity if a gap parts their centres. */
function jointVariance(index: i32): f64 {
  const piece = pieces[index];
  const next = pieces[index + 1];
  const distance = next.centre - piece.centre;
  const share = next.area / (piece.area + next.area);
  if (!(distance <= GAP)) return Infinity;
  return (1 - share) * piece.variance + share * next.variance + share * (1 - share) * distance * distance;
}

function joinNext(index: i32): void {
  const piece = pieces[index];
  const next = pieces[index + 1];
  piece.variance = jointVariance(index);
  piece.area += next.area;
  piece.centre += ((next.centre - piece.centre) * next.area) / piece.area;
  piece.end = next.end;
}

/** Joins the two pieces before the last, for as long as they fit each other better than the second fits the last. */
function joinBeforeLast(length: i32): i32 {
  let left = length;
  while (left > 2 && jointVariance(left - 3) <= lower(MAX_VARIANCE, jointVariance(left - 2))) {
    joinNext(left - 3);
    const moved = pieces[left - 2];
    const last = pieces[--left];
    moved.area = last.area;
    moved.centre = last.centre;
    moved.variance = last.variance;
    moved.end = last.end;
  }
  return left;
}

/** The first cell up to `end` after which the profile falls, or else rises. Eight at a time mispredict less. */
function nextTurn(from: i32, end: i32, falls: bool): i32 {
  for (let cell = from; cell < end; cell += 8) {
    const at = cells.from(cell);
    const first = falls ? f32x4.lt(at.four(1), at.four(0)) : v128.not(f32x4.le(at.four(1), at.four(0)));
    const second = falls ? f32x4.lt(at.four(5), at.four(4)) : v128.not(f32x4.le(at.four(5), at.four(4)));
    const turns = i32x4.bitmask(first) | (i32x4.bitmask(second) << 4);
    if (turns != 0) return min(end, cell + ctz(turns));
  }
  return end;
}

/** Returns the number of pieces that the cells fall into, which is at most `most`. */
function cutIntoPieces(length: i32, most: i32): i32 {
  let found = 0;
  for (let start = 0, cell = 0; cell < length - 1; start = cell) {
    cell = inline.always(nextTurn(cell, length - 1, true));
    cell = found == most - 1 ? length - 1 : inline.always(nextTurn(cell, length - 1, false));
    // Neighbours share the cell in their valley.
    let area = (cells[start] + cells[cell]) / 2;
    let moment = (cells[cell] * (cell - start)) / 2;
    let squares = moment * (cell - start);
    for (let offset = 1; offset < cell - start; offset++) {
      const value = cells[start + offset];
      area += value;
      moment += value * offset;
      squares += value * offset * offset;
    }
    const piece = pieces[found];
    const before = cells[cell - 1] - cells[cell];
    const after = cell < length - 1 ? cells[cell + 1] - cells[cell] : 1;
    piece.area = area;
    piece.centre = start + moment / area;
    piece.variance = squares / area - (moment / area) * (moment / area);
    piece.end = cell + (before - after) / (2 * (before + after));
    found = joinBeforeLast(found + 1);
  }
  while (found > 1 && jointVariance(found - 2) <= MAX_VARIANCE) joinNext(--found - 1);
  return found;
}

/** Makes peaks of the pending points up to `last`, of which they take `share`. */
function pickStretch(last: i32, share: f64): void {
  const span = (place[last] - place[pending]) / CELLS_PER_WIDTH;
  // So short a stretch cannot have the variance of two peaks.
  const found = span * span > 4 * ONE_PEAK_VARIANCE ? cutIntoPieces(smooth(pending, last), last - pending + 1) : 1;
  for (let piece = 0, point = pending; piece < found - 1; piece++) {
    // A sample stands for half a step on each side, and the one in which a valley lies is shared.
    const valley = origin + pieces[piece].end;
    while (point < last && place[point] + place[point + 1] < 2 * valley) point++;
    const step = (CELLS_PER_WIDTH * stepAt(mz[point])) / widthAt(mz[point]);
    endPeak(point, lower(1, higher(0, (valley - place[point]) / step + 0.5)));
  }
  endPeak(last, share);
}

/** Keeps resolved peaks apart where they stand among envelopes. */
function cutAtSureValleys(last: i32): void {
  let top: f64 = 0;
  let low: f64 = 0;
  for (let point = pending, valley = point; point <= last; point++) {
    const ions = higher(0, intensity[point]) / shape.ion;
    const rim = lower(ions, top);
    if (low < SURE_DIP * rim && sigmasApart(rim, low) > SURE_SIGMAS && mz[valley] >= shape.envelopesFrom) {
      pickStretch(valley, 0.5);
      top = 0;
    }
    if (ions > top || ions < low) {
      valley = point;
      low = ions;
    }
    top = higher(top, ions);
  }
}

/** Finds the peaks of the profile's points `from` up to `to`, and returns their number. It changes their intensities. */
export function pickPoints(from: i32, to: i32): i32 {
  count = 0;
  for (let first = from; first < to; first++) {
    if (!(intensity[first] > 0)) continue;
    const last = endOfStretch(first, to);
    pending = first;
    if (last - first < 2 && place[last] - place[first] <= FULL_WEIGHT * CELLS_PER_WIDTH) {
      // Most stretches of a sparse scan are one ion, which needs no more than this.
      const second = intensity[last] * (last - first);
      const total = intensity[first] + second;
      addPeak(mz[first] + ((mz[last] - mz[first]) * second) / total, total, last);
    } else {
      if (mz[last] >= shape.envelopesFrom) cutAtSureValleys(last);
      pickStretch(last, 1);
    }
    first = last;
  }
  return count;
}

/** Returns the number of peaks. The result is the intensity that was baseline. */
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
  takeRoomForPicking(points);
  usePeaks(centres, sums, take<Integers>(4 * points));
  const kept = dropZeros(masses, values, points, false);
  useProfile(masses, values, kept);
  const removed = removeBaseline(kept);
  setResult(0, removed);
  return pickPoints(0, removed > 0 ? dropZeros(masses, values, kept, true) : kept);
}

/** Leaves in `values` what stands above the baseline. */
export function subtractBaseline(peakShape: u32, masses: Doubles, values: Floats, points: i32, room: u32): void {
  useShape(peakShape);
  useRoom(room);
  takeRoomForPicking(points);
  useProfile(masses, values, points);
  removeBaseline(points);
}
