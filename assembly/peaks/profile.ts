/**
 * A profile on an even grid of cells, so many to a peak width that the rest of the picker need not know the width, and
 * the baseline under it. Only a stretch of points without a gap is put on the grid at a time.
 */
import { INTEGER_OFFSET, asInteger } from '../whole-numbers';
import { clear } from '../words';
import { Doubles, Floats, take } from './arrays';
import { shape, squaredWidthAt, squaredWidthsAt } from './shape';

export const CELLS_PER_WIDTH: f64 = 4.5;
/** Ions of one peak lie at most this far apart, in cells. */
export const GAP: f64 = 1.5 * CELLS_PER_WIDTH;
/** Empty cells before a stretch, into which the smoothing spreads. */
const MARGIN = 3;
/** The counting variance of a smoothed cell, over its value and the size of an ion. */
const CELL_VARIANCE: f64 = 4;
/** What stays above some level for this many cells, about 7 widths, is baseline up to that level. A power of two. */
const BASELINE_CELLS = 32;

/** The points that are being worked on, and the position of each in cells. */
export let mz = changetype<Doubles>(0);
export let intensity = changetype<Floats>(0);
export let place = changetype<Doubles>(0);
/** The smoothed stretch, and the position of its cell 0. */
export let cells = changetype<Floats>(0);
export let origin: f64 = 0;
let spare = changetype<Floats>(0);

/** For profiles of up to so many points. */
export function takeRoomForProfile(points: i32): void {
  const bytes = 4 * ((<i32>GAP + 1) * points + 4 * BASELINE_CELLS);
  place = take<Doubles>(8 * points);
  cells = take<Floats>(bytes);
  spare = take<Floats>(bytes);
}

export function useProfile(masses: Doubles, values: Floats, points: i32): void {
  mz = masses;
  intensity = values;
  const places = place;
  const cellsPerWidth = f64x2.splat(CELLS_PER_WIDTH);
  const longest = f64x2.splat(2 * GAP);
  let position: f64 = (places[0] = 0);
  for (let point = 1; point < points; point += 2) {
    const two = masses.two(point);
    const widths = f64x2.sqrt(inline.always(squaredWidthsAt(two)));
    const exact = f64x2.div(f64x2.mul(cellsPerWidth, f64x2.sub(two, masses.two(point - 1))), widths);
    // The limits keep masses that are out of order, or no numbers, from leading outside the cells.
    const steps = f64x2.pmin(longest, f64x2.pmax(f64x2.splat(0), exact));
    places[point] = position += f64x2.extract_lane(steps, 0);
    places[point + 1] = position += f64x2.extract_lane(steps, 1);
  }
}

/**
 * Returns the number of points that are left. Zeros only cost time, except among envelopes, where they show valleys.
 * Points `arePlaced` after `useProfile`.
 */
export function dropZeros(masses: Doubles, values: Floats, points: i32, arePlaced: bool): i32 {
  if (shape.envelopesFrom < Infinity) return points;
  const places = place;
  let kept = 0;
  for (let point = 0; point < points; point++) {
    const value = values.single(point);
    masses[kept] = masses[point];
    values.setSingle(kept, value);
    if (arePlaced) places[kept] = places[point];
    kept += i32(value > 0);
  }
  return kept;
}

/** The last point with intensity that is reached from `first` without a gap. */
export function endOfStretch(first: i32, to: i32): i32 {
  const places = place;
  const values = intensity;
  let last = first;
  for (let point = first + 1, limit = places[first] + GAP; point < to && places[point] <= limit; point++) {
    if (!(values.single(point) > 0)) continue;
    last = point;
    limit = places[point] + GAP;
  }
  return last;
}

/** Whether some stretch of these points, which all have intensity, is long enough to have a baseline. A quick test. */
export function mayHaveBaseline(masses: Doubles, points: i32): bool {
  let start = 0;
  let found = 0;
  for (let point = 1; point < points; point++) {
    const cell = squaredWidthAt(masses[point]) * (1 / (CELLS_PER_WIDTH * CELLS_PER_WIDTH));
    const step = masses[point] - masses[point - 1];
    start = max(start, point & -i32(step * step > GAP * GAP * cell));
    const span = masses[point] - masses[start];
    found |= i32(span * span >= BASELINE_CELLS * BASELINE_CELLS * cell);
  }
  return found != 0;
}

/** Fills `cells` with the points, smoothed by about half a peak's width, and returns their number. The last is empty. */
export function smooth(first: i32, last: i32): i32 {
  const places = place;
  const values = intensity;
  const raw = spare;
  origin = places[first] - MARGIN;
  const length = <i32>(places[last] - origin) + MARGIN + 2;
  clear(<u32>changetype<usize>(raw), 4 * (length + 8));
  const origins = f64x2.splat(origin);
  const two = f64x2.splat(2);
  const toInteger = f64x2.splat(INTEGER_OFFSET);
  for (let point = first; point <= last; point += 2) {
    const value = f64x2.pmax(f64x2.splat(0), values.two(point));
    // Two cells on, so that the five cells of the smoothing are centred.
    const position = f64x2.add(f64x2.sub(places.two(point), origins), two);
    const floor = f64x2.floor(position);
    const share = f64x2.mul(value, f64x2.sub(position, floor));
    const below = f32x4.demote_f64x2_zero(f64x2.sub(value, share));
    const above = f32x4.demote_f64x2_zero(share);
    const cell = f64x2.add(floor, toInteger);
    raw.add(i32x4.extract_lane(cell, 0), f32x4.extract_lane(below, 0));
    raw.add(i32x4.extract_lane(cell, 0) + 1, f32x4.extract_lane(above, 0));
    if (point == last) break;
    raw.add(i32x4.extract_lane(cell, 2), f32x4.extract_lane(below, 1));
    raw.add(i32x4.extract_lane(cell, 2) + 1, f32x4.extract_lane(above, 1));
  }
  const smoothed = cells;
  const four = f32x4.splat(4);
  const six = f32x4.splat(6);
  for (let cell = 0; cell < length; cell += 4) {
    const five = raw.from(cell);
    const outer = f32x4.add(five.four(0), five.four(4));
    const inner = f32x4.mul(f32x4.add(five.four(1), five.four(3)), four);
    smoothed.setFour(cell, f32x4.add(f32x4.add(outer, inner), f32x4.mul(five.four(2), six)));
  }
  return length;
}

/**
 * Leaves in `spare` the share of each cell that stands above the baseline. That is found as the highest level that the
 * profile keeps for `BASELINE_CELLS` on end: a morphological opening. Unlike a running median, it is zero under isotopes
 * that are resolved, and follows a slope exactly.
 */
function findBaseline(length: i32): void {
  const lead = BASELINE_CELLS - 1;
  const smoothed = cells;
  const levels = spare;
  clear(<u32>changetype<usize>(levels), 4 * (length + 3 * BASELINE_CELLS));
  for (let cell = 0; cell < length; cell += 4) levels.setFour(lead + cell, smoothed.four(cell));
  for (let reach = 1; reach < BASELINE_CELLS; reach <<= 1) {
    for (let cell = 0; cell < lead + length; cell += 4)
      levels.setFour(cell, f32x4.pmin(levels.four(cell), levels.four(cell + reach)));
  }
  for (let reach = 1; reach < BASELINE_CELLS; reach <<= 1) {
    for (let cell = 0; cell < lead + length; cell += 4)
      levels.setFour(cell, f32x4.pmax(levels.four(cell), levels.four(cell + reach)));
  }
  const variance = f32x4.splat(<f32>(CELL_VARIANCE * shape.ion));
  for (let cell = 0; cell < length; cell += 4) {
    // The opening runs along the troughs of the noise, about one standard deviation below its mean.
    const troughs = levels.four(cell);
    const level = f32x4.add(troughs, f32x4.sqrt(f32x4.mul(variance, troughs)));
    const share = f32x4.sub(f32x4.splat(1), f32x4.div(level, smoothed.four(cell)));
    levels.setFour(cell, f32x4.pmax(f32x4.splat(0), share));
  }
}

/**
 * Each point keeps the share of itself that stands above the baseline, which holds for a baseline of lone ions too.
 * Returns the intensity that was removed.
 */
export function removeBaseline(points: i32): f64 {
  const places = place;
  const values = intensity;
  const shares = spare;
  let removed: f64 = 0;
  for (let first = 0; first < points; first++) {
    if (!(values[first] > 0)) continue;
    const last = endOfStretch(first, points);
    if (places[last] - places[first] >= BASELINE_CELLS) {
      findBaseline(smooth(first, last));
      const start = origin;
      for (let point = first; point <= last; point++) {
        const share = shares[<i32>asInteger(floor(places[point] - start + 0.5))];
        removed += (1 - share) * values[point];
        values[point] *= share;
      }
    }
    first = last;
  }
  return removed;
}
