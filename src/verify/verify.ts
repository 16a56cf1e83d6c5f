import { OptionError } from '../errors.js';
import type { VerifyResult } from './verify-result.js';

function checkPath(name: string, value: unknown): void {
  if (typeof value === 'string' && value !== '' && !value.includes('\0')) return;
  const given = typeof value === 'string' || value === null ? JSON.stringify(value) : `of type ${typeof value}`;
  throw new OptionError(`${name} must be a path, not ${value === undefined ? 'undefined' : given}`);
}

/**
 * Checks a file of any format that we write, or anyone's mzML or mzMLb. Given the run that it was made from, also
 * checks the source checksums and every value, by repeating the processing that the file records.
 */
export async function verify(file: string, runPath?: string): Promise<VerifyResult> {
  checkPath('file', file);
  if (runPath !== undefined) checkPath('run', runPath);
  // Loaded on demand, to keep its parser out of every conversion's start.
  return (await import('./verification.js')).verifyFile(file, runPath);
}
