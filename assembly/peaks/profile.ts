/**
 * A profile on an even grid of cells, so many to a peak width that the rest of the picker need not know the width, and
 * the baseline under it. Only a stretch of points without a gap is put on the grid at a time.
 */
import { clear } from '../words';
import { Doubles, Floats, take } from './arrays';
import { higher, lower, shape, squaredWidthAt, widthAt } from './shape';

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
  let position: f64 = 0;
  for (let point = 0; point < points; point++) {
    const step = point > 0 ? (CELLS_PER_WIDTH * (masses[point] - masses[point - 1])) / widthAt(masses[point]) : 0;
    // The limits keep masses that are out of order, or no numbers, from leading outside the cells.
    position += lower(2 * GAP, higher(0, step));
    place[point] = position;
  }
}

/** Returns the number of points that are left. Zeros only cost time, except among envelopes, where they show valleys. */
export function dropZeros(masses: Doubles, values: Floats, points: i32): i32 {
  if (shape.envelopesFrom < Infinity) return points;
  let kept = 0;
  for (let point = 0; point < points; point++) {
    const value = values[point];
    masses[kept] = masses[point];
    values[kept] = value;
    place[kept] = place[point];
    kept += i32(value > 0);
  }
  return kept;
}

/** The last point with intensity that is reached from `first` without a gap. */
export function endOfStretch(first: i32, to: i32): i32 {
  let last = first;
  for (let point = first + 1, limit = place[first] + GAP; point < to && place[point] <= limit; point++) {
    if (!(intensity[point] > 0)) continue;
    last = point;
    limit = place[point] + GAP;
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

function vectorAt(values: Floats, cell: i32): v128 {
  return v128.load(changetype<usize>(values) + (cell << 2));
}

function storeAt(values: Floats, cell: i32, vector: v128): void {
  v128.store(changetype<usize>(values) + (cell << 2), vector);
}

/** Fills `cells` with the points, smoothed by about half a peak's width, and returns their number. The last is empty. */
export function smooth(first: i32, last: i32): i32 {
  origin = place[first] - MARGIN;
  const length = <i32>(place[last] - origin) + MARGIN + 2;
  clear(<u32>changetype<usize>(spare), 4 * (length + 8));
  for (let point = first; point <= last; point++) {
    const value = higher(0, intensity[point]);
    // Two cells on, so that the five cells of the smoothing are centred.
    const position = place[point] - origin + 2;
    const below = <i32>position;
    const above = value * (position - below);
    spare.add(below, <f32>(value - above));
    spare.add(below + 1, <f32>above);
  }
  for (let cell = 0; cell < length; cell += 4) {
    const outer = f32x4.add(vectorAt(spare, cell), vectorAt(spare, cell + 4));
    const inner = f32x4.mul(f32x4.add(vectorAt(spare, cell + 1), vectorAt(spare, cell + 3)), f32x4.splat(4));
    const middle = f32x4.mul(vectorAt(spare, cell + 2), f32x4.splat(6));
    storeAt(cells, cell, f32x4.add(f32x4.add(outer, inner), middle));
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
  clear(<u32>changetype<usize>(spare), 4 * (length + 3 * BASELINE_CELLS));
  for (let cell = 0; cell < length; cell += 4) storeAt(spare, lead + cell, vectorAt(cells, cell));
  for (let reach = 1; reach < BASELINE_CELLS; reach <<= 1) {
    for (let cell = 0; cell < lead + length; cell += 4)
      storeAt(spare, cell, f32x4.pmin(vectorAt(spare, cell), vectorAt(spare, cell + reach)));
  }
  for (let reach = 1; reach < BASELINE_CELLS; reach <<= 1) {
    for (let cell = 0; cell < lead + length; cell += 4)
      storeAt(spare, cell, f32x4.pmax(vectorAt(spare, cell), vectorAt(spare, cell + reach)));
  }
  const variance = f32x4.splat(<f32>(CELL_VARIANCE * shape.ion));
  for (let cell = 0; cell < length; cell += 4) {
    // The opening runs along the troughs of the noise, about one standard deviation below its mean.
    const troughs = vectorAt(spare, cell);
    const level = f32x4.add(troughs, f32x4.sqrt(f32x4.mul(variance, troughs)));
    const share = f32x4.sub(f32x4.splat(1), f32x4.div(level, vectorAt(cells, cell)));
    storeAt(spare, cell, f32x4.pmax(f32x4.splat(0), share));
  }
}

/**
 * Each point keeps the share of itself that stands above the baseline, which holds for a baseline of lone ions too.
 * Returns the intensity that was removed.
 */
export function removeBaseline(points: i32): f64 {
  let removed: f64 = 0;
  for (let first = 0; first < points; first++) {
    if (!(intensity[first] > 0)) continue;
    const last = endOfStretch(first, points);
    if (place[last] - place[first] >= BASELINE_CELLS) {
      findBaseline(smooth(first, last));
      for (let point = first; point <= last; point++) {
        const share = spare[<i32>(place[point] - origin + 0.5)];
        removed += (1 - share) * intensity[point];
        intensity[point] *= share;
      }
    }
    first = last;
  }
  return removed;
}
