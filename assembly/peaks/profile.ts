/**
 * A profile on an even grid of cells, so many to a peak width that the rest of the picker need not know the width, and
 * the baseline under it. Only a stretch of points without a gap is put on the grid at a time.
 */
import { clear } from '../words';
import { Doubles, Floats, take } from './arrays';
import { higher, lower, shape, widthAt } from './shape';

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

/** The last point with intensity that is reached from `first` without a gap. */
export function endOfStretch(first: i32, to: i32): i32 {
  let last = first;
  for (let point = first + 1; point < to && place[point] - place[last] <= GAP; point++)
    last = select<i32>(point, last, intensity[point] > 0);
  return last;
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
    spare[below] += value - above;
    spare[below + 1] += above;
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
 * Leaves in `spare` the highest level at each cell that the profile keeps for `BASELINE_CELLS` on end: a morphological
 * opening. Unlike a running median, it is zero under isotopes that are resolved, and follows a slope exactly.
 */
function findBaseline(length: i32): void {
  const lead = BASELINE_CELLS - 1;
  clear(<u32>changetype<usize>(spare), 4 * (length + 3 * BASELINE_CELLS));
  for (let cell = 0; cell < length; cell++) spare[lead + cell] = cells[cell];
  for (let reach = 1; reach < BASELINE_CELLS; reach <<= 1) {
    for (let cell = 0; cell < lead + length; cell += 4)
      storeAt(spare, cell, f32x4.pmin(vectorAt(spare, cell), vectorAt(spare, cell + reach)));
  }
  for (let reach = 1; reach < BASELINE_CELLS; reach <<= 1) {
    for (let cell = 0; cell < lead + length; cell += 4)
      storeAt(spare, cell, f32x4.pmax(vectorAt(spare, cell), vectorAt(spare, cell + reach)));
  }
}

/** Each point keeps the share of itself that stands above the baseline. That holds for a baseline of lone ions too. */
export function removeBaseline(points: i32): void {
  for (let first = 0; first < points; first++) {
    if (!(intensity[first] > 0)) continue;
    const last = endOfStretch(first, points);
    if (place[last] - place[first] >= BASELINE_CELLS) {
      findBaseline(smooth(first, last));
      for (let point = first; point <= last; point++) {
        const cell = <i32>(place[point] - origin + 0.5);
        // The opening runs along the troughs of the noise, about one standard deviation below its mean.
        const level = spare[cell] + sqrt(CELL_VARIANCE * shape.ion * spare[cell]);
        intensity[point] *= higher(0, 1 - level / cells[cell]);
      }
    }
    first = last;
  }
}
