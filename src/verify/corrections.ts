/**
 * What later format versions corrected. Retired algorithms are not kept, so a file from before a correction is compared
 * with its run in everything but what that step produced.
 */
import type { Settings } from '../options/settings.js';
import { lockFunctions } from '../plan/lock-mass/measure.js';
import type { Plan } from '../plan/plan.js';
import { isTypedAsMsMs } from '../raw/function-table.js';
import { type RawFunction, acquisitionOf, isProfile } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { type Role, departsFromSetMass, statesSetMass } from '../raw/roles.js';
import { hasPlaceholderSetMass, setMassOf } from '../spectra/precursors.js';
import type { PlannedFunction } from '../spectra/spectrum-list.js';
import { functionList, listed } from '../text.js';

/** What a comparison can leave out. */
export type Aspect =
  /** Every m/z and intensity, and what is worked out from them. The total is still compared if no point was dropped. */
  | 'points'
  /** That total too. */
  | 'totals'
  /** The one factor by which a spectrum's masses were multiplied. Their ratios are still compared. */
  | 'mass scale'
  | 'drift times'
  /** All that the survey scans gave of a precursor. */
  | 'selected ions'
  /** Only a selected ion's m/z. */
  | 'precursor masses'
  | 'isolation windows'
  /** The MS level, and all that is said of precursors. */
  | 'levels';

export interface Correction {
  /** The first format version that has it. */
  since: number;
  /** Such as "the peak picker". */
  step: string;
  aspects: Aspect[];
  /** Whether an older file's spectra from this function may differ from what the run gives now. */
  affects: (planned: PlannedFunction, plan: Plan) => boolean;
}

/** A correction after which a run may give other spectra altogether, so that no value can be compared. */
export interface Reinterpretation extends Pick<Correction, 'since' | 'step'> {
  affects: (plan: Plan) => boolean;
}

const LEVELS = 'the finding of MS levels';
const LOCK_MASS = 'the finding of the lock mass';
const PICKER = 'the peak picker';
const TARGETED = 'the reading of targeted methods';

function hasOtherLevel(fn: RawFunction, role: Role, { setLevels }: Settings): boolean {
  if (fn.piece && (role.highEnergy || fn.piece.of in setLevels)) return true;
  return (role.highEnergy && fn.method?.manualRamp !== undefined) || (fn.type.kind === 'ms1' && isTypedAsMsMs(fn));
}

/** Whether its energy may once have been held against the zeros of a function whose statistics are blank. */
function wasHighEnergy(fn: RawFunction, role: Role, { functions, roles }: RawRun): boolean {
  const isTofMs = (each: RawFunction): boolean => roles[acquisitionOf(each) - 1]!.lookalike !== undefined;
  const isBlank = (other: RawFunction): boolean =>
    isTofMs(other) && !other.hasStatistics && !roles[other.number - 1]!.highEnergy;
  const { collisionEnergy, transferEnergy } = fn.statistics;
  const hasEnergy = (collisionEnergy ?? transferEnergy ?? fn.method?.manualRamp) !== undefined;
  return (
    isTofMs(fn) &&
    hasEnergy &&
    !role.highEnergy &&
    functions.some((other) => other.polarity === fn.polarity && isBlank(other))
  );
}

/** A targeted function whose method has a placeholder for its set mass. */
const wasDataDependent = (fn: RawFunction, { functions }: RawRun): boolean =>
  fn.type.kind === 'msn' &&
  fn.type.timeOfFlight === true &&
  statesSetMass(fn) &&
  departsFromSetMass(fn) &&
  functions.some(({ type, lockSpray, polarity }) => type.kind === 'ms1' && !lockSpray && polarity === fn.polarity);

const hadPlaceholderPrecursor = (fn: RawFunction): boolean =>
  fn.type.kind === 'msn' && hasPlaceholderSetMass(fn) && fn.times.some((_, scan) => setMassOf(fn, scan) === undefined);

const goesByLevel = ({ msLevels, centroid, zeroLevels }: Settings): boolean =>
  [msLevels, centroid, zeroLevels].some((set) => set !== undefined && set !== '1-');

/** Whether the peak picker, or the joining of centroids, had a part in measuring the lock mass, or in failing to. */
function hasPickedLockPeak(
  { fn, processedNumber }: PlannedFunction,
  { run, spectrumList: { settings }, lockMass }: Plan,
): boolean {
  if (settings.lockMass === 'off' || processedNumber > 0 || fn.channels.length > 0 || !fn.polarity) return false;
  if (lockMass.some(({ takenFrom }) => takenFrom === 'saved')) return false;
  const isPicked = (lock: RawFunction): boolean => lock.times.some((_, scan) => isProfile(lock, scan));
  return settings.lockMassFrom === 'sample' || lockFunctions(run, fn.polarity).some(isPicked);
}

export const REINTERPRETATIONS: Reinterpretation[] = [
  {
    since: 2,
    step: 'the reading of a continued acquisition',
    affects: ({ run }) => run.functions.some(({ piece }) => piece?.flaggedAsLockSpray),
  },
  {
    since: 2,
    step: LEVELS,
    affects: ({ run, spectrumList: { settings } }) =>
      goesByLevel(settings) && run.functions.some((fn, at) => hasOtherLevel(fn, run.roles[at]!, settings)),
  },
  {
    since: 2,
    step: 'the MS level of diode-array spectra',
    affects: ({ spectrumList: { settings, plannedFunctions } }) =>
      settings.msLevels !== undefined && plannedFunctions.some(({ kind }) => kind === 'diode-array'),
  },
  {
    since: 2,
    step: 'the reading of processed spectra',
    affects: ({ run, spectrumList: { settings, plannedFunctions } }) =>
      settings.salvage &&
      plannedFunctions.some(
        ({ processedNumber }) => run.directory.files.get(`_proc${processedNumber}.idx`)?.size === 22,
      ),
  },
  {
    since: 3,
    step: 'the matching of the method to the stored functions',
    affects: ({ run: { functions, method } }) =>
      functions.some(
        (fn) =>
          (method.unstored.includes(fn.number) && (fn.collapsed || fn.piece !== undefined)) ||
          (fn.collapsed && !fn.statistics.pusherFrequency && (fn.method !== undefined || !method.savesCollapsed)),
      ),
  },
  {
    since: 3,
    step: LEVELS,
    affects: ({ run, spectrumList: { settings } }) =>
      (goesByLevel(settings) || settings.dda || settings.lockMassFrom === 'sample') &&
      run.functions.some((fn, at) => wasHighEnergy(fn, run.roles[at]!, run)),
  },
  {
    since: 3,
    step: TARGETED,
    affects: ({ run, spectrumList: { settings } }) =>
      settings.dda && run.functions.some((fn) => wasDataDependent(fn, run)),
  },
];

export const CORRECTIONS: Correction[] = [
  {
    since: 2,
    step: LOCK_MASS,
    aspects: ['mass scale'],
    affects: ({ fn, massError }, { steps }) =>
      massError !== undefined &&
      steps.some(
        (step) =>
          step.type === 'lock mass' &&
          step.result.polarity === fn.polarity &&
          step.corrected > 0 &&
          (step.inBlocks || (step.result.recognised ?? step.result.takenFrom) !== undefined),
      ),
  },
  {
    since: 2,
    step: 'the timing of a Cyclic IMS',
    aspects: ['drift times'],
    affects: ({ bins }) => bins?.timing.cyclic === true,
  },
  {
    since: 2,
    step: 'the calibration of a continued acquisition',
    aspects: ['points'],
    affects: ({ fn }) => fn.piece?.borrowsCalibration === true,
  },
  {
    since: 2,
    step: LEVELS,
    aspects: ['levels'],
    affects: ({ fn, role }, { spectrumList }) => hasOtherLevel(fn, role, spectrumList.settings),
  },
  {
    since: 2,
    step: 'the reading of _dda.inf',
    aspects: ['isolation windows'],
    affects: ({ isolationOffsets }) => isolationOffsets !== undefined,
  },
  {
    since: 2,
    step: 'the reading of ReferenceMass1',
    aspects: ['mass scale'],
    affects: ({ massError }, { spectrumList, run: { method } }) =>
      massError !== undefined && method.hasReferenceMass && spectrumList.settings.lockMass === 'auto',
  },
  { since: 3, step: PICKER, aspects: ['points', 'totals'], affects: ({ shape }) => shape !== undefined },
  { since: 3, step: PICKER, aspects: ['selected ions'], affects: ({ survey }) => survey?.shape !== undefined },
  { since: 3, step: LOCK_MASS, aspects: ['mass scale'], affects: hasPickedLockPeak },
  {
    since: 3,
    step: 'the finding of first isotopes',
    aspects: ['selected ions'],
    affects: ({ survey }, { spectrumList }) => survey !== undefined && spectrumList.settings.monoisotopic === true,
  },
  {
    since: 3,
    step: 'the joining of centroids',
    aspects: ['points'],
    affects: (planned, { spectrumList: { plannedFunctions, entries } }) =>
      entries.span.some(
        (span, at) =>
          span > 1 &&
          plannedFunctions[entries.functionIndex[at]!] === planned &&
          !isProfile(planned.fn, entries.scan[at]!),
      ),
  },
  { since: 3, step: LEVELS, aspects: ['levels'], affects: ({ fn, role }, { run }) => wasHighEnergy(fn, role, run) },
  { since: 3, step: TARGETED, aspects: ['precursor masses'], affects: ({ fn }, { run }) => wasDataDependent(fn, run) },
  { since: 3, step: TARGETED, aspects: ['levels'], affects: ({ fn }) => hadPlaceholderPrecursor(fn) },
];

/** Totals are not named, since they follow from the points. */
const ASPECTS: Record<Aspect, string | undefined> = {
  points: 'the masses and intensities',
  totals: undefined,
  'mass scale': 'the lock-mass factors',
  'drift times': 'the drift times',
  'selected ions': 'the selected ions',
  'precursor masses': 'the precursor masses',
  'isolation windows': 'the isolation windows',
  levels: 'the MS levels and precursors',
};

export interface Exemptions {
  /** For each planned function. Absent if no value can be compared. */
  byFunction?: Set<Aspect>[];
  /** In words. */
  leftOut: string[];
}

const because = (step: string, version: number): string =>
  `because ${step} has been corrected since format version ${version}`;

/** What is left out where the recorded conversion may now be refused, so that it cannot even be planned. */
export function refusalSince(version: number, run: RawRun, { msmsOnly }: Settings): string | undefined {
  const refused = version < 3 && msmsOnly && run.functions.some(hadPlaceholderPrecursor);
  return refused ? `all values, ${because(TARGETED, version)}` : undefined;
}

/** The nearest 32-bit float on one side of a value that is not negative. */
function float32Beside(value: number, direction: 1 | -1): number {
  const nearest = Float32Array.of(value);
  if (direction * (nearest[0]! - value) < 0) new Int32Array(nearest.buffer)[0]! += direction;
  return nearest[0]!;
}

/** The settings that do today what the recorded ones did then. */
export function settingsAsMeant(version: number, settings: Settings): Settings {
  if (version >= 3) return settings;
  const { mz } = settings;
  return {
    ...settings,
    // A lock peak that an older picker found may now be missed.
    lockMassOptional: true,
    // The limits were not yet rounded as masses are.
    mz: mz && { from: float32Beside(mz.from ?? 0, 1), to: float32Beside(mz.to ?? Infinity, -1) },
  };
}

export function exemptionsFor(version: number, plan: Plan): Exemptions {
  const reinterpreted = REINTERPRETATIONS.find(({ since, affects }) => version < since && affects(plan));
  if (reinterpreted) return { leftOut: [`all values, ${because(reinterpreted.step, version)}`] };

  const { plannedFunctions, settings } = plan.spectrumList;
  const byFunction = plannedFunctions.map(() => new Set<Aspect>());
  const leftOut: string[] = [];
  for (const { since, step, aspects: own, affects } of CORRECTIONS) {
    const affected = [...plannedFunctions.keys()].filter(
      (at) => version < since && affects(plannedFunctions[at]!, plan),
    );
    if (affected.length === 0) continue;
    // With another factor, other points lie within a range of m/z.
    const aspects: Aspect[] = own.includes('mass scale') && settings.mz ? [...own, 'points'] : own;
    for (const at of affected) for (const aspect of aspects) byFunction[at]!.add(aspect);
    const what = listed(
      aspects.flatMap((aspect) => ASPECTS[aspect] ?? []),
      'and',
    );
    const where = functionList([...new Set(affected.map((at) => plannedFunctions[at]!.fn.number))]);
    leftOut.push(`${what} of ${where}, ${because(step, version)}`);
  }
  return { byFunction, leftOut: [...new Set(leftOut)] };
}
