/** Reads the scans in which a lock mass is looked for: those of the lock spray, or the sample's own. */
import { type ScanVerdict, judgeLockScan } from '../../algorithms/lock-mass/lock-compound.js';
import {
  type Candidate,
  type LockScan,
  MIN_SHARE_OF_BASE_PEAK,
  NOISE_RANGE_MZ,
  lockCandidates,
} from '../../algorithms/lock-mass/lock-peak.js';
import { LockPool } from '../../algorithms/lock-mass/lock-pool.js';
import { centroid } from '../../algorithms/peaks/picker.js';
import { type PeakShape, widthAt } from '../../algorithms/peaks/shape.js';
import { summarizePeaks } from '../../model/peak-summary.js';
import type { Scratch, Signal } from '../../model/signal.js';
import { countUpTo } from '../../numbers.js';
import { platform } from '../../platform.js';
import { type RawFunction, isCalibrated, isProfile, scansByTic } from '../../raw/raw-function.js';
import type { RawRun } from '../../raw/raw-run.js';
import { type DamagedScan, type ScanReader, walkScans } from '../../spectra/scan-reader.js';
import { peakShapeOf } from '../peak-shape.js';

/** Enough for a vote on the compound. */
const SCANS_TO_RECOGNISE = 15;
/** A sample's scans are divided into at most this many groups. A pool takes whole groups, but stops reading once it has enough ions. */
const MAX_POOLS = 600;
/** A pool that does not fill ends after this long, or this share of a short run. */
const LONGEST_POOL = { minutes: 0.5, share: 1 / 8 };

/** How far from a peak the profile bears on its baseline. */
const BASELINE_WIDTHS = 10;

export interface LockSearch {
  referenceMz: number;
  /** How far from it to look, in m/z. */
  window: number;
  abort?: AbortSignal;
}

export interface LockScans {
  /** Rising in time. */
  scans: LockScan[];
  damage: string[];
}

function inOrder(scans: LockScan[], damaged: DamagedScan[]): LockScans {
  return {
    scans: scans.sort((a, b) => a.time - b.time),
    damage: damaged.map(({ error }) => `${platform.nameOf(error.file)}: ${error.reason.split(';')[0]}`),
  };
}

/** What a sample of the lock scans shows. */
export async function judgeLockSpray(
  run: RawRun,
  functions: RawFunction[],
  abort?: AbortSignal,
): Promise<ScanVerdict[]> {
  const verdicts: ScanVerdict[] = [];
  for (const fn of functions) {
    const scans = scansByTic(fn, SCANS_TO_RECOGNISE).map(({ scan }) => scan);
    const shape = await peakShapeOf(run, fn, abort);
    await walkScans(
      scans,
      (scan, reader) => verdicts.push(judgeLockScan(reader.peaks(fn, scan, shape), fn.polarity!)),
      abort,
    );
  }
  return verdicts;
}

/** Picking a whole dense scan takes far longer than reading it, and only two small parts of it matter. */
function candidatesInProfile(
  profile: Signal,
  shape: PeakShape,
  { referenceMz, window }: LockSearch,
  scratch: Scratch,
): Candidate[] {
  const peaksAround = (mz: number, reach: number): Signal => {
    const margin = reach + BASELINE_WIDTHS * widthAt(shape, mz);
    const [from, to] = [countUpTo(profile.mz, mz - margin), countUpTo(profile.mz, mz + margin)];
    return centroid(
      { ...profile, mz: profile.mz.subarray(from, to), intensity: profile.intensity.subarray(from, to) },
      shape,
      scratch,
    );
  };
  const { basePeakIntensity } = summarizePeaks(peaksAround(profile.mz[summarizePeaks(profile).basePeak] ?? 0, 0));
  const least = MIN_SHARE_OF_BASE_PEAK * basePeakIntensity;
  return lockCandidates(peaksAround(referenceMz, window + NOISE_RANGE_MZ), referenceMz, window, least);
}

export async function readLockSpray(run: RawRun, functions: RawFunction[], search: LockSearch): Promise<LockScans> {
  const { referenceMz, window, abort } = search;
  const scans: LockScan[] = [];
  let damaged: DamagedScan[] = [];
  for (const fn of functions) {
    const found = new Map<number, Candidate[]>();
    const shape = await peakShapeOf(run, fn, abort);
    const visit = (scan: number, reader: ScanReader): void => {
      const signal = reader.summed(fn, scan);
      const needsPicking = shape && isProfile(fn, scan);
      found.set(
        scan,
        needsPicking
          ? candidatesInProfile(signal, shape, search, reader.scratch)
          : lockCandidates(signal, referenceMz, window),
      );
    };
    damaged = damaged.concat(await walkScans(fn.times.keys(), visit, abort));
    // A damaged scan is one more without the peak.
    fn.times.forEach((time, scan) => scans.push({ time, candidates: found.get(scan) ?? [] }));
  }
  return inOrder(scans, damaged);
}

/** Each of the scans that it returns is a pool of neighbouring ones. Those stored as calibrated have another error. */
export async function readSample(
  run: RawRun,
  functions: RawFunction[],
  { referenceMz, window, abort }: LockSearch,
): Promise<LockScans> {
  const slotScans = Math.ceil(functions.reduce((sum, { times }) => sum + times.length, 0) / MAX_POOLS);
  const pools: LockScan[] = [];
  let damaged: DamagedScan[] = [];
  for (const fn of functions) {
    const { times } = fn;
    const shape = await peakShapeOf(run, fn, abort);
    const pool = new LockPool(referenceMz, window, fn.type.timeOfFlight === true, shape);
    const longest = Math.min(LONGEST_POOL.minutes, LONGEST_POOL.share * (times.at(-1)! - times[0]!));
    function* wanted(): Generator<number> {
      for (let scan = 0; scan < times.length; scan++) {
        const usable = !isCalibrated(fn, scan) && isProfile(fn, scan) === (shape !== undefined);
        if (usable && !pool.isFull) yield scan;
        const ends = (scan + 1) % slotScans === 0 && (pool.isFull || pool.minutes >= longest);
        if (!pool.isEmpty && (ends || scan + 1 === times.length)) pools.push(pool.drain());
      }
    }
    damaged = damaged.concat(
      await walkScans(wanted(), (scan, reader) => pool.add(times[scan]!, reader.summed(fn, scan)), abort),
    );
  }
  return inOrder(pools, damaged);
}
