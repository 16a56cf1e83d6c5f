/** Points that rise in m/z, and the parts of them that lie in ranges. */
import type { Range } from '../model/spectrum.js';
import { countUpTo } from '../numbers.js';

export interface Points {
  mz: Float64Array;
  intensity: Float32Array | Float64Array;
}

export const EVERYTHING: Range = { from: -Infinity, to: Infinity };

export const contains = ({ from, to }: Range, value: number): boolean => value >= from && value <= to;

export function pointsWithin({ mz, intensity }: Points, { from, to }: Range): Points {
  let first = countUpTo(mz, from);
  while (mz[first - 1] === from) first--;
  const end = countUpTo(mz, to);
  return { mz: mz.subarray(first, end), intensity: intensity.subarray(first, end) };
}

/** Rising ranges that cover the same values once each. */
export function unionOf(ranges: Range[]): Range[] {
  const union: Range[] = [];
  for (const { from, to } of ranges.toSorted((a, b) => a.from - b.from)) {
    const last = union.at(-1);
    if (last && from <= last.to) last.to = Math.max(last.to, to);
    else union.push({ from, to });
  }
  return union;
}

export function keepPoints({ mz, intensity }: Points, keep: (mz: number, intensity: number) => boolean): Points {
  const kept = (_: number, point: number): boolean => keep(mz[point]!, intensity[point]!);
  return { mz: mz.filter(kept), intensity: intensity.filter(kept) };
}
