/** Temporary files and folders, which must not outlive the process. */
import { rmSync } from 'node:fs';

const paths = new Set<string>();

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

export function removeAllTemporary(): void {
  for (const path of paths) removeTemporary(path);
}
