/** Finds where ions of nearly one m/z are apart in drift. */
import { clear } from '../words';
import { Doubles, Integers, take } from './arrays';
import { higher, lower, sigmasApart } from './shape';

/** A valley parts two peaks if it is this deep, in deviations, or if its depth and their masses together say as much. */
const VALLEY_SIGMAS: f64 = 3.5;
const JOINT_SIGMAS: f64 = 4;
/** Less is no valley at all. A saturated peak's m/z changes along drift, so the masses alone are not enough. */
const MIN_SIGMAS: f64 = 1;
const MIN_DIP: f64 = 0.1;
/** By how much smoothing over three bins lowers the noise. */
const QUIETER: f64 = 1.63;
/** Fewer ions than this have no valley. */
export const MIN_IONS: f64 = 4;

/** By bin, to be filled: the ions, and the sum of their m/z from any origin, in deviations of a peak. */
export let binIons = changetype<Doubles>(0);
export let binMoments = changetype<Doubles>(0);
/** The first bin of each part but the first. */
export let cuts = changetype<Integers>(0);

export function takeRoomForMobilogram(bins: i32): void {
  binIons = take<Doubles>(8 * (bins + 1));
  binMoments = take<Doubles>(8 * (bins + 1));
  cuts = take<Integers>(4 * (bins + 1));
  clear(<u32>changetype<usize>(binIons), 8 * (bins + 1));
  clear(<u32>changetype<usize>(binMoments), 8 * (bins + 1));
}

/** Over three bins, unless the middle one is far too low for noise: a valley may be a single bin wide. */
function smoothed(before: f64, value: f64, after: f64): f64 {
  const rim = lower(before, after);
  return value < rim / 2 && sigmasApart(rim, value) > VALLEY_SIGMAS ? value : (before + 2 * value + after) / 4;
}

function sumOf(values: Doubles, from: i32, to: i32): f64 {
  let sum: f64 = 0;
  for (let bin = from; bin < to; bin++) sum += values[bin];
  return sum;
}

/** The square of how many deviations the m/z of the bins before `middle` and of those from it differ by. */
function massShift(from: i32, middle: i32, to: i32): f64 {
  const before = sumOf(binIons, from, middle);
  const after = sumOf(binIons, middle, to);
  if (before == 0 || after == 0) return 0;
  const shift = sumOf(binMoments, middle, to) / after - sumOf(binMoments, from, middle) / before;
  return (shift * shift) / (1 / before + 1 / after);
}

/** Returns the number of cuts, and empties the bins. */
export function cutMobilogram(first: i32, last: i32): i32 {
  let count = 0;
  // The hill since `from` is judged when it ends, against the part before it.
  let from = first;
  let valleyBefore: f64 = 0;
  let partStart = first;
  let partTop: f64 = 0;
  let top: f64 = 0;
  let low: f64 = 0;
  for (let bin = first, valley = first; bin <= last + 1; bin++) {
    const ended = bin > last;
    const value = ended ? 0 : smoothed(bin > first ? binIons[bin - 1] : 0, binIons[bin], binIons[bin + 1]);
    const rim = lower(value, top);
    if (ended || (low < (1 - MIN_DIP) * rim && QUIETER * sigmasApart(rim, low) > MIN_SIGMAS)) {
      const to = ended ? bin : valley;
      const depth = from == first ? 0 : QUIETER * sigmasApart(lower(partTop, top), valleyBefore);
      if (
        depth > VALLEY_SIGMAS ||
        (depth > 0 && depth * depth + massShift(partStart, from, to) > JOINT_SIGMAS * JOINT_SIGMAS)
      ) {
        cuts[count++] = partStart = from;
        partTop = 0;
      }
      partTop = higher(partTop, top);
      from = to;
      valleyBefore = low;
      top = 0;
    }
    const moves = i32(value > top) | i32(value < low);
    valley = select<i32>(bin, valley, moves);
    low = select<f64>(value, low, moves);
    top = higher(top, value);
  }
  for (let bin = first; bin <= last; bin++) binIons[bin] = binMoments[bin] = 0;
  return count;
}
