/**
 * What later format versions corrected. Retired algorithms are not kept, so a file from before a correction is compared
 * with its run in everything but what that step produced.
 */
import type { Plan } from '../plan/plan.js';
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

export const CORRECTIONS: Correction[] = [];

const ASPECTS: Record<Aspect, string> = {
  points: 'the masses and intensities',
  'mass scale': 'the lock-mass factors',
  'drift times': 'the drift times',
  'selected ions': 'the selected ions',
  'isolation windows': 'the isolation windows',
  spectra: 'all values',
};

export interface Exemptions {
  /** For each source of the plan. */
  bySource: Set<Aspect>[];
  /** In words. */
  leftOut: string[];
}

export function exemptionsFor(version: number, plan: Plan, corrections = CORRECTIONS): Exemptions {
  const { sources } = plan.spectrumList;
  const bySource = sources.map(() => new Set<Aspect>());
  const leftOut: string[] = [];
  for (const { since, step, aspects, affects } of corrections) {
    const affected = [...sources.keys()].filter((at) => version < since && affects(sources[at]!, plan));
    if (affected.length === 0) continue;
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
