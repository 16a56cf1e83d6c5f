/** Finds a run's mass error for each polarity: as saved in the run, from its lock spray, or from an ion of the sample. */
import {
  DEFAULT_WINDOW_PPM,
  phosphorusAtoms,
  recogniseLockIon,
  referenceMzOf,
} from '../../algorithms/lock-mass/lock-compound.js';
import { followLockPeak } from '../../algorithms/lock-mass/lock-peak.js';
import {
  type MassErrorCurve,
  blocksOf,
  curveOfFactors,
  fitMassError,
  withoutOutliers,
} from '../../algorithms/lock-mass/mass-error.js';
import { readOptional } from '../../input/files.js';
import type { LockMassResult } from '../../model/result.js';
import type { Polarity } from '../../model/spectrum.js';
import { extent } from '../../numbers.js';
import { parseTolerance, toleranceAt } from '../../options/option.js';
import type { Settings } from '../../options/settings.js';
import { hasChannels } from '../../raw/function-scans.js';
import type { RawFunction } from '../../raw/raw-function.js';
import type { RawRun } from '../../raw/raw-run.js';
import { type SavedLockMass, readSavedLockMass } from '../../raw/saved-lock-mass.js';
import { counted, grouped } from '../../text.js';
import { type Doubt, MAX_GAP_MINUTES, gapDoubt, hasRival, isotopeDoubt, saturationDoubt } from './doubts.js';
import { judgeLockSpray, readLockSpray, readSample } from './scans.js';

/** Fewer than this share of the scans, or more scatter than this, is a chance peak and not the lock mass. */
const MIN_SHARE_FOUND = 0.25;
const MAX_SCATTER_PPM = 15;
/** A given m/z this near a phosphorus cluster is that cluster. */
const PHOSPHORUS_PPM = 5;
/** Real runs are up to about 160 ppm off. Far more means that another peak was taken for the lock mass. */
const DOUBTFUL_PPM = 300;
const IMPOSSIBLE_PPM = 2000;

export type LockReference = Pick<LockMassResult, 'referenceMz' | 'referenceFrom' | 'takenFrom'>;

/** Either a correction, or why there is none. */
export type LockOutcome =
  { result: LockMassResult; curve: MassErrorCurve; doubts: Doubt[]; inBlocks: boolean } | { failure: string };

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

/** The MS1 functions that reach the ion, or failing those, any that do. Filters have no say. */
function sampleFunctions(run: RawRun, polarity: Polarity, mz: number): RawFunction[] {
  const reaching = run.functions.filter(
    (fn) =>
      fn.polarity === polarity &&
      fn.times.length > 0 &&
      !(fn.lockSpray || fn.collapsed || hasChannels(fn)) &&
      (!fn.massRange || (mz >= fn.massRange.from && mz <= fn.massRange.to)),
  );
  const intact = reaching.filter((fn) => fn.type.kind === 'ms1' && !run.roles[fn.number - 1]!.highEnergy);
  return intact.length > 0 ? intact : reaching;
}

/** The correction that `auto` takes from the run, if it holds a sound one. */
export function savedLockMass(run: RawRun, { lockMass }: Settings, warnings: string[] = []): SavedLockMass | undefined {
  const file = lockMass === 'auto' ? run.directory.files.get('lmgt.inf') : undefined;
  const instead = lockFunctions(run).length > 0 ? 'the lock mass is measured instead' : 'masses stay uncorrected';
  return readOptional(
    file,
    warnings,
    `its saved lock-mass correction is not applied, and ${instead}`,
    readSavedLockMass,
  );
}

function compoundOf(run: RawRun, fn: RawFunction): string | undefined {
  return [fn.method?.referenceCompound, run.method.referenceCompound].find((name) => name && name !== 'N/A');
}

/** What is known without reading a scan. */
export function lockReference(run: RawRun, fn: RawFunction, settings: Settings): LockReference | undefined {
  const { lockMass } = settings;
  const given = typeof lockMass === 'object' ? lockMass[fn.polarity!] : undefined;
  if (given !== undefined) return { referenceMz: given, referenceFrom: 'option' };
  const saved = savedLockMass(run, settings);
  if (saved) return { referenceMz: saved.referenceMz, referenceFrom: 'method', takenFrom: 'saved' };
  const others = run.functions.filter((other) => other.polarity === fn.polarity);
  const stated = [fn, ...others].map((each) => each.method?.lockMass).find(Boolean) ?? run.method.lockMass;
  if (stated) return { referenceMz: stated, referenceFrom: 'method' };
  const named = referenceMzOf(compoundOf(run, fn) ?? '', fn.polarity!);
  return named === undefined ? undefined : { referenceMz: named, referenceFrom: 'compound' };
}

function resultOf(
  origin: Omit<LockMassResult, 'scansUsed' | 'ppmRange' | 'measurements'>,
  points: LockMassResult['measurements'],
): LockMassResult {
  const measurements = points.map(({ time, ppm }) => ({ time, ppm }));
  return { ...origin, scansUsed: points.length, ppmRange: extent(points.map(({ ppm }) => ppm)), measurements };
}

function outcomeOfSaved(run: RawRun, polarity: Polarity, { referenceMz, factors }: SavedLockMass): LockOutcome {
  const curve = curveOfFactors(factors);
  const points = curve.times.map((time, at) => ({ time, ppm: curve.ppm[at]! }));
  const origin = { polarity, referenceMz, referenceFrom: 'method', takenFrom: 'saved', scans: points.length } as const;
  const worst = extent(curve.ppm.map(Math.abs)).to;
  const end = curve.times.at(-1)!;
  const lastScan = extent(lockFunctions(run, polarity).map(({ times }) => times.at(-1)!)).to;
  const instead = { mz: referenceMz, effect: 'measures it afresh' };
  const doubts = [
    worst > DOUBTFUL_PPM && `lmgt.inf: moves masses by up to ${grouped(Math.round(worst))} ppm`,
    lastScan - end > MAX_GAP_MINUTES &&
      `lmgt.inf: ends at ${end.toFixed(1)} min, long before the lock spray does, and its last factor is held`,
  ].flatMap((text) => (text ? { text, instead } : []));
  return { result: resultOf(origin, points), curve, doubts, inBlocks: false };
}

/** The reference that the user or the run gives, or else the one that the lock scans show, or why there is none. */
async function findReference(
  run: RawRun,
  functions: RawFunction[],
  settings: Settings,
  abort?: AbortSignal,
): Promise<(LockReference & Pick<LockMassResult, 'recognised'>) | { failure: string }> {
  const stated = lockReference(run, functions[0]!, settings);
  if (stated) return stated;
  const ion = recogniseLockIon(await judgeLockSpray(run, functions, abort));
  if (ion) return { referenceMz: ion.mz, referenceFrom: 'compound', recognised: ion.compound };
  const compound = compoundOf(run, functions[0]!);
  const unstated = compound
    ? `the m/z of the lock-spray compound "${compound}" is not known`
    : 'the run does not state its lock mass';
  return { failure: `${unstated}, and its lock scans show none of the usual compounds as their base peak` };
}

export async function measureLockMass(
  run: RawRun,
  polarity: Polarity,
  settings: Settings,
  abort?: AbortSignal,
): Promise<LockOutcome> {
  const saved = savedLockMass(run, settings);
  if (saved) return outcomeOfSaved(run, polarity, saved);
  const given = typeof settings.lockMass === 'object' ? settings.lockMass : undefined;
  const sampleMz = settings.lockMassFrom === 'sample' ? given?.[polarity] : undefined;
  const inSample = sampleMz !== undefined;
  const functions = inSample ? sampleFunctions(run, polarity, sampleMz) : lockFunctions(run, polarity);
  if (functions.length === 0) {
    const wanted = inSample ? `scans that reach m/z ${sampleMz}` : 'lock-spray scans';
    return { failure: `the run has no ${polarity} ${wanted}` };
  }
  const reference = await findReference(run, functions, settings, abort);
  if ('failure' in reference) return reference;

  const { referenceMz } = reference;
  const tolerance = parseTolerance(String(given?.tolerance ?? `${DEFAULT_WINDOW_PPM}ppm`))!;
  const search = { referenceMz, window: toleranceAt(tolerance, referenceMz), abort };
  const { scans, damage } = await (inSample ? readSample : readLockSpray)(run, functions, search);
  const points = withoutOutliers(followLockPeak(scans, inSample));
  const window = typeof tolerance === 'number' ? `${tolerance} m/z` : `${parseFloat(tolerance)} ppm`;
  const kind = inSample ? `pool` : `${polarity} lock-spray scan`;
  const found = `${points.length} of ${counted(scans.length, kind)}${inSample ? ` of ${polarity} scans` : ''}`;
  // A sample's ion may be absent for long, but where anything is there, it must often be that ion.
  const chances = inSample ? scans.filter(({ candidates }) => candidates.length > 0).length : scans.length;
  const enough = points.length >= Math.max(scans.length > 2 ? 2 : 1, MIN_SHARE_FOUND * chances);
  const fit = enough ? fitMassError(points, inSample) : undefined;
  if (!fit || fit.scatter > MAX_SCATTER_PPM) {
    const cause = fit ? `it scatters by ${fit.scatter.toFixed(0)} ppm` : `it is in ${found}`;
    return { failure: `no convincing lock peak lies within ${window} of m/z ${referenceMz} (${cause})` };
  }

  const worst = points.reduce((a, b) => (Math.abs(b.ppm) > Math.abs(a.ppm) ? b : a)).ppm;
  const shift = `the peak at m/z ${(referenceMz * (1 + worst / 1e6)).toFixed(4)} lies ${grouped(Math.round(Math.abs(worst)))} ppm from the lock mass ${referenceMz}`;
  const advice = `check the lock mass and its polarity, and the tolerance of ${window}`;
  if (Math.abs(worst) > IMPOSSIBLE_PPM) return { failure: `${shift}, too far to be that ion; ${advice}` };

  const acquired = run.functions.filter((fn) => fn.polarity === polarity && !fn.collapsed && fn.times.length > 0);
  const phosphorus = phosphorusAtoms(referenceMz, polarity, PHOSPHORUS_PPM) !== undefined;
  const maldi = !inSample && (phosphorus || acquired.some(({ source }) => source === 'MALDI'));
  const doubts: Doubt[] = [
    damage.length > 0 && `${damage[0]}; the lock mass is measured without ${counted(damage.length, 'damaged scan')}`,
    Math.abs(worst) > DOUBTFUL_PPM && `${shift}, and every mass is moved by about as much; ${advice}`,
    points.length < chances / 2 && `the lock peak is usable in only ${found}`,
    hasRival(scans, points, inSample) &&
      `another strong peak lies within ${window} of the lock mass ${referenceMz}; check that the error found is plausible`,
  ].flatMap((text) => (text ? { text } : []));
  const gap = gapDoubt(scans, points, extent(acquired.flatMap(({ times }) => [times[0]!, times.at(-1)!])), maldi);
  // Phosphorus has no isotope, only a hydride near where one would be.
  const ofIsotopes = phosphorus
    ? undefined
    : (isotopeDoubt(points, referenceMz, polarity) ?? saturationDoubt(points, referenceMz));
  doubts.push(...[gap, ofIsotopes].filter((doubt) => doubt !== undefined));
  const origin = { polarity, ...reference, ...(inSample && ({ takenFrom: 'sample' } as const)), scans: scans.length };
  return { result: resultOf(origin, points), curve: fit.curve, doubts, inBlocks: blocksOf(points).length > 1 };
}
