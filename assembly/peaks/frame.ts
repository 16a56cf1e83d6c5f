/**
 * Peak picking in m/z and drift. The peaks of the summed scan are cut along drift, and each part is picked again along
 * m/z from its own ions. A peak then has one point in each of its bins, all at one m/z.
 */
import { setResult } from '../results';
import { clear } from '../words';
import { Doubles, Floats, Integers, Records, take, useRoom } from './arrays';
import {
  Group,
  columnCount,
  columnEnd,
  columnMz,
  columnStart,
  columnTotal,
  findColumns,
  groupCount,
  groups,
  order,
  sortIntoColumns,
} from './columns';
import { MIN_IONS, binIons, binMoments, cutMobilogram, cuts, takeRoomForMobilogram } from './mobilogram';
import { dropZeros, mayHaveBaseline, removeBaseline, useProfile } from './profile';
import { pickPoints, takeRoomForPicking, usePeaks } from './scan';
import { WIDTH_SIGMAS, shape, useShape, widthAt } from './shape';

/** Ions with more empty bins between them than this share of all bins are apart in drift: about a drift peak's width. */
const GAP_SHARE: f64 = 0.02;
const MIN_GAP_BINS = 2;
/** Columns further apart share no peak. */
const TOUCHING_WIDTHS: f64 = 4;
/** Ions with less variance, in widths squared, are surely one peak: it would be 1.25 times as broad as usual. */
const COMPACT_VARIANCE: f64 = 0.28;
/** Parts of neighbouring columns that lie nearer, in widths, are one peak. Its halves lie 0.68 apart. */
const ONE_PEAK_WIDTHS: f64 = 1.1;
const NONE = -1;
/** The owner of a group whose points each have their own, in `peakOfPoint`. */
const SEVERAL = -2;

@unmanaged
class Peak {
  mz: f64;
  total: f32;
  firstBin: i32;
  lastBin: i32;
  /** The peak that it has become part of, or itself. */
  owner: i32;
}

let mz = changetype<Doubles>(0);
let intensity = changetype<Floats>(0);
let summedMz = changetype<Doubles>(0);
let summedPoints = 0;
/** There are at most as many as points. */
let peaks = changetype<Records<Peak>>(0);
let count = 0;
let peakOfPoint = changetype<Integers>(0);
/** One part of a column, summed over its bins, and the peaks of that. */
let partSum = changetype<Floats>(0);
let partMz = changetype<Doubles>(0);
let partTotal = changetype<Floats>(0);
let partEnd = changetype<Integers>(0);

/** `at`, `from` and `to` count in `order`, here and below. */
function groupAt(at: i32): Group {
  return groups[order[at]];
}

/** The first of `from` to `last` whose value is at least `target`, or else the last. */
function firstAtLeast(values: Doubles, from: i32, last: i32, target: f64): i32 {
  let at = from;
  for (let size = last - from + 1; size > 1;) {
    const half = size >> 1;
    at += half & -i32(values[at + half - 1] < target);
    size -= half;
  }
  return at;
}

function addPeak(centre: f64, total: f64, from: i32, to: i32): void {
  const peak = peaks[count];
  peak.mz = centre;
  peak.total = <f32>total;
  peak.firstBin = groupAt(from).bin;
  peak.lastBin = groupAt(to - 1).bin;
  peak.owner = count++;
}

/** Returns whether it has added the part's peaks. */
function pickAgain(column: i32, from: i32, to: i32): bool {
  const lowest = column > 0 ? columnEnd[column - 1] + 1 : 0;
  const highest = column + 1 < columnCount ? columnEnd[column] : summedPoints - 1;
  let points = 0;
  for (let at = from; at < to; at++) {
    for (let point = groupAt(at).first, end = groups[order[at] + 1].first; point < end; point++, points++) {
      let place = firstAtLeast(summedMz, lowest, highest, mz[point]);
      // Only merged frames have masses that their sum lacks.
      if (
        summedMz[place] != mz[point] &&
        place > lowest &&
        mz[point] - summedMz[place - 1] < summedMz[place] - mz[point]
      )
        place--;
      partSum[place] += intensity[point];
      peakOfPoint[point] = place;
    }
  }
  const found = pickPoints(lowest, highest + 1);
  for (let place = lowest; place <= highest; place++) partSum[place] = 0;
  if (found == 0 || found > points) return false;
  for (let at = from; at < to && found > 1; at++) {
    groupAt(at).owner = SEVERAL;
    for (let point = groupAt(at).first, end = groups[order[at] + 1].first, peak = 0; point < end; point++) {
      while (peak + 1 < found && peakOfPoint[point] > partEnd[peak]) peak++;
      peakOfPoint[point] = count + peak;
    }
  }
  for (let peak = 0; peak < found; peak++) addPeak(partMz[peak], partTotal[peak], from, to);
  return true;
}

function pickPart(column: i32, from: i32, to: i32): void {
  const origin = columnMz[column];
  let total: f64 = 0;
  let moment: f64 = 0;
  let squares: f64 = 0;
  for (let at = from; at < to; at++) {
    const group = groupAt(at);
    total += group.total;
    moment += group.moment;
    squares += group.squares;
    group.owner = count;
  }
  const mean = moment / total;
  const width = widthAt(origin);
  if (from == columnStart[column] && to == columnStart[column + 1]) addPeak(origin, total, from, to);
  else if (squares / total - mean * mean <= COMPACT_VARIANCE * width * width || !pickAgain(column, from, to))
    addPeak(origin + mean, total, from, to);
}

function cutAlongDrift(column: i32, from: i32, to: i32): void {
  const firstBin = groupAt(from).bin;
  const lastBin = groupAt(to - 1).bin;
  let start = from;
  if (i32(lastBin - firstBin >= 2) & i32(columnTotal[column] >= MIN_IONS * shape.ion)) {
    const perIon = 1 / shape.ion;
    const perSigma = WIDTH_SIGMAS / widthAt(columnMz[column]);
    for (let at = from; at < to; at++) {
      const group = groupAt(at);
      binIons[group.bin] += perIon * group.total;
      binMoments[group.bin] += perIon * perSigma * group.moment;
    }
    for (let cut = 0, found = cutMobilogram(firstBin, lastBin), end = from; cut < found; cut++, start = end) {
      while (end + 1 < to && groupAt(end).bin < cuts[cut]) end++;
      if (end > start) pickPart(column, start, end);
    }
  }
  pickPart(column, start, to);
}

/** Whether the middle of the weaker lies within the bins of the stronger. */
function sharesDrift(one: Peak, other: Peak): bool {
  const weaker = one.total < other.total ? one : other;
  const stronger = one.total < other.total ? other : one;
  const twiceMiddle = weaker.firstBin + weaker.lastBin;
  return twiceMiddle >= 2 * stronger.firstBin && twiceMiddle <= 2 * stronger.lastBin;
}

/** A valley of the summed scan can cut the side off a peak, if its neighbour there has another drift time. */
function joinAcross(before: i32, first: i32, width: f64): void {
  for (let index = first, from = before; index < count; index++) {
    const peak = peaks[index];
    let nearest = NONE;
    let least = ONE_PEAK_WIDTHS * width;
    // The peaks of both columns rise in drift.
    while (from < first && peaks[from].lastBin < peak.firstBin) from++;
    for (let at = from; at < first && peaks[at].firstBin <= peak.lastBin; at++) {
      const other = peaks[peaks[at].owner];
      const distance = abs(peak.mz - other.mz);
      if (distance < least && sharesDrift(peak, other)) {
        nearest = other.owner;
        least = distance;
      }
    }
    if (nearest == NONE) continue;
    const joined = peaks[nearest];
    peak.owner = nearest;
    joined.total += peak.total;
    joined.mz += ((peak.mz - joined.mz) * peak.total) / joined.total;
  }
}

function pickColumns(gapBins: i32): void {
  for (let column = 0, before = 0; column < columnCount; column++) {
    const first = count;
    const end = columnStart[column + 1];
    for (let from = columnStart[column], to = from; from < end; from = to) {
      for (to = from + 1; to < end && groupAt(to).bin - groupAt(to - 1).bin <= gapBins + 1;) to++;
      cutAlongDrift(column, from, to);
    }
    // Where each column is one peak, the summed scan has already shown them to be two.
    if (first > before && count - before > 2) {
      const width = widthAt(columnMz[column]);
      if (columnMz[column] - columnMz[column - 1] < TOUCHING_WIDTHS * width) joinAcross(before, first, width);
    }
    before = first;
  }
}

/** Adds to the points of a bin, which lie from `first` up to `end`, and returns their new end. */
function addPoint(peak: i32, value: f64, first: i32, end: i32): i32 {
  const position = <f64>(<f32>peaks[peaks[peak].owner].mz);
  // Joining may have moved a peak past its neighbour.
  let at = end;
  while (at > first && mz[at - 1] > position) at--;
  if (at > first && mz[at - 1] == position) {
    intensity[at - 1] += value;
    return end;
  }
  for (let later = end; later > at; later--) {
    mz[later] = mz[later - 1];
    intensity[later] = intensity[later - 1];
  }
  mz[at] = position;
  intensity[at] = value;
  return end + 1;
}

/** The result never overtakes the points that are still to be read. */
function replacePoints(starts: Integers, bins: i32): void {
  for (let bin = 0, index = 0, end = 0; bin < bins; bin++) {
    for (const first = end; index < groupCount && groups[index].bin == bin; index++) {
      const group = groups[index];
      if (group.owner != SEVERAL) end = addPoint(group.owner, group.total, first, end);
      else
        for (let point = group.first; point < groups[index + 1].first; point++)
          end = addPoint(peakOfPoint[point], intensity[point], first, end);
    }
    starts[bin + 1] = end;
  }
}

/** Each bin has its own baseline, since chemical noise at another drift time does not lie under a peak. */
function removeBaselines(starts: Integers, bins: i32): f64 {
  let removed: f64 = 0;
  for (let bin = 0; bin < bins; bin++) {
    const points = starts[bin + 1] - starts[bin];
    if (!mayHaveBaseline(mz.from(starts[bin]), points)) continue;
    useProfile(mz.from(starts[bin]), intensity.from(starts[bin]), points);
    removed += removeBaseline(points);
  }
  for (let bin = 0, point = 0, kept = 0; bin < bins && removed > 0; bin++) {
    for (; point < starts[bin + 1]; point++) {
      mz[kept] = mz[point];
      intensity[kept] = intensity[point];
      kept += i32(intensity[point] > 0);
    }
    starts[bin + 1] = kept;
  }
  return removed;
}

/**
 * Replaces the frame's points by those of its peaks. The result is the intensity that was baseline. Neither a bin nor
 * the sum may have more points than `longest`.
 */
export function pickFrame(
  peakShape: u32,
  masses: Doubles,
  values: Floats,
  starts: Integers,
  bins: i32,
  summedMasses: Doubles,
  summedValues: Floats,
  summedLength: i32,
  longest: i32,
  room: u32,
): void {
  useShape(peakShape);
  useRoom(room);
  takeRoomForPicking(longest);
  mz = masses;
  intensity = values;
  setResult(0, removeBaselines(starts, bins));
  summedPoints = dropZeros(summedMasses, summedValues, summedLength, false);
  findColumns(summedMasses, summedValues, summedPoints);
  if (columnCount == 0) return;
  sortIntoColumns(masses, values, starts, bins, summedMasses);

  summedMz = summedMasses;
  count = 0;
  peaks = take<Records<Peak>>(<i32>offsetof<Peak>() * starts[bins]);
  peakOfPoint = take<Integers>(4 * starts[bins]);
  partSum = summedValues;
  clear(<u32>changetype<usize>(partSum), 4 * summedLength);
  partMz = take<Doubles>(8 * summedLength);
  partTotal = take<Floats>(4 * summedLength);
  partEnd = take<Integers>(4 * summedLength);
  usePeaks(partMz, partTotal, partEnd);
  takeRoomForMobilogram(bins);
  pickColumns(max(MIN_GAP_BINS, <i32>(GAP_SHARE * bins)));
  replacePoints(starts, bins);
}
