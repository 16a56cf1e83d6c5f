import { closeRawRun, openRawRun } from '../raw/raw-run.js';

export interface VerifyResult {
  spectra: number;
  chromatograms: number;
  /** What was checked, in words. A file without an index has no index or checksum to check. */
  checked: string[];
  /** The first 100. The file is sound if there are none. */
  faults: string[];
  faultCount: number;
}

/**
 * Checks an mzML, gzipped mzML or mzMLb file. Given the run that it was made from, also checks the source
 * checksums and every value, by repeating the processing that the file records.
 */
export async function verify(file: string, runPath?: string): Promise<VerifyResult> {
  // Loaded on demand, to keep its parser and inflater out of every conversion's start.
  const { Verification } = await import('./verification.js');
  const run = runPath === undefined ? undefined : await openRawRun(runPath);
  try {
    return await new Verification(file, run).perform();
  } finally {
    if (run) closeRawRun(run);
  }
}
