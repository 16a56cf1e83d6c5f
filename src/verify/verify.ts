import { PATH, checkArgument } from '../options/option.js';
import type { VerifyResult } from './verify-result.js';

/**
 * Checks a file of any format that we write, or anyone's mzML or mzMLb. Given the run that it was made from, also
 * checks the source checksums and every value, by repeating the processing that the file records.
 */
export async function verify(file: string, runPath?: string): Promise<VerifyResult> {
  checkArgument('file', PATH, file);
  if (runPath !== undefined) checkArgument('run', PATH, runPath);
  // Loaded on demand, to keep its parser out of every conversion's start.
  return (await import('./verification.js')).verifyFile(file, runPath);
}
