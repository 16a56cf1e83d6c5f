/** Reads the points of a function's scans, hiding how the function stores them. */
import { type Grid, estimateGrid } from '../algorithms/grid.js';
import { type MassErrorCurve, correctionAt } from '../algorithms/lock-mass/mass-error.js';
import { mergeSignals } from '../algorithms/merge.js';
import { centroid } from '../algorithms/peaks/picker.js';
import type { PeakShape } from '../algorithms/peaks/shape.js';
import { InputError } from '../errors.js';
import { pacer } from '../event-loop.js';
import { FileReader } from '../input/files.js';
import { Scratch, type Signal } from '../model/signal.js';
import { type FrameStore, readFrame } from '../raw/mobility-frame.js';
import { type RawFunction, isCalibrated, isProfile } from '../raw/raw-function.js';
import { readScan } from '../raw/scan.js';
import { type Mismatches, addMismatch } from './doubts.js';

/** What it returns lives until `scratch` is reset. */
export class ScanReader {
  readonly scratch = new Scratch();
  private readonly files = new FileReader();
  private mismatches: Mismatches = new Map();

  /** A scan, or a frame summed over its bins. */
  summed(fn: RawFunction, scan: number): Signal {
    const { store, recordsPerScan } = fn;
    const parts: Signal[] = [];
    for (let record = scan * recordsPerScan; record < (scan + 1) * recordsPerScan; record++) {
      const part = readScan(store, record, this.files, this.scratch);
      if (part.doubt)
        addMismatch(this.mismatches, { file: store.data.name, doubt: part.doubt, count: 1, firstScan: record + 1 });
      parts.push(part);
    }
    return mergeSignals(parts, () => 0, this.scratch);
  }

  binned(store: FrameStore, scan: number, summed: Signal): Signal {
    return readFrame(store, scan, summed, this.files, this.scratch);
  }

  /** The peaks of a summed scan, whether it is stored as profile or as centroids. `shape` is the function's. */
  peaks(fn: RawFunction, scan: number, shape: PeakShape | undefined): Signal {
    const signal = this.summed(fn, scan);
    return shape && isProfile(fn, scan) ? centroid(signal, shape, this.scratch) : signal;
  }

  /** Closes its files, which open again when needed, and hands over the mismatches seen since the last call. */
  close(): Mismatches {
    const { mismatches } = this;
    this.files.close();
    this.mismatches = new Map();
    return mismatches;
  }
}

export function gridOf(fn: RawFunction, summed: Signal): Grid {
  return estimateGrid(summed, fn.type.timeOfFlight === true);
}

/** The lock-mass factor for a scan, or 1. A scan stored as calibrated already carries its correction. */
export function correctionFor(
  fn: RawFunction,
  curve: MassErrorCurve | undefined,
  scan: number,
  time = fn.times[scan]!,
): number {
  return curve && !isCalibrated(fn, scan) ? correctionAt(curve, time) : 1;
}

export interface DamagedScan {
  scan: number;
  error: InputError;
}

/** What `visit` reads lives until its next call. Returns the scans in which it met damage, having gone on past them. */
export async function walkScans(
  scans: Iterable<number>,
  visit: (scan: number, reader: ScanReader) => void,
  abort?: AbortSignal,
): Promise<DamagedScan[]> {
  const reader = new ScanReader();
  const damaged: DamagedScan[] = [];
  const pause = pacer(abort);
  try {
    for (const scan of scans) {
      const pausing = pause();
      if (pausing) await pausing;
      reader.scratch.reset();
      try {
        visit(scan, reader);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        damaged.push({ scan, error });
      }
    }
  } finally {
    reader.close();
  }
  return damaged;
}
