/** Temporary files and folders, which must not outlive the process. */
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { OutputError, causeOf } from '../errors.js';

const paths = new Set<string>();
const otherThreads = new Set<() => void>();
let onChange: ((path: string, exists: boolean) => void) | undefined;

export function temporaryPath(directory: string): string {
  return join(directory, `.waters2mzml-${randomBytes(6).toString('hex')}.tmp`);
}

/** As `writing`, for the system's temporary folder, which the user did not name and may not know. */
export function writingTemporary<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    const variable = process.platform === 'win32' ? 'TEMP' : 'TMPDIR';
    throw new OutputError(tmpdir(), `${causeOf(error)}; set ${variable} to another folder for temporary files`);
  }
}

export function trackTemporary(path: string): void {
  if (paths.size === 0) process.once('exit', removeAllTemporary);
  paths.add(path);
  onChange?.(path, true);
}

/** For a worker, which may be stopped with no chance to remove its files, and so tells the main thread of them. */
export function reportTemporary(report: NonNullable<typeof onChange>): void {
  onChange = report;
}

export function removeTemporary(path: string): void {
  paths.delete(path);
  if (paths.size === 0) process.off('exit', removeAllTemporary);
  try {
    rmSync(path, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // The error that led here, if any, is the one to report.
  }
  onChange?.(path, false);
}

/** Has `remove` called with `removeAllTemporary`, for the files of other threads. The result cancels that. */
export function onRemovingAll(remove: () => void): () => void {
  otherThreads.add(remove);
  return () => otherThreads.delete(remove);
}

export function removeAllTemporary(): void {
  for (const path of paths) removeTemporary(path);
  for (const remove of otherThreads) remove();
}
