/** What a conversion has to tell its user. */
import type { ProcessingStep } from '../model/document.js';
import type { LeftOut } from '../model/result.js';
import type { Damage } from '../model/run-info.js';
import { counted } from '../text.js';

export interface Notes {
  steps: ProcessingStep[];
  leftOut: LeftOut[];
  /** What cannot be read. Unless salvaging, the first of these ends the conversion. */
  damage: Damage[];
  warnings: string[];
}

/** Scans whose points do not add up to the total in their index: how many, and the first, by DAT file. */
export type Mismatches = Map<string, { count: number; firstScan: number }>;

export function addMismatch(mismatches: Mismatches, file: string, firstScan: number, count = 1): void {
  const known = mismatches.get(file) ?? { count: 0, firstScan };
  mismatches.set(file, { count: known.count + count, firstScan: known.firstScan });
}

export function describeMismatches(mismatches: Mismatches): string[] {
  return [...mismatches].map(
    ([file, { count, firstScan }]) =>
      `${file}: may be damaged: the points of ${counted(count, 'scan')} do not add up to the total in the index (first: scan ${firstScan})`,
  );
}

/** Lets signals, aborts and progress through during long work on the main thread. */
export async function breathe(signal: AbortSignal | undefined): Promise<void> {
  await new Promise(setImmediate);
  signal?.throwIfAborted();
}
