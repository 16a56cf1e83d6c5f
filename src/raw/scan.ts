/** Reads one scan of a function: decoded, calibrated and checked against its index record. */
import { InputError } from '../errors.js';
import type { Scratch, Signal } from '../model/signal.js';
import { risingOrder } from '../numbers.js';
import { type Calibration, calibrate } from './calibration.js';
import type { FileReader, RunFile } from './files.js';
import { type Layout, decodeRecords } from './records.js';
import { SCAN_FLAGS, type ScanIndex } from './scan-index.js';

const TIC_TOLERANCE = 3e-4;

export interface ScanStore {
  data: RunFile;
  layout: Layout;
  index: ScanIndex;
  calibration?: Calibration;
  /** What the index's total says of the points. That of a lock-spray scan lacks the lock peak. */
  storedTic: 'sum' | 'at most the sum' | 'unrelated';
}

export interface StoredScan extends Signal {
  /** Whether the points add up to the total that the index gives. */
  matchesIndex: boolean;
}

function sortByMass({ mz, intensity }: Signal): void {
  const order = risingOrder(mz);
  intensity.set(Float32Array.from(order, (point) => intensity[point]!));
  mz.sort();
}

/** With `asChannels` the points stay in stored order and their masses mean nothing. */
export function readScan(
  store: ScanStore,
  scan: number,
  reader: FileReader,
  scratch: Scratch,
  asChannels = false,
): StoredScan {
  const { index, layout } = store;
  const size = index.offsets[scan + 1]! - index.offsets[scan]!;
  const points = size / layout.bytes;
  const signal = scratch.signal(points);
  const { mz, intensity } = signal;
  decodeRecords(reader.read(store.data, index.offsets[scan]!, scratch.bytes(size)), layout, mz, intensity);

  let total = 0;
  let ordered = true;
  for (let point = 0, previous = Number.MIN_VALUE; point < points; point++) {
    total += intensity[point]!;
    if (mz[point]! < previous) ordered = false;
    previous = mz[point]!;
  }
  const stored = index.tics[scan]!;
  const difference = store.storedTic === 'sum' ? Math.abs(total - stored) : stored - total;
  const confirmed =
    store.storedTic !== 'unrelated' && difference <= (TIC_TOLERANCE + layout.precision) * stored + points;
  if (!asChannels) {
    if (!ordered && !confirmed) {
      const reason = `scan ${scan + 1} is damaged: its masses are zero or out of order`;
      throw new InputError(store.data.shownAs, `${reason}; --salvage converts the other scans`);
    }
    if (!ordered) sortByMass(signal);
    calibrate(mz, index.flags[scan]! & SCAN_FLAGS.calibrated ? undefined : store.calibration);
  }
  return { mz, intensity, starts: signal.starts, matchesIndex: confirmed || store.storedTic === 'unrelated' };
}
