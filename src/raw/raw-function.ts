/** A function with its small files parsed, and what can be asked of its scans without reading their points. */
import type { RunFile } from '../model/run-directory.js';
import type { Damage } from '../model/run-info.js';
import type { Range } from '../model/spectrum.js';
import type { Channel } from './channels.js';
import type { DriftTiming, FunctionMethod } from './extern.js';
import { hasChannels } from './function-scans.js';
import type { FunctionRecord } from './function-table.js';
import type { MobilityIndex } from './mobility-index.js';
import { SCAN_FLAGS } from './scan-index.js';
import type { ScanStore } from './scan.js';
import type { Statistics } from './statistics.js';

/** A function's `.ind` and `.cdt`. `problem` says why its drift or SONAR bins cannot be read, if they cannot. */
export interface BinFiles {
  index?: MobilityIndex;
  data: RunFile;
  problem?: Damage;
}

export interface RawFunction extends FunctionRecord {
  store: ScanStore;
  /** Minutes, for each whole scan or frame. */
  times: Float32Array;
  /** Index records for each entry of `times`: 1, except where every drift bin is stored as a scan. */
  recordsPerScan: number;
  massRange?: Range;
  channels: Channel[];
  statistics: Statistics;
  /** If so, an absent statistic is zero rather than unknown. Records that are zero throughout were never filled in. */
  hasStatistics: boolean;
  method?: FunctionMethod;
  bins?: BinFiles;
  collapsed: boolean;
  timing: DriftTiming;
  /** Present if this function continues the acquisition of an earlier one, whose number is `of`. */
  piece?: { of: number; flaggedAsLockSpray: boolean; borrowsCalibration: boolean };
  /** Scans that `damage` names, and that salvaging leaves out. */
  impossibleScans: Set<number>;
  damage: Damage[];
}

/** The number of the function that began its acquisition: its own, unless it continues another. */
export const acquisitionOf = (fn: RawFunction): number => fn.piece?.of ?? fn.number;

/** A value from the scan statistics, for a scan or frame. */
export function statistic(fn: RawFunction, name: keyof Statistics, scan: number): number | undefined {
  return fn.statistics[name]?.[scan * fn.recordsPerScan];
}

/** Electronvolts. The function's own energy serves only where it has a single transition. */
export function channelEnergy({ type, channels, collisionEnergy }: RawFunction, channel: Channel): number | undefined {
  const shared = channels.length === 1 && collisionEnergy > 0 ? collisionEnergy : undefined;
  return type.kind === 'srm' ? (channel.collisionEnergy ?? shared) : undefined;
}

export function scanFlags(fn: RawFunction, scan: number): number {
  return fn.store.index.flags[scan * fn.recordsPerScan] ?? 0;
}

export function isProfile(fn: RawFunction, scan: number): boolean {
  if (hasChannels(fn)) return false;
  const flags = scanFlags(fn, scan);
  const flagged = (flags & SCAN_FLAGS.continuum) !== 0;
  return flags & SCAN_FLAGS.continuumKnown ? flagged : flagged || fn.method?.continuum === true;
}

/** Whether the scan is stored with its calibration and lock-mass correction already applied. */
export function isCalibrated(fn: RawFunction, scan: number): boolean {
  return (scanFlags(fn, scan) & SCAN_FLAGS.calibrated) !== 0;
}

export function holdsNeutralMasses(fn: RawFunction, scan: number): boolean {
  return (scanFlags(fn, scan) & SCAN_FLAGS.molecularMasses) !== 0;
}

/** The stored points of `count` scans from `scan`. */
export function pointCount({ store, recordsPerScan }: RawFunction, scan: number, count = 1): number {
  const { offsets } = store.index;
  return (offsets[(scan + count) * recordsPerScan]! - offsets[scan * recordsPerScan]!) / store.layout.bytes;
}

/** The total that the index gives a scan, or 0 if that is impossible. */
export function storedTic({ store, recordsPerScan }: RawFunction, scan: number): number {
  let tic = 0;
  for (let record = 0; record < recordsPerScan; record++) tic += store.index.tics[scan * recordsPerScan + record]!;
  return tic > 0 && tic < Infinity ? tic : 0;
}

/** Cuts the scans into at most `groups` equal groups, and gives the scan of each with the highest stored total. */
export function scansByTic(fn: RawFunction, groups: number): { scan: number; tic: number }[] {
  const { times } = fn;
  const best: { scan: number; tic: number }[] = [];
  for (let scan = 0; scan < times.length; scan++) {
    const tic = storedTic(fn, scan);
    const group = Math.floor((scan * Math.min(groups, times.length)) / times.length);
    if (tic > (best[group]?.tic ?? -1)) best[group] = { scan, tic };
  }
  return best;
}
