/** What a file records of its run and options, so that `--update` can tell whether it is current. */
import { digestOf, runFingerprint } from '../input/fingerprint.js';
import type { Fingerprint } from '../model/document.js';
import type { Conversion } from '../options/expand.js';
import { type OutputSettings, type Settings, decidePseudoMsms } from '../options/settings.js';
import type { Plan } from '../plan/plan.js';
import { experimentCycle } from '../tools/experiment-table.js';

/** Gzip is left out, so that a gzipped file unpacks to the plain one. */
function digestOfOptions(settings: Settings, output: OutputSettings): string {
  return digestOf([JSON.stringify([settings, { ...output, gzip: undefined }])]);
}

/** Whether a file was made with these options. Implied pseudo-MS/MS may have been applied or not, as its run allowed. */
export function hasSameOptions({ options, isMse }: Fingerprint, { settings, output }: Conversion): boolean {
  const matches = (applied: boolean): boolean =>
    options === digestOfOptions(decidePseudoMsms(settings, applied), output);
  return matches(true) || (!isMse && matches(false));
}

/** `suffixes` tell the conversion's images apart. */
export function fingerprintOf(plan: Plan, conversion: Conversion, suffixes: string[]): Fingerprint {
  return {
    run: runFingerprint(plan.run.directory),
    options: digestOfOptions(plan.spectrumList.settings, conversion.output),
    images: suffixes.length > 1 ? suffixes : undefined,
    isMse: experimentCycle(plan.spectrumList).length > 0 || undefined,
  };
}
