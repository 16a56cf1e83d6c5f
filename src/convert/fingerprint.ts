/** What a file records of its run and options, so that `--update` can tell whether it is current. */
import { digestOf, runFingerprint } from '../input/fingerprint.js';
import type { Fingerprint } from '../model/document.js';
import type { Conversion } from '../options/expand.js';
import type { Plan } from '../plan/plan.js';
import { experimentCycle } from '../tools/experiment-table.js';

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
