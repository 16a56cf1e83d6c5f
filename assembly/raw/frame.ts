/** The points of a mobility frame. `starts` has the first point of each bin, and last the number of points. */
import { setResult } from '../results';
import { setWord, wordAt } from '../words';
import { Fault } from './fault';

const LONG_STEP_BYTES: u32 = 8;

/** Turns 16-bit steps, and the long steps that replace some, into the values that they add up to within each bin. */
export function addSteps(
  steps: u32,
  signed: bool,
  longSteps: u32,
  longBytes: u32,
  starts: u32,
  bins: u32,
  values: u32,
): Fault {
  for (let point: u32 = 0, points = wordAt(starts, bins); point < points; point += 4) {
    const at = steps + 2 * point;
    v128.store(values + 4 * point, signed ? v128.load16x4_s(at) : v128.load16x4_u(at));
  }
  for (let bin: u32 = 0; bin < bins; bin++) {
    const from = wordAt(starts, bin);
    const to = wordAt(starts, bin + 1);
    const bytes = wordAt(longBytes, bin);
    if (bytes % LONG_STEP_BYTES != 0) return Fault.LongStepForm;
    for (const end = longSteps + bytes; longSteps < end; longSteps += LONG_STEP_BYTES) {
      if (load<u32>(longSteps) >= to - from) return Fault.LongStepOutside;
      setWord(values, from + load<u32>(longSteps), load<u32>(longSteps, 4));
    }
    for (let point = from, value: u32 = 0; point < to; point++)
      setWord(values, point, (value += wordAt(values, point)));
  }
  return Fault.None;
}

/**
 * Makes the intensities floats, and drops points without any, which have no mass in the summed scan. The result is
 * the highest position, or the bin at fault.
 */
export function keepSignal(positions: u32, intensities: u32, areFloats: bool, starts: u32, bins: u32): Fault {
  let highest: i32 = 0;
  let kept: u32 = 0;
  for (let bin: u32 = 1, point: u32 = 0; bin <= bins; bin++) {
    let previous: i32 = -1;
    for (const end = wordAt(starts, bin); point < end; point++) {
      const position = <i32>wordAt(positions, point);
      const word = <i32>wordAt(intensities, point);
      const value = areFloats ? reinterpret<f32>(word) : <f32>word;
      if (position <= previous || !(value >= 0)) {
        setResult(0, bin - 1);
        return Fault.ImpossiblePoints;
      }
      previous = position;
      setWord(positions, kept, position);
      store<f32>(intensities + 4 * kept, value);
      kept += u32(value > 0);
    }
    setWord(starts, bin, kept);
    highest = max(highest, previous);
  }
  setResult(0, highest);
  return Fault.None;
}

/** Positions come in groups of 128: a vector with a bit for each that is occupied. */
const GROUP_BYTES: u32 = 16;

function groupsUpTo(highest: u32): u32 {
  return highest / 128 + 1;
}

export function assignmentBytes(highest: u32, summedPoints: u32): u32 {
  return (GROUP_BYTES + 8) * groupsUpTo(highest) + 8 * summedPoints + 16;
}

/** Notes for every 64 positions how many are occupied before them, and returns how many are in all. */
function countOccupied(occupied: u32, groups: u32, before: u32): u32 {
  let count: u32 = 0;
  for (let group: u32 = 0; group < groups; group++) {
    store<u32>(before + 8 * group, count);
    count += <u32>popcnt(load<u64>(occupied + GROUP_BYTES * group));
    store<u32>(before + 8 * group, count, 4);
    count += <u32>popcnt(load<u64>(occupied + GROUP_BYTES * group, 8));
  }
  return count;
}

/**
 * The k-th distinct position is the k-th non-zero point of the summed scan, and its bins must add up to that point.
 * Replaces the summed scan by its non-zero points. Where a sum is wrong, the results are it, the mass and the right sum.
 */
export function assignMasses(
  positions: u32,
  intensities: u32,
  points: u32,
  highest: u32,
  summedMasses: u32,
  summedIntensities: u32,
  summedPoints: u32,
  precision: f64,
  masses: u32,
  room: u32,
): Fault {
  const groups = groupsUpTo(highest);
  const occupied = room;
  const before = occupied + GROUP_BYTES * groups;
  const totals = before + 8 * groups;
  let nonZero: u32 = 0;
  for (let point: u32 = 0; point < summedPoints; point++) {
    const word = wordAt(summedIntensities, point);
    store<u64>(summedMasses + 8 * nonZero, load<u64>(summedMasses + 8 * point));
    setWord(summedIntensities, nonZero, word);
    nonZero += u32(word << 1 != 0);
  }
  memory.fill(occupied, 0, GROUP_BYTES * groups);
  memory.fill(totals, 0, 8 * nonZero);

  for (let point: u32 = 0; point < points; point++) {
    const position = wordAt(positions, point);
    const byte = occupied + (position >> 3);
    store<u8>(byte, (<u32>load<u8>(byte)) | (1 << (position & 7)));
  }
  if (countOccupied(occupied, groups, before) > nonZero) return Fault.MassesLacking;

  for (let point: u32 = 0; point < points; point++) {
    const position = wordAt(positions, point);
    const lower = load<u64>(occupied + 8 * (position >> 6)) & (((<u64>1) << position) - 1);
    const rank = wordAt(before, position >> 6) + <u32>popcnt(lower);
    store<u64>(masses + 8 * point, load<u64>(summedMasses + 8 * rank));
    store<f64>(totals + 8 * rank, load<f64>(totals + 8 * rank) + load<f32>(intensities + 4 * point));
  }
  for (let rank: u32 = 0; rank < nonZero; rank++) {
    const total = load<f64>(totals + 8 * rank);
    const expected = <f64>load<f32>(summedIntensities + 4 * rank);
    if (abs(total - expected) <= precision * expected) continue;
    setResult(0, total);
    setResult(1, load<f64>(summedMasses + 8 * rank));
    setResult(2, expected);
    return Fault.WrongSum;
  }
  return Fault.None;
}
