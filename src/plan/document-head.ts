import type { DocumentHead, Fingerprint, SourceFile } from '../model/document.js';
import { chromatogramKinds } from './chromatograms.js';
import type { Plan } from './plan.js';
import { recordedSteps } from './step-words.js';

/** What a file says of its plan before the first spectrum. */
export function documentHead(plan: Plan, fingerprint: Fingerprint, sourceFiles: SourceFile[]): DocumentHead {
  const { run } = plan;
  const { plannedFunctions, entries, settings } = plan.spectrumList;
  const written = [...new Set(entries.functionIndex)].sort((a, b) => a - b).map((at) => plannedFunctions[at]!);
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
