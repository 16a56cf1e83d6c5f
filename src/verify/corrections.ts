/**
 * What later format versions corrected. Retired algorithms are not kept, so a file from before a correction is compared
 * with its run in everything but what that step produced.
 */
import type { Settings } from '../options/settings.js';
import type { Plan } from '../plan/plan.js';
import { isTypedAsMsMs } from '../raw/function-table.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { Role } from '../raw/roles.js';
import type { Source } from '../spectra/spectrum-list.js';
import { functionList, listed } from '../text.js';

/** What a comparison can leave out. */
export type Aspect =
  /** Every m/z and intensity, and what is worked out from them. The total is still compared if no point was dropped. */
  | 'points'
  /** The one factor by which a spectrum's masses were multiplied. Their ratios are still compared. */
  | 'mass scale'
  | 'drift times'
  | 'selected ions'
  | 'isolation windows'
  /** The MS level, and all that is said of precursors. */
  | 'levels';

export interface Correction {
  /** The first format version that has it. */
  since: number;
  /** Such as "the peak picker". */
  step: string;
  aspects: Aspect[];
  /** Whether an older file's spectra from this source may differ from what the run gives now. */
  affects: (source: Source, plan: Plan) => boolean;
}

/** A correction after which a run may give other spectra altogether, so that no value can be compared. */
export interface Reinterpretation extends Pick<Correction, 'since' | 'step'> {
  affects: (plan: Plan) => boolean;
}

const LEVELS = 'the finding of MS levels';

function hasOtherLevel(fn: RawFunction, role: Role, { setLevels }: Settings): boolean {
  if (fn.piece && (role.highEnergy || fn.piece.of in setLevels)) return true;
  return (role.highEnergy && fn.method?.manualRamp !== undefined) || (fn.type.kind === 'ms1' && isTypedAsMsMs(fn));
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
    affects({ run, spectrumList: { settings } }) {
      const { msLevels, centroid, zeroLevels } = settings;
      const goesByLevel = [msLevels, centroid, zeroLevels].some((set) => set !== undefined && set !== '1-');
      return goesByLevel && run.functions.some((fn, at) => hasOtherLevel(fn, run.roles[at]!, settings));
    },
  },
  {
    since: 2,
    step: 'the MS level of diode-array spectra',
    affects: ({ spectrumList: { settings, sources } }) =>
      settings.msLevels !== undefined && sources.some(({ kind }) => kind === 'diode-array'),
  },
  {
    since: 2,
    step: 'the reading of processed spectra',
    affects: ({ run, spectrumList: { settings, sources } }) =>
      settings.salvage && sources.some(({ step }) => run.directory.files.get(`_proc${step}.idx`)?.size === 22),
  },
];

export const CORRECTIONS: Correction[] = [
  { since: 2, step: 'the peak picker', aspects: ['points'], affects: ({ shape }) => shape !== undefined },
  {
    since: 2,
    step: 'the peak picker',
    aspects: ['selected ions'],
    affects: ({ survey }) => survey?.shape !== undefined,
  },
  {
    since: 2,
    step: 'the finding of the lock mass',
    aspects: ['mass scale'],
    affects: ({ fn, curve }, { steps }) =>
      curve !== undefined &&
      steps.some(
        (step) =>
          step.type === 'lock mass' &&
          step.result.polarity === fn.polarity &&
          step.corrected > 0 &&
          (step.picked || step.inBlocks || (step.result.recognised ?? step.result.takenFrom) !== undefined),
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
    affects: ({ curve }, { spectrumList, run: { method } }) =>
      curve !== undefined && method.hasReferenceMass && spectrumList.settings.lockMass === 'auto',
  },
];

const ASPECTS: Record<Aspect, string> = {
  points: 'the masses and intensities',
  'mass scale': 'the lock-mass factors',
  'drift times': 'the drift times',
  'selected ions': 'the selected ions',
  'isolation windows': 'the isolation windows',
  levels: 'the MS levels and precursors',
};

export interface Exemptions {
  /** For each source of the plan. Absent if no value can be compared. */
  bySource?: Set<Aspect>[];
  /** In words. */
  leftOut: string[];
}

export function exemptionsFor(version: number, plan: Plan): Exemptions {
  const because = (step: string): string => `because ${step} has been corrected since format version ${version}`;
  const reinterpreted = REINTERPRETATIONS.find(({ since, affects }) => version < since && affects(plan));
  if (reinterpreted) return { leftOut: [`all values, ${because(reinterpreted.step)}`] };

  const { sources } = plan.spectrumList;
  const bySource = sources.map(() => new Set<Aspect>());
  const leftOut: string[] = [];
  for (const { since, step, aspects, affects } of CORRECTIONS) {
    const affected = [...sources.keys()].filter((at) => version < since && affects(sources[at]!, plan));
    if (affected.length === 0) continue;
    for (const at of affected) for (const aspect of aspects) bySource[at]!.add(aspect);
    const what = listed(
      aspects.map((aspect) => ASPECTS[aspect]),
      'and',
    );
    const where = functionList([...new Set(affected.map((at) => sources[at]!.fn.number))]);
    leftOut.push(`${what} of ${where}, ${because(step)}`);
  }
  return { bySource, leftOut };
}
