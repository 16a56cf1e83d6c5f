/** Collects the scans that could be read but look damaged, for one warning about each file. */
import type { Doubt } from '../raw/scan.js';
import { counted } from '../text.js';

/** Doubtful scans by DAT file and doubt: how many, and the first. */
export type Mismatches = Map<string, Mismatch>;

export interface Mismatch {
  file: string;
  doubt: Doubt | 'bins' | 'unsearched';
  /** 0 for scans that were only searched for precursors, which may be read any number of times. */
  count: number;
  firstScan: number;
}

export function addMismatch(mismatches: Mismatches, mismatch: Mismatch): void {
  const key = `${mismatch.file} ${mismatch.doubt}`;
  const known = mismatches.get(key);
  mismatches.set(
    key,
    known
      ? { ...known, count: known.count + mismatch.count, firstScan: Math.min(known.firstScan, mismatch.firstScan) }
      : mismatch,
  );
}

const DOUBTS: Record<Mismatch['doubt'], string> = {
  bins: 'cannot be read bin by bin, so their precursors have no drift time',
  unsearched: 'cannot be read, so the pseudo-MS/MS spectra lack them',
  total: 'do not add up to the total in the index',
  order: 'were out of order, and have been sorted',
};

export function describeMismatches(mismatches: Mismatches): string[] {
  return [...mismatches.values()].map(
    ({ file, doubt, count, firstScan }) =>
      `${file}: may be damaged: the points of ${count > 0 ? counted(count, 'scan') : 'some survey scans'} ${DOUBTS[doubt]} (first: scan ${firstScan})`,
  );
}
