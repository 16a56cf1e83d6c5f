/**
 * Sorts a frame's points by the peak of the summed scan that they fall into: their column. The points of one column
 * in one bin are a group.
 */
import { clear } from '../words';
import { Doubles, Floats, Integers, Records, take } from './arrays';
import { useProfile } from './profile';
import { pickPoints, usePeaks } from './scan';

@unmanaged
export class Group {
  /** Its first point. One more group marks the end of the last. */
  first: i32;
  bin: i32;
  /** Its column at first, and then the peak that it belongs to. */
  owner: i32;
  total: f32;
  /** Of its m/z from the column's. */
  moment: f32;
  squares: f32;
}

export let columnCount = 0;
export let columnMz = changetype<Doubles>(0);
export let columnTotal = changetype<Floats>(0);
/** Each column's last point in the summed scan. */
export let columnEnd = changetype<Integers>(0);
/** The groups in the frame's order. */
export let groups = changetype<Records<Group>>(0);
export let groupCount = 0;
/** Their numbers column by column and within each by bin, and where each column starts among those. */
export let order = changetype<Integers>(0);
export let columnStart = changetype<Integers>(0);

/** The first of `from` to `last` whose value is at least `target`, or else the last. */
export function firstAtLeast(values: Doubles, from: i32, last: i32, target: f64): i32 {
  let at = from;
  for (let size = last - from + 1; size > 1;) {
    const half = size >> 1;
    at += half & -i32(values[at + half - 1] < target);
    size -= half;
  }
  return at;
}

export function findColumns(mz: Doubles, intensity: Floats, points: i32): void {
  columnMz = take<Doubles>(8 * points);
  columnTotal = take<Floats>(4 * points);
  columnEnd = take<Integers>(4 * points);
  useProfile(mz, intensity, points);
  usePeaks(columnMz, columnTotal, columnEnd);
  columnCount = pickPoints(0, points);
}

/** There must be a column. */
export function sortIntoColumns(mz: Doubles, intensity: Floats, starts: Integers, bins: i32, summedMz: Doubles): void {
  const lastColumn = columnCount - 1;
  const borders = take<Doubles>(8 * columnCount);
  for (let column = 0; column < lastColumn; column++)
    borders[column] = (summedMz[columnEnd[column]] + summedMz[columnEnd[column] + 1]) / 2;
  borders[lastColumn] = Infinity;
  columnStart = take<Integers>(4 * (columnCount + 2));
  clear(<u32>changetype<usize>(columnStart), 4 * (columnCount + 2));
  groups = take<Records<Group>>(<i32>offsetof<Group>() * (starts[bins] + 1));
  order = take<Integers>(4 * starts[bins]);

  let count = 0;
  for (let bin = 0, point = 0; bin < bins; bin++) {
    for (const end = starts[bin + 1]; point < end;) {
      const column = firstAtLeast(borders, 0, lastColumn, mz[point]);
      const origin = columnMz[column];
      const border = borders[column];
      const group = groups[count++];
      group.first = point;
      group.bin = bin;
      group.owner = column;
      let total: f64 = 0;
      let moment: f64 = 0;
      let squares: f64 = 0;
      do {
        const offset = mz[point] - origin;
        total += intensity[point];
        moment += intensity[point] * offset;
        squares += intensity[point] * offset * offset;
      } while (i32(++point < end) & i32(mz[point] <= border));
      group.total = <f32>total;
      group.moment = <f32>moment;
      group.squares = <f32>squares;
      columnStart[column + 2] += 1;
    }
  }
  groups[count].first = starts[bins];
  groupCount = count;
  for (let column = 2; column < columnCount + 2; column++) columnStart[column] += columnStart[column - 1];
  for (let group = 0; group < count; group++) {
    const next = groups[group].owner + 1;
    order[columnStart[next]] = group;
    columnStart[next] += 1;
  }
}
