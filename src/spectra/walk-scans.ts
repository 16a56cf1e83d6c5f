/** The one way to go through a function's scans outside a conversion's batches, and to meet damage there. */
import { yieldToEvents } from '../event-loop.js';
import { InputError } from '../errors.js';
import { ScanReader } from './scan-reader.js';

/** How long the event loop may be kept waiting, in milliseconds. */
const BREATH = 20;

export interface DamagedScan {
  scan: number;
  error: InputError;
}

/** What `visit` reads lives until its next call. Returns the scans in which it met damage, having gone on past them. */
export async function walkScans(
  scans: Iterable<number>,
  visit: (scan: number, reader: ScanReader) => void,
  abort?: AbortSignal,
): Promise<DamagedScan[]> {
  const reader = new ScanReader();
  const damaged: DamagedScan[] = [];
  let breathed = -Infinity;
  try {
    for (const scan of scans) {
      if (performance.now() - breathed > BREATH) {
        await yieldToEvents(abort);
        breathed = performance.now();
      }
      reader.scratch.reset();
      try {
        visit(scan, reader);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        damaged.push({ scan, error });
      }
    }
  } finally {
    reader.close();
  }
  return damaged;
}
