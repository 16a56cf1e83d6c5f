import { closeRawRun, openRawRun } from '../raw/raw-run.js';
import type { VerifyResult } from './verify-result.js';

/**
 * Checks an mzML, gzipped mzML or mzMLb file. Given the run that it was made from, also checks the source
 * checksums and every value, by repeating the processing that the file records.
 */
export async function verify(file: string, runPath?: string): Promise<VerifyResult> {
  // Loaded on demand, to keep its parser and inflater out of every conversion's start.
  const { verifyFile } = await import('./verification.js');
  const run = runPath === undefined ? undefined : await openRawRun(runPath);
  try {
    return await verifyFile(file, run);
  } finally {
    if (run) closeRawRun(run);
  }
}
