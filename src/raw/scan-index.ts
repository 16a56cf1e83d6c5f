/** `_FUNCnnn.IDX`: where each scan lies in the DAT. */
import { sharedArray } from '../bytes.js';

const RECORD_SIZES = [22, 30];
const AT = { count: 4, flags: 7, tic: 8, time: 12, wideOffset: 22 };
export const COUNT_MASK = (1 << 22) - 1;

/** The top byte of a record's count word. */
export const SCAN_FLAGS = { continuumKnown: 0x08, continuum: 0x10, molecularMasses: 0x20, calibrated: 0x40 };

export interface ScanIndex {
  count: number;
  /** One more than there are scans: the last is where the final scan ends. */
  offsets: Float64Array;
  flags: Uint8Array;
  tics: Float32Array;
  /** Minutes. */
  times: Float32Array;
}

export interface ParsedIndex {
  /** The records up to the first whose offset is not where the scan before it ends. */
  index: ScanIndex;
  /** How many records the file has room for. */
  listed: number;
  /** Whether the file ends where a record does. */
  endsCleanly: boolean;
}

export function emptyIndex(count = 0): ScanIndex {
  return {
    count,
    offsets: sharedArray(Float64Array, count + 1),
    flags: sharedArray(Uint8Array, count),
    tics: sharedArray(Float32Array, count),
    times: sharedArray(Float32Array, count),
  };
}

function countConsistentRecords(view: DataView, size: number, pointBytes: number): number {
  let expected = 0;
  let records = 0;
  for (let at = 0; at + size <= view.byteLength; at += size, records++) {
    const narrow = view.getUint32(at, true);
    const agrees =
      size === 22
        ? narrow === expected % 2 ** 32
        : view.getUint32(at + AT.wideOffset, true) + 2 ** 32 * view.getUint32(at + AT.wideOffset + 4, true) ===
          expected;
    if (!agrees) break;
    expected += (view.getUint32(at + AT.count, true) & COUNT_MASK) * pointBytes;
  }
  return records;
}

function readRecords(view: DataView, size: number, count: number, pointBytes: number): ScanIndex {
  const index = emptyIndex(count);
  for (let scan = 0, at = 0; scan < count; scan++, at += size) {
    index.offsets[scan + 1] = index.offsets[scan]! + (view.getUint32(at + AT.count, true) & COUNT_MASK) * pointBytes;
    index.flags[scan] = view.getUint8(at + AT.flags);
    index.tics[scan] = view.getFloat32(at + AT.tic, true);
    index.times[scan] = view.getFloat32(at + AT.time, true);
  }
  return index;
}

/**
 * A file's size may be a multiple of both record sizes, so the size whose offsets stay consistent the longest is taken.
 */
export function parseScanIndex(bytes: Uint8Array, pointBytes: number): ParsedIndex {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [narrow, wide] = RECORD_SIZES.map((size) => ({ size, count: countConsistentRecords(view, size, pointBytes) }));
  const { size, count } = wide!.count * wide!.size > narrow!.count * narrow!.size ? wide! : narrow!;
  return {
    index: readRecords(view, size, count, pointBytes),
    listed: Math.floor(bytes.length / size),
    endsCleanly: bytes.length % size === 0,
  };
}

export function firstScans({ offsets, flags, tics, times }: ScanIndex, count: number): ScanIndex {
  return {
    count,
    offsets: offsets.subarray(0, count + 1),
    flags: flags.subarray(0, count),
    tics: tics.subarray(0, count),
    times: times.subarray(0, count),
  };
}
