/** Decides whether the chromatogram of one m/z has a peak near some time, and measures it. */

/** A chromatogram is resampled to this many steps in a peak width, which evens out the gaps that lock scans leave. */
export const STEPS_IN_WIDTH = 4;
/** How far to each side of a peak its background is looked at, in peak widths. */
export const BACKGROUND_WIDTHS = 5;
export const HALF_TRACE = BACKGROUND_WIDTHS * STEPS_IN_WIDTH;
export const TRACE_STEPS = 2 * HALF_TRACE + 1;

/** The background is the level that this share of the chromatogram lies below. */
export const BACKGROUND_QUANTILE = 0.4;
/** The spray and its suppression move a background ion by up to twofold, so a peak must stand higher than that. */
export const MIN_RISE = 3;
/** A valley between two peaks is this deep, in standard deviations of counting noise. */
const VALLEY_SIGMAS = 2;
/** A shallower valley may be the spray's flicker, however many ions show it. */
const MIN_DIP = 0.15;
/** A peak ends this many of its own widths from its apex. */
const EXTENT_WIDTHS = 1.25;

/** Positions are in steps from the start of the trace. */
export interface ElutionPeak {
  apex: number;
  width: number;
  from: number;
  to: number;
  /** These two in the trace's unit. */
  height: number;
  background: number;
}

/** The square root of a count has a standard deviation of one half. */
const sigmasApart = (high: number, low: number): number => 2 * (Math.sqrt(high) - Math.sqrt(low));

const isValley = (rim: number, floor: number): boolean =>
  floor < (1 - MIN_DIP) * rim && sigmasApart(rim, floor) > VALLEY_SIGMAS;

/** A binomial filter, about two thirds of a peak wide. `raw` has two more steps at each end than `smoothed`. */
export function smooth(raw: Float64Array, smoothed: Float64Array): void {
  for (let at = 0; at < smoothed.length; at++)
    smoothed[at] = (raw[at]! + raw[at + 4]! + 4 * (raw[at + 1]! + raw[at + 3]!) + 6 * raw[at + 2]!) / 16;
}

/** The valley that ends the peak on one side, or -1 if it is only a ripple on something higher or broader. */
function valleyBeside(trace: Float64Array, top: number, end: number, direction: 1 | -1): number {
  let valley = top;
  for (let at = top; at !== end;) {
    const value = trace[(at += direction)]!;
    if (value <= trace[valley]!) valley = at;
    else if (isValley(Math.min(value, trace[top]!), trace[valley]!)) return valley;
    else if (value > trace[top]!) return -1;
  }
  const endOfRun = end > 0 && end < TRACE_STEPS - 1;
  return endOfRun || trace[valley]! < trace[top]! / 2 ? valley : -1;
}

/** Where the trace falls to `level` on the way from `top` to `valley`. */
export function crossing(trace: ArrayLike<number>, top: number, valley: number, level: number): number {
  const direction = valley > top ? 1 : -1;
  for (let at = top; at !== valley; at += direction) {
    const next = trace[at + direction]!;
    if (next <= level) return at + (direction * (trace[at]! - level)) / (trace[at]! - next);
  }
  return valley;
}

const lowValues = new Float64Array(TRACE_STEPS);

/** Nothing if the background reaches `limit`. Only the values below that need sorting. */
function backgroundBelow(trace: Float64Array, first: number, last: number, limit: number): number | undefined {
  const rank = Math.floor(BACKGROUND_QUANTILE * (last - first));
  let zeros = 0;
  let count = 0;
  for (let at = first; at <= last; at++) {
    if (trace[at] === 0) zeros++;
    else if (trace[at]! < limit) lowValues[count++] = trace[at]!;
  }
  if (zeros > rank) return 0;
  if (zeros + count <= rank) return undefined;
  for (let at = 1; at < count; at++) {
    const value = lowValues[at]!;
    let place = at;
    for (; place > 0 && lowValues[place - 1]! > value; place--) lowValues[place] = lowValues[place - 1]!;
    lowValues[place] = value;
  }
  return lowValues[rank - zeros];
}

/**
 * The peak that the middle of `trace` lies on. The trace is smoothed, counts the ions in a peak width, and lies within the run
 * from step `first` to `last`.
 */
export function findElutionPeak(trace: Float64Array, first: number, last: number): ElutionPeak | undefined {
  let top = Math.min(last, Math.max(first, HALF_TRACE));
  while (top < last && trace[top + 1]! > trace[top]!) top++;
  while (top > first && trace[top - 1]! > trace[top]!) top--;
  const height = trace[top]!;
  const background = backgroundBelow(trace, first, last, height / MIN_RISE);
  if (background === undefined) return undefined;

  const left = valleyBeside(trace, top, first, -1);
  const right = valleyBeside(trace, top, last, 1);
  if (left < 0 || right < 0) return undefined;
  const half = (height + background) / 2;
  const width = Math.max(STEPS_IN_WIDTH, crossing(trace, top, right, half) - crossing(trace, top, left, half));
  // The centre of what lies above half height is the same for a strong and a weak ion of one shape, tailing or not.
  const level = Math.max(half, left > first ? trace[left]! : 0, right < last ? trace[right]! : 0);
  let weights = 0;
  let moment = 0;
  let at = top;
  while (at > left && trace[at - 1]! > level) at--;
  for (; at <= right && trace[at]! > level; at++) {
    weights += trace[at]! - level;
    moment += (trace[at]! - level) * at;
  }
  const apex = weights > 0 ? moment / weights : top;
  const from = Math.max(left - 0.5, apex - EXTENT_WIDTHS * width);
  return { apex, width, from, to: Math.min(right + 0.5, apex + EXTENT_WIDTHS * width), height, background };
}
