/** Cuts a plan into batches. The cuts depend on the plan alone, never on the threads. */
import { pointCount } from '../raw/raw-function.js';
import type { SpectrumList } from './spectrum-list.js';

/** Costs are about the bytes that the work passes through. */
const POINT_COST = 12;
const SPECTRUM_COST = 3000;
const BATCH_COST = 2 << 20;
/** A worker costs about as much to start and warm up as this many batches take. */
const BATCHES_PER_THREAD = 16;

export interface Batch {
  from: number;
  to: number;
  cost: number;
}

/** With `chosen`, only those entries are cut, and the batches are ranges of that list. */
export function cutBatches({ plannedFunctions, entries }: SpectrumList, chosen?: number[]): Batch[] {
  const batches: Batch[] = [];
  let current: Batch | undefined;
  for (let at = 0; at < (chosen?.length ?? entries.count); at++) {
    const entry = chosen?.[at] ?? at;
    const { fn, bins, isReplaced } = plannedFunctions[entries.functionIndex[entry]!]!;
    const scan = entries.scan[entry]!;
    const stored =
      pointCount(fn, scan, entries.span[entry]) + (entries.binned[entry] ? bins!.store.table.points[scan]! : 0);
    const points = isReplaced ? 0 : stored;
    if (!current || current.cost >= BATCH_COST) batches.push((current = { from: at, to: at, cost: 0 }));
    current.to++;
    current.cost += POINT_COST * points + SPECTRUM_COST * (entries.firstIndex[entry + 1]! - entries.firstIndex[entry]!);
  }
  return batches;
}

/** Fewer than `window` where single scans are far larger than a batch should be, since each takes memory. */
export function batchesInFlight(batches: Batch[], window: number): number {
  const largest = batches.reduce((most, { cost }) => Math.max(most, cost), 0);
  return Math.ceil(window / Math.min(2, Math.max(1, Math.floor(largest / BATCH_COST))));
}

export const threadsWorthStarting = (batches: Batch[]): number => Math.ceil(batches.length / BATCHES_PER_THREAD);
