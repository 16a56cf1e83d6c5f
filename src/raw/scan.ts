/** Reads one scan of a function: decoded, calibrated and checked against its index record and its mass range. */
import { InputError } from '../errors.js';
import type { FileReader } from '../input/files.js';
import type { RunFile } from '../model/run-directory.js';
import type { Scratch, Signal } from '../model/signal.js';
import type { Range } from '../model/spectrum.js';
import { extent, risingOrder } from '../numbers.js';
import { type Calibration, UNCALIBRATED } from './calibration.js';
import { type Layout, decodeRecords, lockPeakIntensity } from './records.js';
import { SCAN_FLAGS, type ScanIndex } from './scan-index.js';

const TIC_TOLERANCE = 3e-4;
/** Centroids that were corrected one by one may change places, but only with close neighbours. */
const HARMLESS_DISORDER = 1e-3;

export interface ScanStore {
  data: RunFile;
  layout: Layout;
  index: ScanIndex;
  calibration?: Calibration & { header: RunFile };
  /** Every calibrated mass lies here. Absent where the points are channels, whose masses mean nothing. */
  possibleMasses?: Range;
  possibleIntensities: Range;
  /** What the index's total says of the points. That of a lock-spray scan lacks the lock peak. */
  storedTic: 'sum' | 'at most the sum' | 'unrelated';
}

/**
 * A scan whose points miss the index's total, or had to be sorted. It may still be right, so that is only a warning.
 */
export type Doubt = 'total' | 'order';

export interface StoredScan extends Signal {
  doubt?: Doubt;
}

const short = (value: number): number => Number(value.toPrecision(7));

function damaged(file: RunFile, reason: string): InputError {
  return new InputError(file.shownAs, `${reason}; --salvage converts the other scans`);
}

/** Whether the points add up to the index's total. Throws if they are so far off that the points must be damaged. */
function addsUp(store: ScanStore, scan: number, records: Uint8Array, intensity: Float32Array, total: number): boolean {
  const { layout, storedTic } = store;
  if (storedTic === 'unrelated') return true;
  const stored = store.index.tics[scan]!;
  const rounding = layout.bytes === 2 ? records.length / 4 : 0;
  const tolerance = (TIC_TOLERANCE + layout.precision) * stored + rounding;
  if (Math.abs(total - stored) <= tolerance && stored < Infinity) return true;
  const lockPeak = lockPeakIntensity(records, layout, intensity);
  // Only in a lock-spray scan may the peak be so large that its rounding hides the other points.
  const peakRounding = storedTic === 'sum' ? 0 : layout.precision * total;
  if (lockPeak > 0 && Math.abs(total - lockPeak - stored) <= tolerance + peakRounding) return true;
  if (lockPeak === 0 && storedTic === 'at most the sum' && total > stored) return true;
  if (stored >= 1 && records.length > 0 && (total === 0 || total - lockPeak > 2 * (stored + tolerance))) {
    const reason = `its points add up to ${short(total)}, but its index record says ${short(stored)}`;
    throw damaged(store.data, `scan ${scan + 1} is damaged: ${reason}`);
  }
  return false;
}

/**
 * Finds what the index's total cannot show: damage to a lock peak, absorbances, processed spectra, or a faint point's
 * sign.
 */
function checkIntensities(
  { data, possibleIntensities: { from, to } }: ScanStore,
  scan: number,
  intensity: Float32Array,
): void {
  let point = 0;
  while (point < intensity.length && intensity[point]! >= from && intensity[point]! <= to) point++;
  if (point === intensity.length) return;
  const reason = `point ${point + 1} has the impossible intensity ${intensity[point]!.toExponential(2)}`;
  throw damaged(data, `scan ${scan + 1} is damaged: ${reason}`);
}

/** Blames the calibration if the masses were possible as they were stored. */
function impossibleMass(store: ScanStore, scan: number, records: Uint8Array, { mz, intensity }: Signal): InputError {
  const { from, to } = store.possibleMasses!;
  const outside = (mass: number): boolean => !(mass >= from && mass <= to);
  const point = mz.findIndex(outside);
  const calibrated = mz[point]!;
  decodeRecords(records, store.layout, mz, intensity);
  const reason = `${short(calibrated)}, outside the range that was scanned`;
  return store.calibration && !mz.some(outside)
    ? damaged(
        store.calibration.header,
        `its calibration moves a mass of scan ${scan + 1} in ${store.data.name} from ${short(mz[point]!)} to ${reason}`,
      )
    : damaged(store.data, `scan ${scan + 1} is damaged: point ${point + 1} lies at ${reason}`);
}

/** Sorts the points, and returns whether any was further out of order than is harmless. */
function sortByMass({ mz, intensity }: Signal): boolean {
  const far = mz.some((mass, point) => mass < (mz[point - 1] ?? 0) * (1 - HARMLESS_DISORDER));
  const order = risingOrder(mz);
  intensity.set(Float32Array.from(order, (point) => intensity[point]!));
  mz.sort();
  return far;
}

/** The points of an MRM or SIR scan stay in stored order. */
export function readScan(store: ScanStore, scan: number, reader: FileReader, scratch: Scratch): StoredScan {
  const { index, layout, possibleMasses } = store;
  const size = index.offsets[scan + 1]! - index.offsets[scan]!;
  const points = size / layout.bytes;
  const signal = scratch.signal(points);
  const { mz, intensity, starts } = signal;
  const records = reader.read(store.data, index.offsets[scan]!, scratch.bytes(size));
  const calibration = index.flags[scan]! & SCAN_FLAGS.calibrated ? UNCALIBRATED : (store.calibration ?? UNCALIBRATED);
  const { total, ordered } = decodeRecords(records, layout, mz, intensity, possibleMasses && calibration);
  if (possibleMasses && points > 0) {
    const { from, to } = ordered ? { from: mz[0]!, to: mz[points - 1]! } : extent(mz);
    if (!(from >= possibleMasses.from && to <= possibleMasses.to) || (!ordered && mz.some(Number.isNaN)))
      throw impossibleMass(store, scan, records, signal);
  }
  const confirmed = addsUp(store, scan, records, intensity, total);
  // Only 6-byte records have a sign, so the others cannot hide a point in their total.
  if (layout.bytes === 6 || total > store.possibleIntensities.to) checkIntensities(store, scan, intensity);
  if (ordered || !possibleMasses) return { mz, intensity, starts, doubt: confirmed ? undefined : 'total' };
  if (!confirmed || store.storedTic === 'unrelated')
    throw damaged(store.data, `scan ${scan + 1} is damaged: its masses are out of order`);
  return { mz, intensity, starts, doubt: sortByMass(signal) ? 'order' : undefined };
}
