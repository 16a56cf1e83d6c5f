/** Whether a run's files are still being written. Such a run can be consistent at the moment that it is opened. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { rethrowIfOfMachine } from '../../errors.js';
import { ownFiles } from '../../input/run-files.js';
import type { RunDirectory, RunFile } from '../../model/run-directory.js';
import type { Damage } from '../../model/run-info.js';
import { namesIn, statusOf } from './disk.js';
import { archivePathOf } from './file-kind.js';

const STILL_WRITTEN = 'while the run was being read, so the run is still being acquired or copied';

/** A copy may be given its full size first and be filled in later, which only its time shows. */
function hasChanged({ path, size, modified, problem }: RunFile): boolean {
  if (problem) return false;
  const status = statusOf(path);
  return status?.size !== size || status.mtimeMs !== modified;
}

/** The files that have changed, gone or come since the run was opened. */
export function changedFiles(path: string, files: RunDirectory['files']): Damage[] {
  const changed = [...files.values()].filter(hasChanged);
  const added = ownFiles(namesIn(path)).filter(({ key }) => !files.has(key));
  return [
    ...changed.map(({ name }) => ({ file: name, reason: `changed ${STILL_WRITTEN}` })),
    ...added.map(({ name }) => ({ file: name, reason: `appeared ${STILL_WRITTEN}` })),
  ];
}

/** A folder's own time is when a file last came or went. Hidden files count, since rsync copies under such a name. */
function latestUnder(path: string, depth: number): number {
  const status = statusOf(path);
  if (!status?.isDirectory() || depth === 0) return status?.mtimeMs ?? -Infinity;
  const times = readdirSync(path).map((name) => latestUnder(join(path, name), depth - 1));
  return times.reduce((latest, time) => Math.max(latest, time), status.mtimeMs);
}

/**
 * When the run at `path`, or the archive that holds it, was last written to, as `Date.now` counts. It need not be
 * readable as a run yet. `-Infinity` if it cannot be reached.
 */
export function lastChange(path: string): number {
  try {
    // The run may lie in a folder that only wraps it.
    return latestUnder(statusOf(path) ? path : (archivePathOf(path)?.archive ?? path), 2);
  } catch (error) {
    rethrowIfOfMachine(error);
    return -Infinity;
  }
}
