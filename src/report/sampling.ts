/** A long run is sampled, so that the report takes seconds at any size. */
import type { Scan } from '../extract/scans.js';
import { groupBy } from '../extract/selection.js';
import { pointCount, scansByTic } from '../raw/raw-function.js';
import { counted, grouped } from '../text.js';

/** What reading a scan or a bin costs beside its points, in points. */
const SCAN_COST = 400;
const BIN_COST = 50;
const FEWEST_SCANS = 8;

export function costOf({ planned: { fn, bins }, scan, binned }: Scan): number {
  const binCost = binned ? bins!.store.table.points[scan]! + BIN_COST * bins!.store.index.bins : 0;
  return SCAN_COST + pointCount(fn, scan) + binCost;
}

/** All scans if they fit the budget of points, and otherwise the most intense in each of equal stretches of time. */
export function sample(scans: Scan[], budget: number): Scan[] {
  const share = budget / scans.reduce((cost, scan) => cost + costOf(scan), 0);
  if (share >= 1) return scans;
  const chosen = new Map(
    [...groupBy(scans, ({ planned }) => planned)].map(([planned, { length }]) => {
      const strongest = scansByTic(planned.fn, Math.max(FEWEST_SCANS, Math.floor(share * length)));
      return [planned, new Set(strongest.map(({ scan }) => scan))];
    }),
  );
  return scans.filter(({ planned, scan }) => chosen.get(planned)!.has(scan));
}

export function describeSample(read: number, all: number, noun = 'scan'): string {
  return read < all ? `${grouped(read)} of ${counted(all, noun)}, the strongest of each stretch` : counted(all, noun);
}
