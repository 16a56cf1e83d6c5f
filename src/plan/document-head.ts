import { digestOf, runFingerprint } from '../input/fingerprint.js';
import type { DocumentHead, Fingerprint, SourceFile } from '../model/document.js';
import type { Conversion } from '../options/expand.js';
import { chromatogramKinds } from './chromatograms.js';
import { experimentCycle } from '../tools/experiment-table.js';
import type { Plan } from './plan.js';
import { recordedSteps } from './step-words.js';

/** Gzip is left out, so that a gzipped file unpacks to the plain one. */
export function optionsFingerprint({ settings, output }: Conversion): string {
  return digestOf([JSON.stringify([settings, { ...output, gzip: undefined }])]);
}

/** `suffixes` tell the conversion's images apart. */
export function fingerprintOf(plan: Plan, conversion: Conversion, suffixes: string[]): Fingerprint {
  return {
    run: runFingerprint(plan.run.directory),
    options: optionsFingerprint(conversion),
    images: suffixes.length > 1 ? suffixes : undefined,
    isMse: experimentCycle(plan.spectrumList).length > 0 || undefined,
  };
}

/** What a file says of its plan before the first spectrum. */
export function documentHead(plan: Plan, fingerprint: Fingerprint, sourceFiles: SourceFile[]): DocumentHead {
  const { run } = plan;
  const { sources, entries, settings } = plan.spectrumList;
  const written = [...new Set(entries.source)].sort((a, b) => a - b).map((at) => sources[at]!);
  const chromatograms = chromatogramKinds(plan);
  return {
    metadata: run.metadata,
    directoryName: run.directory.name,
    sourceFiles,
    spectrumCount: entries.firstIndex.at(-1)!,
    chromatogramCount: chromatograms.length,
    spectrumKinds: [...new Set(written.map(({ kind }) => kind))],
    chromatogramKinds: [...new Set(chromatograms)],
    hasLockSpray: written.some(({ fn }) => fn.lockSpray),
    style: settings,
    recipe: JSON.stringify(settings),
    fingerprint,
    steps: recordedSteps(plan.steps),
    losses: plan.losses,
  };
}
