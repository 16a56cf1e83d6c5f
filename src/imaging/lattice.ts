/** Finds the evenly spaced columns or rows that stage positions lie on. All lengths are millimetres. */
import { asTyped } from '../numbers.js';
import { NoLayout, micrometres } from './layout.js';

const SAME_POSITION = 1e-4;
const MAX_OFFSET = 1 / 4;
/** Keeps width × height within a 32-bit number. */
const MAX_COUNT = 46_000;

export interface Axis {
  start: number;
  count: number;
  /** Absent for a single column or row. */
  pitch?: number;
}

/** The lower median, so that it is a gap that really occurs. */
const lowerMedian = (gaps: number[]): number => Float64Array.from(gaps).sort()[(gaps.length - 1) >> 1]!;

function gapsIn(values: ArrayLike<number>): number[] {
  const gaps: number[] = [];
  for (let at = 1; at < values.length; at++) {
    const gap = Math.abs(values[at]! - values[at - 1]!);
    if (gap > SAME_POSITION) gaps.push(gap);
  }
  return gaps;
}

/**
 * Estimates the pitch. It is the stage's median move, if most positions lie a whole number of such moves apart.
 * Otherwise, as when the stage skips pixels and comes back for them, it is the median gap between the sorted positions.
 * That is only the second choice, since one displaced row would make it too small.
 */
function usualGap(positions: number[], rising: Float64Array): number | undefined {
  const gaps = gapsIn(rising);
  if (gaps.length === 0) return undefined;
  const move = lowerMedian(gapsIn(positions));
  const inStep = (anchor: number): number =>
    positions.filter((each) => Math.abs(((Math.abs(each - anchor) / move + 0.5) % 1) - 0.5) <= MAX_OFFSET / 2).length;
  const anchors = [0, 0.5, 1].map((share) => positions[Math.floor(share * (positions.length - 1))]!);
  return anchors.some((anchor) => inStep(anchor) > (2 / 3) * positions.length) ? move : lowerMedian(gaps);
}

/**
 * The number of steps from the lowest position to the highest. They are counted gap by gap, since the error of one
 * 32-bit gap would add up to a whole step across a wide image.
 */
function countSteps(rising: Float64Array, gap: number): number {
  let steps = 0;
  let anchor = rising[0]!;
  for (const value of rising) {
    const distance = (value - anchor) / gap;
    if (distance < 1 / 2 || Math.abs(distance - Math.round(distance)) > MAX_OFFSET) continue;
    steps += Math.round(distance);
    anchor = value;
  }
  return steps + Math.round((rising.at(-1)! - anchor) / gap);
}

function shortestWithin(value: number, error: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.abs(short - value) <= error) return short;
  }
  return value;
}

/** The column or row, from 0, or nothing if the position is off the lattice. */
export function indexOn({ start, count, pitch }: Axis, position: number): number | undefined {
  if (pitch === undefined) return Math.abs(position - start) <= 2 * SAME_POSITION ? 0 : undefined;
  const steps = (position - start) / pitch;
  const index = Math.round(steps) + 0;
  return Math.abs(steps - index) <= MAX_OFFSET && index >= 0 && index < count ? index : undefined;
}

/** `positions` are in the order of their scans. */
export function fitAxis(positions: number[], name: 'x' | 'y'): Axis {
  const rising = Float64Array.from(positions).sort();
  const [start, end] = [rising[0]!, rising.at(-1)!];
  const gap = usualGap(positions, rising);
  const steps = gap === undefined ? 0 : countSteps(rising, gap);
  const floatError = 2 ** -23 * Math.max(Math.abs(start), Math.abs(end));
  const pitch = steps > 0 ? shortestWithin((end - start) / steps, floatError / steps) : undefined;
  const axis = { start, count: steps + 1, pitch };
  const stray = positions.find((position) => indexOn(axis, position) === undefined);
  if (stray === undefined && steps < MAX_COUNT) return axis;
  const lattice = `steps of ${micrometres(pitch ?? 0, 2)} µm from ${asTyped(start)} mm`;
  throw new NoLayout(
    stray === undefined
      ? `its stage positions are no grid: in ${name} they span ${steps} ${lattice}`
      : `its stage positions are no grid: ${name} = ${asTyped(stray)} mm is more than a quarter of a step off the ${lattice}`,
  );
}
