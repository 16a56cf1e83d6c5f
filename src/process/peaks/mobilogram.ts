/** Finds where ions of nearly one m/z are apart in drift. */
import { sigmasApart } from './shape.js';

/** A valley parts two peaks if it is this deep, in deviations, or if its depth and their masses together say as much. */
const VALLEY_SIGMAS = 3.5;
const JOINT_SIGMAS = 4;
/** Less is no valley at all. A saturated peak's m/z changes along drift, so the masses alone are not enough. */
const MIN_SIGMAS = 1;
const MIN_DIP = 0.1;
/** By how much smoothing over three bins lowers the noise. */
const QUIETER = 1.63;

/** Over three bins, unless the middle one is far too low for noise: a valley may be a single bin wide. */
function smoothed(before: number, value: number, after: number): number {
  const lower = before < after ? before : after;
  return value < lower / 2 && sigmasApart(lower, value) > VALLEY_SIGMAS ? value : (before + 2 * value + after) / 4;
}

export class Mobilogram {
  /** Fewer ions than this have no valley. */
  static readonly MIN_IONS = 4;
  /** By bin, to be filled: the ions, and the sum of their m/z from any origin, in deviations of a peak. */
  readonly ions: Float64Array;
  readonly moments: Float64Array;
  /** The first bin of each part but the first. */
  readonly cuts: Int32Array;

  constructor(bins: number) {
    this.ions = new Float64Array(bins + 1);
    this.moments = new Float64Array(bins + 1);
    this.cuts = new Int32Array(bins);
  }

  /** Returns the number of cuts, and empties the bins. */
  cut(first: number, last: number): number {
    const { ions, moments, cuts } = this;
    let count = 0;
    // The hill since `from` is judged when it ends, against the part before it.
    let from = first;
    let valleyBefore = 0;
    let partStart = first;
    let partTop = 0;
    for (let bin = first, top = 0, low = 0, valley = first; bin <= last + 1; bin++) {
      const ended = bin > last;
      const value = ended ? 0 : smoothed(bin > first ? ions[bin - 1]! : 0, ions[bin]!, ions[bin + 1]!);
      const lower = value < top ? value : top;
      if (ended || (low < (1 - MIN_DIP) * lower && QUIETER * sigmasApart(lower, low) > MIN_SIGMAS)) {
        const to = ended ? bin : valley;
        const depth = from === first ? 0 : QUIETER * sigmasApart(Math.min(partTop, top), valleyBefore);
        if (
          depth > VALLEY_SIGMAS ||
          (depth > 0 && Math.hypot(depth, this.massShift(partStart, from, to)) > JOINT_SIGMAS)
        ) {
          cuts[count++] = partStart = from;
          partTop = 0;
        }
        partTop = Math.max(partTop, top);
        from = to;
        valleyBefore = low;
        top = 0;
      }
      if (value > top || value < low) {
        if (value > top) top = value;
        low = value;
        valley = bin;
      }
    }
    for (let bin = first; bin <= last; bin++) ions[bin] = moments[bin] = 0;
    return count;
  }

  /** By how many deviations the m/z of the bins before `middle` and of those from it differ. */
  private massShift(from: number, middle: number, to: number): number {
    const { ions, moments } = this;
    let [before, after, momentBefore, momentAfter] = [0, 0, 0, 0];
    for (let bin = from; bin < middle; bin++) {
      before += ions[bin]!;
      momentBefore += moments[bin]!;
    }
    for (let bin = middle; bin < to; bin++) {
      after += ions[bin]!;
      momentAfter += moments[bin]!;
    }
    return (momentAfter / after - momentBefore / before) / Math.sqrt(1 / before + 1 / after) || 0;
  }
}
