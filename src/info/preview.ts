/** What a conversion with the default options would do, from the indexes alone. */
import { InputError } from '../errors.js';
import { surveyImages } from '../imaging/find-images.js';
import { imzmlAdvice } from '../imaging/image-words.js';
import type { LeftOut } from '../model/result.js';
import type { Polarity } from '../model/spectrum.js';
import { resolveSettings } from '../options/settings.js';
import { chromatogramKinds } from '../plan/chromatograms.js';
import { type LockReference, lockFunctions, lockReference, savedLockMass } from '../plan/lock-mass/measure.js';
import { planConversion } from '../plan/plan.js';
import { reportedSteps, summaryLines } from '../plan/step-words.js';
import { hasChannels } from '../raw/function-scans.js';
import type { RawRun } from '../raw/raw-run.js';

export type Preview =
  | { error: string }
  | {
      spectra: number;
      chromatograms: number;
      /** For each polarity with a lock spray or a saved correction. The reference is absent where the run does not give one. */
      lockMass: ({ polarity: Polarity } & Partial<LockReference>)[];
      steps: string[];
      leftOut: LeftOut[];
      warnings: string[];
    };

/** `summary` has the steps as a conversion prints them. */
export async function previewConversion(run: RawRun): Promise<{ preview: Preview; summary: string[] }> {
  const settings = resolveSettings({});
  try {
    const plan = await planConversion(run, settings, { withPoints: false });
    const preview = {
      spectra: plan.spectrumList.entries.firstIndex.at(-1)!,
      chromatograms: chromatogramKinds(plan).length,
      lockMass: (['positive', 'negative'] as const).flatMap((polarity) =>
        (savedLockMass(run, settings)
          ? run.functions.filter((fn) => fn.polarity === polarity && !hasChannels(fn))
          : lockFunctions(run, polarity)
        )
          .slice(0, 1)
          .map((fn) => ({ polarity, ...lockReference(run, fn, settings) })),
      ),
      ...reportedSteps(plan.steps),
      warnings: plan.warnings,
    };
    const images = (await surveyImages(run)).images.map(({ info }) => info);
    return { preview, summary: [...summaryLines(plan), ...imzmlAdvice(images)] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { preview: { error: error.message }, summary: [] };
  }
}
