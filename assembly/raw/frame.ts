/** The points of a mobility frame. `starts` has the first point of each bin, and last the number of points. */
import { setResult } from '../results';
import { clear, setWord, wordAt } from '../words';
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

/** For every 64 positions, a bit for each that is occupied, and how many are occupied before them. */
const GROUP_BYTES: u32 = 16;

export function assignmentBytes(highest: u32, summedPoints: u32): u32 {
  return GROUP_BYTES * (highest / 64 + 1) + 8 * summedPoints;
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
  const groups = room;
  const totals = groups + GROUP_BYTES * (highest / 64 + 1);
  let nonZero: u32 = 0;
  for (let point: u32 = 0; point < summedPoints; point++) {
    const word = wordAt(summedIntensities, point);
    store<u64>(summedMasses + 8 * nonZero, load<u64>(summedMasses + 8 * point));
    setWord(summedIntensities, nonZero, word);
    nonZero += u32(word << 1 != 0);
  }
  clear(groups, totals + 8 * nonZero - groups);

  for (let point: u32 = 0; point < points; point++) {
    const position = wordAt(positions, point);
    const group = groups + GROUP_BYTES * (position >> 6);
    store<u64>(group, load<u64>(group) | ((<u64>1) << position));
  }
  let distinct: u32 = 0;
  for (let group = groups; group < totals; group += GROUP_BYTES) {
    store<u32>(group, distinct, 8);
    distinct += <u32>popcnt(load<u64>(group));
  }
  if (distinct > nonZero) return Fault.MassesLacking;

  for (let point: u32 = 0; point < points; point++) {
    const position = wordAt(positions, point);
    const group = groups + GROUP_BYTES * (position >> 6);
    const rank = load<u32>(group, 8) + <u32>popcnt(load<u64>(group) & (((<u64>1) << position) - 1));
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
