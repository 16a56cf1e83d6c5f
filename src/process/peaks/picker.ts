/**
 * Peak picking along m/z. The points are cut at wide gaps and at valleys too deep for noise, then smoothed and cut at
 * every valley, and pieces that belong to one peak are joined again. A peak has the sum of its points, at their mean.
 */
import { type Scratch, type Signal, trimmed } from '../../model/signal.js';
import { joinHumps } from './humps.js';
import { MARGIN, Pieces } from './pieces.js';
import { ONE_PEAK_WIDTHS, type PeakShape, TWO_IONS_WIDTHS, isCompact, sigmasApart, widthAt } from './shape.js';

const CELLS_PER_WIDTH = 4.5;
/** A valley this deep parts peaks however near they are, so that a width that is too large does little harm. */
const SURE_SIGMAS = 5;
const SURE_DIP = 0.5;
const SURE_IONS = SURE_SIGMAS ** 2 / 2;
/** One width and one size of cell serve for a stretch, so it may not end at a much higher m/z than it starts. */
const MAX_STRETCH = 1.25;
/** Points count fully up to the first distance from a peak's centre, in widths, and not at all from the second. */
const FULL_WEIGHT = 0.9;
const NO_WEIGHT = 1.5;
/** In samples squared. The mean of a peak narrower than this is drawn to the nearest sample, by up to 2 ppm. */
const NARROW_VARIANCE = 0.36;

const pieces = new Pieces();

/** Collects the peaks of some points, in rising m/z. It has room for as many as there are points. */
export class Picker {
  count = 0;
  /** The part of a valley's point that the peak before it has left over. */
  private carried = 0;
  /** The first point that is in no peak yet, but for what is carried. */
  private pending = 0;

  readonly peakMz: Float64Array;
  readonly peakIntensity: Float32Array;
  /** Each peak's last point. */
  readonly peakEnd: Int32Array;

  constructor(
    private readonly shape: PeakShape,
    private readonly mz: Float64Array,
    private readonly intensity: Float32Array,
    scratch: Scratch,
  ) {
    this.peakMz = scratch.float64(mz.length);
    this.peakIntensity = scratch.float32(mz.length);
    this.peakEnd = scratch.int32(mz.length);
  }

  /** Adds the peaks of the points `from` up to `to`. */
  pick(from: number, to: number): void {
    const { shape, mz, intensity, peakMz, peakIntensity, peakEnd } = this;
    const sure = SURE_IONS * shape.ion;
    for (let point = from; point < to;) {
      const first = point++;
      let total = intensity[first]!;
      if (!(total > 0)) continue;
      const origin = mz[first]!;
      const width = widthAt(shape, origin);
      const gap = TWO_IONS_WIDTHS * width;
      let last = first;
      let moment = 0;
      let squares = 0;
      for (let reach = origin + gap; point < to && mz[point]! <= reach; point++) {
        const value = intensity[point]!;
        if (!(value > 0)) continue;
        last = point;
        reach = mz[point]! + gap;
        total += value;
        const offset = mz[point]! - origin;
        moment += value * offset;
        squares += value * offset * offset;
      }
      const mean = moment / total;
      // Most stretches are a few ions, which need no more than this.
      if (total < sure && mz[last]! - origin <= 2 * width && isCompact(squares / total - mean * mean, width)) {
        peakMz[this.count] = origin + mean;
        peakIntensity[this.count] = total;
        peakEnd[this.count++] = last;
      } else {
        this.pending = first;
        this.cutStretch(total < sure ? first : this.cutAtSureValleys(first, last, sure), last);
        this.endPeak(last, 1, width);
      }
    }
  }

  /** Returns the last such valley, from which the points are still to be cut. */
  private cutAtSureValleys(first: number, last: number, sure: number): number {
    const { intensity, shape } = this;
    let from = first;
    let top = 0;
    let low = 0;
    let valley = first;
    for (let point = first; point <= last; point++) {
      const value = intensity[point]!;
      const lower = value < top ? value : top;
      if (
        lower >= sure &&
        low < SURE_DIP * lower &&
        sigmasApart(lower / shape.ion, Math.max(0, low) / shape.ion) > SURE_SIGMAS
      ) {
        this.cutStretch(from, valley);
        this.endPeak(valley, 0.5, widthAt(shape, this.mz[valley]!));
        from = valley;
        top = 0;
      }
      if (value > top || value < low) {
        if (value > top) top = value;
        low = value;
        valley = point;
      }
    }
    return from;
  }

  /** Ends every peak of the points `first` to `last` but the final one. */
  private cutStretch(first: number, last: number): void {
    const { mz, intensity, shape } = this;
    const origin = mz[first]!;
    if (shape.flightTime && mz[last]! > MAX_STRETCH * origin && last - first > 8) {
      const quarter = (last - first) >> 2;
      let lowest = first + quarter;
      for (let point = lowest; point < last - quarter; point++)
        if (intensity[point]! < intensity[lowest]!) lowest = point;
      this.cutStretch(first, lowest);
      this.endPeak(lowest, 0.5, widthAt(shape, mz[lowest]!));
      return this.cutStretch(lowest, last);
    }
    const width = widthAt(shape, (origin + mz[last]!) / 2);
    if (mz[last]! - origin <= ONE_PEAK_WIDTHS * width) return;
    const step = Math.min(this.stepAtTop(first, last), width);
    const cell = Math.max(step, width / CELLS_PER_WIDTH);
    const perCell = 1 / cell;
    const perIon = 1 / shape.ion;
    const length = Math.floor((mz[last]! - origin) * perCell) + 2 * MARGIN + 2;
    const cells = pieces.clear(length);
    for (let point = first; point <= last; point++) {
      const ions = intensity[point]! * perIon;
      if (!(ions > 0)) continue;
      const position = (mz[point]! - origin) * perCell + MARGIN;
      const below = position | 0;
      const above = ions * (position - below);
      cells[below]! += ions - above;
      cells[below + 1]! += above;
    }
    pieces.cut(length, width * perCell);
    if (pieces.count === 1) return;
    joinHumps(pieces, width * perCell);
    pieces.joinNear(width * perCell);

    // A sample stands for half a step on each side, and the one in which a border lies is shared.
    for (let piece = 0, point = first; pieces.next[piece]! < pieces.count; piece = pieces.next[piece]!) {
      const border = origin + (pieces.borderAfter(piece, width * perCell) - MARGIN) * cell;
      while (point + 1 < last && mz[point + 1]! - step / 2 < border) point++;
      this.endPeak(point, Math.min(1, Math.max(0, (border - mz[point]!) / step + 0.5)), width);
    }
  }

  /** The distance between samples, from where they are surest to be stored. */
  private stepAtTop(first: number, last: number): number {
    const { mz, intensity } = this;
    let top = first;
    for (let point = first + 1; point <= last; point++) if (intensity[point]! > intensity[top]!) top = point;
    const step = Math.min(
      top > 0 ? mz[top]! - mz[top - 1]! : Infinity,
      top + 1 < mz.length ? mz[top + 1]! - mz[top]! : Infinity,
    );
    return step > 0 ? step : Number.MIN_VALUE;
  }

  /** Makes a peak of the pending points up to `last`, of which it takes `share`. */
  private endPeak(last: number, share: number, width: number): void {
    const { mz, intensity, pending, carried } = this;
    if (last < pending) return;
    const origin = mz[last]!;
    const whole = intensity[last]! > 0 ? intensity[last]! : 0;
    // Whole counts add up to the same total in any order.
    const taken = share === 1 ? whole : Math.min(whole, Math.round(share * whole));
    const before = carried > 0 ? mz[pending - 1]! - origin : 0;
    let total = carried + taken;
    let moment = carried * before;
    let top = last;
    for (let point = pending; point < last; point++) {
      const value = intensity[point]!;
      if (!(value > 0)) continue;
      total += value;
      moment += value * (mz[point]! - origin);
      if (value > intensity[top]!) top = point;
    }
    this.pending = last + 1;
    this.carried = whole - taken;
    if (total === 0) return;

    let centre = moment / total;
    const step = top > pending && top < last ? (mz[top + 1]! - mz[top - 1]!) / 2 : 0;
    // Area over height gives a broad peak its own width. Lone ions make that too small, never too large.
    const own = Math.max(width, (total * step) / intensity[top]!, 2 * step);
    if (intensity[top]! > 0.45 * total && step > 0) {
      const narrow = gaussianTop(intensity, top);
      if (narrow !== undefined) centre = mz[top]! + narrow * step - origin;
    }
    // Stray ions and a neighbour's tail lie at the edges, where they would pull hardest.
    const slope = 1 / ((NO_WEIGHT - FULL_WEIGHT) * own);
    const reach = NO_WEIGHT * own;
    if (Math.max(-centre, centre + origin - mz[pending]!) > FULL_WEIGHT * own && !(intensity[top]! > 0.45 * total)) {
      for (let round = 0; round < 2; round++) {
        let weights = 0;
        let shift = 0;
        for (let point = carried > 0 ? pending - 1 : pending; point <= last; point++) {
          const value = point < pending ? carried : point === last ? taken : intensity[point]!;
          const distance = mz[point]! - origin - centre;
          const weight = value * Math.min(1, (reach - Math.abs(distance)) * slope);
          if (!(value > 0 && weight > 0)) continue;
          weights += weight;
          shift += weight * distance;
        }
        if (weights > 0) centre += shift / weights;
      }
    }
    this.peakMz[this.count] = origin + centre;
    this.peakIntensity[this.count] = total;
    this.peakEnd[this.count++] = share < 0.5 && last > pending ? last - 1 : last;
  }
}

/** In steps from a peak's highest point, if the Gaussian through that and its neighbours is narrow. */
function gaussianTop(intensity: Float32Array, top: number): number | undefined {
  const left = Math.log(intensity[top]! / intensity[top - 1]!);
  const right = Math.log(intensity[top]! / intensity[top + 1]!);
  const curvature = left + right;
  return curvature * NARROW_VARIANCE > 1 && curvature < Infinity ? (left - right) / (2 * curvature) : undefined;
}

/** The peaks of a scan, or of a frame summed over its bins. */
export function centroid({ mz, intensity }: Signal, shape: PeakShape, scratch: Scratch): Signal {
  const picker = new Picker(shape, mz, intensity, scratch);
  picker.pick(0, mz.length);
  const { peakMz, peakIntensity, count } = picker;
  for (let peak = 0; peak < count; peak++) peakMz[peak] = Math.fround(peakMz[peak]!);
  const starts = scratch.int32(2);
  starts[0] = 0;
  starts[1] = count;
  return trimmed({ mz: peakMz, intensity: peakIntensity, starts });
}
