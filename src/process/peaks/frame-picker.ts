/**
 * Peak picking in m/z and drift. The peaks of the summed scan are cut along drift, and each part is picked again along
 * m/z from its own ions. A peak then has one point in each of its bins, all at one m/z.
 */
import { type Scratch, type Signal, trimmed } from '../../model/signal.js';
import { countUpTo } from '../../numbers.js';
import { Mobilogram } from './mobilogram.js';
import { Picker } from './picker.js';
import { type PeakShape, WIDTH_SIGMAS, isCompact, samePeakWithin, widthAt } from './shape.js';

/** Ions with more empty bins between them than this share of all bins are apart in drift: about a drift peak's width. */
const GAP_SHARE = 0.02;
const MIN_GAP_BINS = 2;
const NONE = -1;

const hashOf = (mz: number): number => Math.imul((mz * 0x10000) | 0, 0x9e3779b1);

/** For each point of the frame, the summed scan's nearest. They have the same m/z unless frames were merged. */
function placeInSum(frame: Signal, { mz, intensity }: Signal, scratch: Scratch): Int32Array {
  const shift = Math.max(1, Math.clz32(mz.length) - 2);
  const table = scratch.int32(2 ** (32 - shift)).fill(0);
  for (let point = 0; point < mz.length; point++)
    if (intensity[point]! > 0) table[hashOf(mz[point]!) >>> shift] = point;
  const positions = frame.mz;
  const places = scratch.int32(positions.length);
  for (let point = 0; point < places.length; point++) {
    const position = positions[point]!;
    let place = table[hashOf(position) >>> shift]!;
    if (mz[place] !== position) {
      place = Math.max(0, countUpTo(mz, position) - 1);
      if (place + 1 < mz.length && mz[place + 1]! - position < position - mz[place]!) place++;
    }
    places[point] = place;
  }
  return places;
}

class FramePicker {
  /** The summed scan's peaks. The frame's points that fall into one of them are a column. */
  private readonly columns: Picker;
  /** Picks `partSum`, the sum of one part of a column. */
  private readonly parts: Picker;
  private readonly partSum: Float32Array;
  private readonly places: Int32Array;
  /** The frame's points, column by column and within each by bin, and where each column starts. */
  private readonly order: Int32Array;
  private readonly columnStart: Int32Array;
  private readonly binOf: Int32Array;
  private readonly peakOf: Int32Array;
  private readonly mobilogram: Mobilogram;
  private readonly gapBins: number;

  private count = 0;
  private readonly peakMz: Float64Array;
  private readonly peakTotal: Float64Array;
  private readonly firstBin: Int32Array;
  private readonly lastBin: Int32Array;
  /** The peak that each has become part of, or itself. */
  private readonly owner: Int32Array;

  constructor(
    private readonly frame: Signal,
    private readonly summed: Signal,
    private readonly shape: PeakShape,
    private readonly scratch: Scratch,
  ) {
    const points = frame.mz.length;
    const { length } = summed.mz;
    const bins = frame.starts.length - 1;
    this.partSum = scratch.float32(length).fill(0);
    this.columns = new Picker(shape, summed.mz, summed.intensity, scratch);
    this.parts = new Picker(shape, summed.mz, this.partSum, scratch);
    this.columns.pick(0, length);
    this.places = placeInSum(frame, summed, scratch);
    this.order = scratch.int32(points);
    this.columnStart = scratch.int32(this.columns.count + 2).fill(0);
    this.binOf = scratch.int32(points);
    this.peakOf = scratch.int32(points);
    this.mobilogram = new Mobilogram(bins);
    this.gapBins = Math.max(MIN_GAP_BINS, GAP_SHARE * bins);
    // A point in a valley may be shared by two peaks.
    const peaks = 2 * points;
    this.peakMz = scratch.float64(peaks);
    this.peakTotal = scratch.float64(peaks);
    this.firstBin = scratch.int32(peaks);
    this.lastBin = scratch.int32(peaks);
    this.owner = scratch.int32(peaks);
  }

  pick(): Signal {
    const { columns, columnStart, order, binOf, gapBins } = this;
    this.sortIntoColumns();
    for (let column = 0, before = 0; column < columns.count; column++) {
      const first = this.count;
      const end = columnStart[column + 1]!;
      for (let from = columnStart[column]!, to: number; from < end; from = to) {
        for (to = from + 1; to < end && binOf[order[to]!]! - binOf[order[to - 1]!]! <= gapBins + 1;) to++;
        this.cutAlongDrift(column, from, to);
      }
      // Where each column is one peak, the summed scan has already shown them to be two.
      if (first > before && this.count - before > 2) this.joinAcross(before, first);
      before = first;
    }
    return this.gather();
  }

  private sortIntoColumns(): void {
    const { columns, columnStart, places, order, binOf, peakOf: columnOf } = this;
    const { starts } = this.frame;
    const { length } = this.summed.mz;
    const columnAt = this.scratch.int32(length);
    for (let column = 0, place = 0; column < columns.count; column++) {
      const last = column + 1 < columns.count ? columns.peakEnd[column]! : length - 1;
      while (place <= last) columnAt[place++] = column;
    }
    for (let point = 0; point < places.length; point++)
      columnStart[(columnOf[point] = columnAt[places[point]!]!) + 2]!++;
    for (let column = 2; column < columnStart.length; column++) columnStart[column]! += columnStart[column - 1]!;
    for (let bin = 0, point = 0; point < places.length; bin++) {
      for (const end = starts[bin + 1]!; point < end; point++) {
        binOf[point] = bin;
        order[columnStart[columnOf[point]! + 1]!++] = point;
      }
    }
  }

  /** `from` and `to` count in `order`, here and below. */
  private cutAlongDrift(column: number, from: number, to: number): void {
    const { order, binOf, mobilogram, shape } = this;
    const { mz, intensity } = this.frame;
    const firstBin = binOf[order[from]!]!;
    const lastBin = binOf[order[to - 1]!]!;
    let start = from;
    if (lastBin - firstBin >= 2 && this.columns.peakIntensity[column]! >= Mobilogram.MIN_IONS * shape.ion) {
      const origin = this.columns.peakMz[column]!;
      const perIon = 1 / shape.ion;
      const perSigma = WIDTH_SIGMAS / widthAt(shape, origin);
      for (let at = from; at < to; at++) {
        const point = order[at]!;
        const ions = intensity[point]! * perIon;
        mobilogram.ions[binOf[point]!]! += ions;
        mobilogram.moments[binOf[point]!]! += ions * (mz[point]! - origin) * perSigma;
      }
      for (let cut = 0, cuts = mobilogram.cut(firstBin, lastBin), end = from; cut < cuts; cut++, start = end) {
        while (binOf[order[end]!]! < mobilogram.cuts[cut]!) end++;
        if (end > start) this.pickPart(column, start, end);
      }
    }
    this.pickPart(column, start, to);
  }

  private pickPart(column: number, from: number, to: number): void {
    const { order, places, peakOf, partSum, parts, columnStart } = this;
    const { mz, intensity } = this.frame;
    const origin = this.columns.peakMz[column]!;
    let total = 0;
    let moment = 0;
    let squares = 0;
    for (let at = from; at < to; at++) {
      const point = order[at]!;
      const offset = mz[point]! - origin;
      total += intensity[point]!;
      moment += intensity[point]! * offset;
      squares += intensity[point]! * offset * offset;
      peakOf[point] = this.count;
    }
    if (from === columnStart[column] && to === columnStart[column + 1]) return this.addPeak(origin, total, from, to);
    const mean = moment / total;
    if (isCompact(squares / total - mean * mean, widthAt(this.shape, origin)))
      return this.addPeak(origin + mean, total, from, to);

    let lowest = partSum.length;
    let highest = 0;
    for (let at = from; at < to; at++) {
      const place = places[order[at]!]!;
      partSum[place]! += intensity[order[at]!]!;
      if (place < lowest) lowest = place;
      if (place > highest) highest = place;
    }
    parts.count = 0;
    parts.pick(lowest, highest + 1);
    for (let place = lowest; place <= highest; place++) partSum[place] = 0;
    for (let at = from, peak = 0; at < to && parts.count > 1; at++) {
      const place = places[order[at]!]!;
      while (peak > 0 && place <= parts.peakEnd[peak - 1]!) peak--;
      while (place > parts.peakEnd[peak]!) peak++;
      peakOf[order[at]!]! += peak;
    }
    for (let peak = 0; peak < parts.count; peak++)
      this.addPeak(parts.peakMz[peak]!, parts.peakIntensity[peak]!, from, to);
  }

  private addPeak(mz: number, total: number, from: number, to: number): void {
    const peak = this.count++;
    this.peakMz[peak] = mz;
    this.peakTotal[peak] = total;
    this.firstBin[peak] = this.binOf[this.order[from]!]!;
    this.lastBin[peak] = this.binOf[this.order[to - 1]!]!;
    this.owner[peak] = peak;
  }

  /** A valley of the summed scan can cut the side off a peak, if its neighbour there has another drift time. */
  private joinAcross(before: number, first: number): void {
    const { peakMz, peakTotal, firstBin, lastBin, owner, shape } = this;
    const width = widthAt(shape, peakMz[first]!);
    for (let peak = first, from = before; peak < this.count; peak++) {
      let nearest = NONE;
      let least = width;
      // The peaks of both columns rise in drift.
      while (from < first && lastBin[from]! < firstBin[peak]!) from++;
      for (let at = from; at < first && firstBin[at]! <= lastBin[peak]!; at++) {
        const other = owner[at]!;
        const within = samePeakWithin(peakTotal[peak]! / shape.ion, peakTotal[other]! / shape.ion);
        const distance = Math.abs(peakMz[peak]! - peakMz[other]!) / within;
        if (distance < least && this.sharesDrift(peak, other)) [nearest, least] = [other, distance];
      }
      if (nearest === NONE) continue;
      owner[peak] = nearest;
      peakTotal[nearest]! += peakTotal[peak]!;
      peakMz[nearest]! += ((peakMz[peak]! - peakMz[nearest]!) * peakTotal[peak]!) / peakTotal[nearest]!;
    }
  }

  /** Whether the middle of the weaker lies within the bins of the stronger. */
  private sharesDrift(one: number, other: number): boolean {
    const { firstBin, lastBin, peakTotal } = this;
    const weaker = peakTotal[one]! < peakTotal[other]! ? one : other;
    const stronger = one + other - weaker;
    const middle = (firstBin[weaker]! + lastBin[weaker]!) / 2;
    return middle >= firstBin[stronger]! && middle <= lastBin[stronger]!;
  }

  private gather(): Signal {
    const { frame, peakOf, peakMz, owner } = this;
    const result = this.scratch.signal(frame.mz.length, frame.starts.length - 1);
    const { mz, intensity, starts } = result;
    let count = 0;
    for (let bin = 1, point = 0; bin < starts.length; bin++) {
      const first = count;
      for (const end = frame.starts[bin]!; point < end; point++) {
        const position = Math.fround(peakMz[owner[peakOf[point]!]!]!);
        // Joining may have moved a peak past its neighbour.
        let at = count;
        while (at > first && mz[at - 1]! > position) at--;
        if (at > first && mz[at - 1] === position) {
          intensity[at - 1]! += frame.intensity[point]!;
          continue;
        }
        for (let later = count++; later > at; later--) {
          mz[later] = mz[later - 1]!;
          intensity[later] = intensity[later - 1]!;
        }
        mz[at] = position;
        intensity[at] = frame.intensity[point]!;
      }
      starts[bin] = count;
    }
    return trimmed(result);
  }
}

/** `summed` is the frame summed over its bins. Every point of the frame must have intensity. */
export function centroidFrame(frame: Signal, summed: Signal, shape: PeakShape, scratch: Scratch): Signal {
  return frame.mz.length === 0 ? frame : new FramePicker(frame, summed, shape, scratch).pick();
}
