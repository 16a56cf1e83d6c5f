/** The scans of an MSe experiment, as the search for its ions takes them. */
import type { Signal } from '../../model/signal.js';

/** The scans of one collision energy. */
export interface ScanSeries {
  /** Minutes, rising. */
  times: ArrayLike<number>;
  /** Lock-mass-corrected centroids, which may be overwritten by the next call. Nothing if the scan cannot be used. */
  read(scan: number): Signal | undefined;
  /** Awaited often, so that a long search lets other work have its turn, and can be aborted. */
  pause?(): Promise<void> | undefined;
}

/** Minutes. */
export interface Period {
  from: number;
  to: number;
}

/** The peaks of a scan or a frame, in rising m/z. */
export interface PeakList {
  mz: Float32Array;
  intensity: Float32Array;
  /** The centre of each along drift or the quadrupole's sweep. Absent without bins. */
  bin?: Float32Array;
  /** How many the frame has, or 1. */
  bins: number;
}

/** As in the peak picker, points with more empty bins between them than this share of all bins are two peaks. */
const GAP_SHARE = 0.02;
const DIGIT_BITS = 11;

/** A stable radix sort, several times as fast as `sort`. Positive floats are in the order of their bits. */
function orderByMz(mz: Float32Array): Uint32Array {
  const keys = new Uint32Array(mz.buffer);
  const mask = (1 << DIGIT_BITS) - 1;
  const places = new Uint32Array(mask + 2);
  let order = new Uint32Array(keys.length);
  let next = new Uint32Array(keys.length);
  for (let at = 0; at < order.length; at++) order[at] = at;
  for (let shift = 0; shift < 32; shift += DIGIT_BITS) {
    places.fill(0);
    for (let at = 0; at < keys.length; at++) places[((keys[at]! >>> shift) & mask) + 1]!++;
    for (let digit = 0; digit <= mask; digit++) places[digit + 1]! += places[digit]!;
    for (let at = 0; at < keys.length; at++) next[places[(keys[order[at]!]! >>> shift) & mask]!++] = order[at]!;
    [order, next] = [next, order];
  }
  return order;
}

/** In a centroided frame a peak has a point in each of its bins, all at one m/z. They become one entry. */
export function listPeaks({ mz, intensity, starts }: Signal): PeakList {
  const masses = new Float32Array(mz);
  const bins = starts.length - 1;
  if (bins === 1 && !intensity.includes(0)) return { mz: masses, intensity: intensity.slice(), bins };
  const binOf = new Uint16Array(mz.length);
  for (let bin = 0; bin < bins; bin++) binOf.fill(bin, starts[bin], starts[bin + 1]);
  const order = orderByMz(masses);
  const longestStep = 1 + Math.max(2, Math.floor(GAP_SHARE * bins));
  const peakMz = new Float32Array(mz.length);
  const totals = new Float32Array(mz.length);
  const centres = new Float32Array(mz.length);
  let count = 0;
  for (let at = 0; at < order.length;) {
    const mass = masses[order[at]!]!;
    let total = 0;
    let moment = 0;
    for (let last = binOf[order[at]!]!; at < order.length; at++) {
      const point = order[at]!;
      if (masses[point] !== mass || binOf[point]! - last > longestStep) break;
      last = binOf[point]!;
      total += intensity[point]!;
      moment += intensity[point]! * last;
    }
    if (!(total > 0)) continue;
    peakMz[count] = mass;
    totals[count] = total;
    centres[count++] = moment / total;
  }
  return { mz: peakMz.slice(0, count), intensity: totals.slice(0, count), bin: centres.slice(0, count), bins };
}
