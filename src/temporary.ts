/** Temporary files and folders, which must not outlive the process. */
import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';

const paths = new Set<string>();
const elsewhere = new Set<() => void>();

export function temporaryPath(directory: string): string {
  return join(directory, `.waters2mzml-${randomBytes(6).toString('hex')}.tmp`);
}

export function trackTemporary(path: string): void {
  if (paths.size === 0) process.once('exit', removeAllTemporary);
  paths.add(path);
}

export function removeTemporary(path: string): void {
  paths.delete(path);
  if (paths.size === 0) process.off('exit', removeAllTemporary);
  try {
    rmSync(path, { recursive: true, force: true });
  } catch {
    // The error that led here, if any, is the one to report.
  }
}

/** Has `remove` called with `removeAllTemporary`, for the files of other threads. Returns what undoes that. */
export function onRemovingAll(remove: () => void): () => void {
  elsewhere.add(remove);
  return () => elsewhere.delete(remove);
}

export function removeAllTemporary(): void {
  for (const path of paths) removeTemporary(path);
  for (const remove of elsewhere) remove();
}
