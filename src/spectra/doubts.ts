import type { Doubt } from '../raw/scan.js';
import { counted } from '../text.js';

/** Doubtful scans by DAT file and doubt: how many, and the first. */
export type Mismatches = Map<string, Mismatch>;

interface Mismatch {
  file: string;
  doubt: Doubt;
  count: number;
  firstScan: number;
}

export function addMismatch(mismatches: Mismatches, mismatch: Mismatch): void {
  const key = `${mismatch.file} ${mismatch.doubt}`;
  const known = mismatches.get(key);
  mismatches.set(key, known ? { ...known, count: known.count + mismatch.count } : mismatch);
}

const DOUBTS: Record<Doubt, string> = {
  total: 'do not add up to the total in the index',
  order: 'were out of order, and have been sorted',
};

export function describeMismatches(mismatches: Mismatches): string[] {
  return [...mismatches.values()].map(
    ({ file, doubt, count, firstScan }) =>
      `${file}: may be damaged: the points of ${counted(count, 'scan')} ${DOUBTS[doubt]} (first: scan ${firstScan})`,
  );
}
