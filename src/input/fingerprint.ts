/** Tells one run, in one state, from any other without reading its points. */
import { hex, utf8 } from '../bytes.js';
import { InputError } from '../errors.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import { platform } from '../platform.js';
import { holdsPoints, readPart } from './files.js';
import { runName } from './run-names.js';

const END_BYTES = 1 << 14;

/** 128 bits, in hexadecimal. */
export function digestOf(parts: Iterable<string | Uint8Array>): string {
  const hash = platform.hash('sha256');
  for (const part of parts) hash.update(typeof part === 'string' ? utf8(part) : part);
  return hex(hash.digest()).slice(0, 32);
}

function endsOf(file: RunFile): (string | Uint8Array)[] {
  try {
    const rest = file.size > END_BYTES ? [readPart(file, file.size - END_BYTES, END_BYTES)] : [];
    return [readPart(file, 0, END_BYTES), ...rest];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return ['unreadable'];
  }
}

/**
 * A digest of the run's name, each file's size, and both ends of each file but those with points, whose indexes hold
 * each scan's place and total anyway. No path or time goes in.
 */
export function runFingerprint({ name, files }: RunDirectory): string {
  const parts = [...files.keys()].sort().flatMap((key) => {
    const file = files.get(key)!;
    return [`\0${key} ${file.size}\0`, ...(holdsPoints(key) ? [] : endsOf(file))];
  });
  return digestOf([runName(name), ...parts]);
}
