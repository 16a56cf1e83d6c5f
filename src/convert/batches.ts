/** Cuts a plan into batches, and keeps the buffers that they fill. The cuts depend on the plan alone, never on the threads. */
import { sharedBuffer } from '../bytes.js';
import { pointCount } from '../raw/raw-function.js';
import type { SpectrumList } from '../spectra/spectrum-list.js';

/** Costs are about the bytes that the work passes through. */
const POINT_COST = 12;
const SPECTRUM_COST = 3000;
const BATCH_COST = 2 << 20;

export interface Batch {
  from: number;
  to: number;
  cost: number;
}

export function cutBatches({ plannedFunctions, entries }: SpectrumList): Batch[] {
  const batches: Batch[] = [];
  let current: Batch | undefined;
  for (let entry = 0; entry < entries.count; entry++) {
    const { fn, bins, isReplaced } = plannedFunctions[entries.functionIndex[entry]!]!;
    const scan = entries.scan[entry]!;
    const stored =
      pointCount(fn, scan, entries.span[entry]) + (entries.binned[entry] ? bins!.store.table.points[scan]! : 0);
    const points = isReplaced ? 0 : stored;
    if (!current || current.cost >= BATCH_COST) batches.push((current = { from: entry, to: entry, cost: 0 }));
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

/** Holds a usual batch without growing. Pages cost nothing until they are used. */
const BUFFER_BYTES = 3 << 20;
/** This many buffers are kept for the thread's next conversion. */
const KEPT = 4;

const kept: ArrayBufferLike[] = [];

export class Buffers {
  private readonly spare = kept.splice(0);

  take(): ArrayBufferLike {
    return this.spare.pop() ?? sharedBuffer(BUFFER_BYTES);
  }

  /** Takes back a buffer, or a larger one in its place, that no thread uses any more. */
  give(buffer: ArrayBufferLike): void {
    this.spare.push(buffer);
  }

  close(): void {
    kept.push(...this.spare.filter(({ byteLength }) => byteLength === BUFFER_BYTES).slice(0, KEPT - kept.length));
  }
}
