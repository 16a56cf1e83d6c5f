/** Measures a run's mass error from its lock spray, for each polarity. */
import { basename } from 'node:path';
import type { LockMassResult } from '../model/result.js';
import type { Polarity } from '../model/spectrum.js';
import { extent } from '../numbers.js';
import { type DriftCurve, fitDriftCurve, withoutOutliers } from '../process/drift-curve.js';
import {
  type Candidate,
  DEFAULT_WINDOW_PPM,
  type LockScan,
  followLockPeak,
  lockCandidates,
} from '../process/lock-peak.js';
import { referenceMzOf } from '../process/lock-reference.js';
import { hasChannels } from '../raw/function-scans.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { counted, grouped } from '../text.js';
import type { Settings } from '../options/settings.js';
import { parseTolerance, toleranceAt } from '../options/tolerance.js';
import { walkScans } from '../spectra/walk-scans.js';

/** Fewer than this share of the scans, or more scatter than this, is a chance peak and not the lock mass. */
const MIN_SHARE_FOUND = 0.25;
const MAX_SCATTER_PPM = 15;
/** Lock sprays are sampled at least every minute or two. */
const MAX_GAP_MINUTES = 5;
/** Real runs are up to about 160 ppm off. Far more means that another peak was taken for the lock mass. */
const DOUBTFUL_PPM = 300;
const IMPOSSIBLE_PPM = 2000;

export type LockReference = Pick<LockMassResult, 'referenceMz' | 'referenceFrom'>;

/** Either a correction, or why there is none. */
export type LockOutcome = { result: LockMassResult; curve: DriftCurve; doubts: string[] } | { failure: string };

export function lockFunctions(run: RawRun, polarity?: Polarity): RawFunction[] {
  return run.functions.filter(
    (fn) =>
      fn.lockSpray &&
      fn.times.length > 0 &&
      !hasChannels(fn) &&
      fn.polarity &&
      (polarity ?? fn.polarity) === fn.polarity,
  );
}

function compoundOf(run: RawRun, fn: RawFunction): string | undefined {
  return [fn.method?.referenceCompound, run.method.referenceCompound].find((name) => name && name !== 'N/A');
}

export function lockReference(run: RawRun, fn: RawFunction, { lockMass }: Settings): LockReference | undefined {
  const given = typeof lockMass === 'object' ? lockMass[fn.polarity!] : undefined;
  if (given !== undefined) return { referenceMz: given, referenceFrom: 'option' };
  const others = run.functions.filter((other) => other.polarity === fn.polarity);
  const stated = [fn, ...others].map((each) => each.method?.lockMass).find(Boolean) ?? run.method.lockMass;
  if (stated) return { referenceMz: stated, referenceFrom: 'method' };
  const named = referenceMzOf(compoundOf(run, fn) ?? '', fn.polarity!);
  return named === undefined ? undefined : { referenceMz: named, referenceFrom: 'compound' };
}

async function readLockScans(
  functions: RawFunction[],
  reference: number,
  window: number,
  abort?: AbortSignal,
): Promise<{ scans: LockScan[]; damage: string[] }> {
  const scans: LockScan[] = [];
  const damage: string[] = [];
  for (const fn of functions) {
    const found = new Map<number, Candidate[]>();
    const damaged = await walkScans(
      fn.times.keys(),
      (scan, reader) => found.set(scan, lockCandidates(reader.peaks(fn, scan), reference, window)),
      abort,
    );
    for (const { error } of damaged) damage.push(`${basename(error.file)}: ${error.reason.split(';')[0]}`);
    // A damaged scan is one more without the peak.
    fn.times.forEach((time, scan) => scans.push({ time, candidates: found.get(scan) ?? [] }));
  }
  return { scans: scans.sort((a, b) => a.time - b.time), damage };
}

/** The longest stretch of the run without a measurement, in minutes. */
function longestGap(run: RawRun, polarity: Polarity, points: { time: number }[]): number {
  const acquired = run.functions.filter((fn) => fn.polarity === polarity && !fn.collapsed && fn.times.length > 0);
  const { from, to } = extent(acquired.flatMap(({ times }) => [times[0]!, times.at(-1)!]));
  const times = [from, ...points.map(({ time }) => time), to];
  return extent(times.slice(1).map((time, at) => time - times[at]!)).to;
}

export async function measureLockMass(
  run: RawRun,
  polarity: Polarity,
  settings: Settings,
  abort?: AbortSignal,
): Promise<LockOutcome> {
  const functions = lockFunctions(run, polarity);
  if (functions.length === 0) return { failure: `the run has no ${polarity} lock-spray scans` };
  const reference = lockReference(run, functions[0]!, settings);
  if (!reference) {
    const compound = compoundOf(run, functions[0]!);
    return {
      failure: compound
        ? `the m/z of the lock-spray compound "${compound}" is not known`
        : 'the run does not state its lock mass',
    };
  }
  const { referenceMz } = reference;
  const given = typeof settings.lockMass === 'object' ? settings.lockMass.tolerance : undefined;
  const tolerance = parseTolerance(String(given ?? `${DEFAULT_WINDOW_PPM}ppm`))!;
  const { scans, damage } = await readLockScans(functions, referenceMz, toleranceAt(tolerance, referenceMz), abort);
  const points = withoutOutliers(followLockPeak(scans));
  const window = typeof tolerance === 'number' ? `${tolerance} m/z` : `${parseFloat(tolerance)} ppm`;
  const found = `${points.length} of ${counted(scans.length, `${polarity} lock-spray scan`)}`;
  const fit =
    points.length >= Math.max(scans.length > 2 ? 2 : 1, MIN_SHARE_FOUND * scans.length)
      ? fitDriftCurve(points)
      : undefined;
  if (!fit || fit.scatter > MAX_SCATTER_PPM) {
    const cause = fit ? `it scatters by ${fit.scatter.toFixed(0)} ppm` : `it is in ${found}`;
    return { failure: `no convincing lock peak lies within ${window} of m/z ${referenceMz} (${cause})` };
  }

  const worst = points.reduce((a, b) => (Math.abs(b.ppm) > Math.abs(a.ppm) ? b : a)).ppm;
  const shift = `the peak at m/z ${(referenceMz * (1 + worst / 1e6)).toFixed(4)} lies ${grouped(Math.round(Math.abs(worst)))} ppm from the lock mass ${referenceMz}`;
  const advice = `check the lock mass and its polarity, and the tolerance of ${window}`;
  if (Math.abs(worst) > IMPOSSIBLE_PPM) return { failure: `${shift}, too far to be that ion; ${advice}` };

  const gap = longestGap(run, polarity, points);
  const doubts = [
    damage.length > 0 && `${damage[0]}; the lock mass is measured without ${counted(damage.length, 'damaged scan')}`,
    Math.abs(worst) > DOUBTFUL_PPM && `${shift}, and every mass is moved by about as much; ${advice}`,
    points.length < scans.length / 2 && `the lock peak is usable in only ${found}`,
    gap > MAX_GAP_MINUTES &&
      `the lock peak is not seen for ${gap.toFixed(0)} min on end, where the correction is an estimate`,
    points.filter(({ rivalled }) => rivalled).length > points.length / 2 &&
      `another strong peak lies within ${window} of the lock mass ${referenceMz}; check that the error found is plausible`,
  ].filter((doubt) => doubt !== false);
  const measurements = points.map(({ time, ppm }) => ({ time, ppm }));
  const ppmRange = extent(points.map(({ ppm }) => ppm));
  return {
    result: { polarity, ...reference, scans: scans.length, scansUsed: points.length, ppmRange, measurements },
    curve: fit.curve,
    doubts,
  };
}
