/** msconvert's `threshold` filter. */
import type { Scratch, Signal } from '../model/signal.js';
import { keepWhere } from './zeros.js';

export const THRESHOLD_KINDS = [
  'absolute',
  'bpi-relative',
  'tic-relative',
  'tic-cutoff',
  'count',
  'count-after-ties',
] as const;

export interface Threshold {
  by: (typeof THRESHOLD_KINDS)[number];
  /** An intensity, a share from 0 to 1, or a number of points. */
  value: number;
  /** By default the most intense. */
  keep?: 'most-intense' | 'least-intense';
  /** A set such as "2-". By default "1-", which leaves diode-array spectra alone. */
  msLevels?: string;
  /** Whether it also sees the points that `mz` then removes. */
  beforeMz?: boolean;
}

export function isThreshold(value: unknown): value is Threshold {
  const { by, value: limit, keep = 'most-intense', beforeMz = false } = (value ?? {}) as Partial<Threshold>;
  return (
    THRESHOLD_KINDS.includes(by!) &&
    Number.isFinite(limit) &&
    (keep === 'most-intense' || keep === 'least-intense') &&
    typeof beforeMz === 'boolean'
  );
}

/** Points are kept whose signed intensity is above the limit, or with `orEqual` also at it. */
interface Cut {
  limit: number;
  orEqual: boolean;
}

const KEEP_ALL: Cut = { limit: -Infinity, orEqual: true };
const KEEP_NONE: Cut = { limit: Infinity, orEqual: false };

/** Rounding must not carry a sum that just reaches its share on to the next point. */
const SHARE_SLACK = 1e-6;

/** `sign` is -1 to keep the least intense, which are then the highest. */
function cutFor({ by, value }: Threshold, intensity: Float32Array, sign: number, scratch: Scratch): Cut {
  if (by === 'absolute') return { limit: sign * value, orEqual: false };
  let total = 0;
  let highest = -Infinity;
  for (const each of intensity) {
    total += each;
    if (each > highest) highest = each;
  }
  if (by === 'bpi-relative') return { limit: sign * value * highest, orEqual: false };
  if (by === 'tic-relative') return { limit: sign * value * total, orEqual: false };

  const ranked = scratch.float32(intensity.length);
  ranked.set(intensity);
  ranked.sort();
  if (sign > 0) ranked.reverse();
  if (by === 'tic-cutoff') {
    let sum = 0;
    const last = ranked.find((each) => (sum += each) >= (value - SHARE_SLACK) * total);
    return last === undefined ? KEEP_ALL : { limit: sign * last, orEqual: true };
  }
  const count = Math.round(value);
  if (count >= ranked.length) return KEEP_ALL;
  if (count <= 0) return KEEP_NONE;
  return by === 'count'
    ? { limit: sign * ranked[count]!, orEqual: false }
    : { limit: sign * ranked[count - 1]!, orEqual: true };
}

/** With `byBin` each bin is a spectrum, and has a limit of its own. */
export function applyThreshold(signal: Signal, threshold: Threshold, scratch: Scratch, byBin = false): Signal {
  const { intensity } = signal;
  const sign = threshold.keep === 'least-intense' ? -1 : 1;
  let cut = byBin ? KEEP_ALL : cutFor(threshold, intensity, sign, scratch);
  return keepWhere(signal, scratch, (point, from, to) => {
    if (byBin && point === from) cut = cutFor(threshold, intensity.subarray(from, to), sign, scratch);
    const signed = sign * intensity[point]!;
    return signed > cut.limit || (cut.orEqual && signed === cut.limit);
  });
}

/** In words, for the summary and the file. */
export function describeThreshold({ by, value, keep, msLevels }: Threshold): string {
  const [end, side] = keep === 'least-intense' ? ['least', 'above'] : ['most', 'below'];
  const words = {
    absolute: `points at or ${side} intensity ${value} removed`,
    'bpi-relative': `points at or ${side} ${value} of the base peak removed`,
    'tic-relative': `points at or ${side} ${value} of the total ion current removed`,
    'tic-cutoff': `only the ${end} intense points kept, up to ${value} of the total ion current`,
    count: `only the ${value} ${end} intense points kept, less any that tie with the next`,
    'count-after-ties': `only the ${value} ${end} intense points kept, and any that tie with the last`,
  };
  return `${words[by]}${msLevels === undefined ? '' : `, at MS level ${msLevels}`}`;
}
