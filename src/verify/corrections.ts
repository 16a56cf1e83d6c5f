/**
 * What later format versions corrected. Retired algorithms are not kept, so a file from before a correction is compared
 * with its run in everything but what that step produced.
 */
import type { Plan } from '../plan/plan.js';
import { isTypedAsMsMs } from '../raw/function-table.js';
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
  | 'levels'
  /** Which spectra there are, and so all of their values. */
  | 'spectra';

export interface Correction {
  /** The first format version that has it. */
  since: number;
  /** Such as "the peak picker". */
  step: string;
  aspects: Aspect[];
  /** Whether an older file's spectra from this source may differ from what the run gives now. */
  affects: (source: Source, plan: Plan) => boolean;
}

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
    step: 'the reading of a continued acquisition',
    aspects: ['spectra'],
    affects: (_, { run }) => run.functions.some(({ piece }) => piece?.flaggedAsLockSpray),
  },
  {
    since: 2,
    step: 'the calibration of a continued acquisition',
    aspects: ['points'],
    affects: ({ fn }) => fn.piece?.borrowsCalibration === true,
  },
  {
    since: 2,
    step: 'the finding of MS levels',
    aspects: ['levels'],
    affects: ({ fn, role }) =>
      (role.highEnergy && (fn.piece ?? fn.method?.manualRamp) !== undefined) ||
      (fn.type.kind === 'ms1' && isTypedAsMsMs(fn)),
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
  {
    since: 2,
    step: 'the MS level of diode-array spectra',
    aspects: ['spectra'],
    affects: ({ kind }, { spectrumList }) => kind === 'diode-array' && spectrumList.settings.msLevels !== undefined,
  },
  {
    since: 2,
    step: 'the reading of processed spectra',
    aspects: ['spectra'],
    affects: ({ step }, { spectrumList, run: { directory } }) =>
      spectrumList.settings.salvage && directory.files.get(`_proc${step}.idx`)?.size === 22,
  },
];

const ASPECTS: Record<Aspect, string> = {
  points: 'the masses and intensities',
  'mass scale': 'the lock-mass factors',
  'drift times': 'the drift times',
  'selected ions': 'the selected ions',
  'isolation windows': 'the isolation windows',
  levels: 'the MS levels and precursors',
  spectra: 'all values',
};

export interface Exemptions {
  /** For each source of the plan. */
  bySource: Set<Aspect>[];
  /** In words. */
  leftOut: string[];
}

export function exemptionsFor(version: number, plan: Plan): Exemptions {
  const { sources } = plan.spectrumList;
  const bySource = sources.map(() => new Set<Aspect>());
  const leftOut: string[] = [];
  for (const { since, step, aspects: named, affects } of CORRECTIONS) {
    const affected = [...sources.keys()].filter((at) => version < since && affects(sources[at]!, plan));
    if (affected.length === 0) continue;
    // Other levels make a filter on them choose other spectra.
    const { msLevels, centroid, zeroLevels } = plan.spectrumList.settings;
    const byLevel = [msLevels, centroid === '1-' ? undefined : centroid, zeroLevels].some((set) => set !== undefined);
    const aspects: Aspect[] = byLevel && named.includes('levels') ? ['spectra'] : named;
    for (const at of affected) for (const aspect of aspects) bySource[at]!.add(aspect);
    const what = listed(
      aspects.map((aspect) => ASPECTS[aspect]),
      'and',
    );
    const where = functionList([...new Set(affected.map((at) => sources[at]!.fn.number))]);
    leftOut.push(
      `${what}${aspects.includes('spectra') ? '' : ` of ${where}`}, because ${step} has been corrected since format version ${version}`,
    );
  }
  return { bySource, leftOut };
}
