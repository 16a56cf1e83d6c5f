/**
 * Sorts a frame's points by the peak of the summed scan that they fall into: their column. The points of one column
 * in one bin are a group.
 */
import { clear } from '../words';
import { Doubles, Floats, Integers, Records, take } from './arrays';
import { useProfile } from './profile';
import { pickPoints, usePeaks } from './scan';
import { higher, lower } from './shape';

const SLOTS_PER_COLUMN = 4;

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
  // Where to start looking for the column of an m/z, by its root, in which a TOF's columns are evenly spread.
  const slots = SLOTS_PER_COLUMN * columnCount;
  const firstColumn = take<Integers>(4 * (slots + 2));
  const lowest = sqrt(columnMz[0]);
  const slotsPerRoot = slots / (sqrt(columnMz[lastColumn]) - lowest);
  clear(<u32>changetype<usize>(firstColumn), 4 * (slots + 2));
  for (let column = 0; column < lastColumn; column++)
    firstColumn[<i32>lower(slots, higher(0, (sqrt(borders[column]) - lowest) * slotsPerRoot)) + 1] = column + 1;
  for (let slot = 1, column = 0; slot <= slots; slot++) firstColumn[slot] = column = max(column, firstColumn[slot]);

  columnStart = take<Integers>(4 * (columnCount + 2));
  clear(<u32>changetype<usize>(columnStart), 4 * (columnCount + 2));
  groups = take<Records<Group>>(<i32>offsetof<Group>() * (starts[bins] + 1));
  order = take<Integers>(4 * starts[bins]);

  // Without branches where it can be, since no processor can predict where a group of one or two points ends.
  let count = 0;
  for (let bin = 0, point = 0; bin < bins; bin++) {
    for (let previous = -1; point < starts[bin + 1]; point++) {
      const mass = mz[point];
      let column = firstColumn[<i32>lower(slots, higher(0, (sqrt(mass) - lowest) * slotsPerRoot))];
      column += i32(borders[column] < mass);
      column += i32(borders[column] < mass);
      while (borders[column] < mass) column++;
      const isNew = i32(column != previous);
      previous = column;
      const next = groups[count];
      next.first = point;
      next.bin = bin;
      next.owner = column;
      next.total = next.moment = next.squares = 0;
      count += isNew;
      columnStart[column + 2] += isNew;
      const group = groups[count - 1];
      const offset = <f32>(mass - columnMz[column]);
      const value = <f32>intensity[point];
      group.total += value;
      group.moment += value * offset;
      group.squares += value * offset * offset;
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
