/** Whether a run's files are still being written. Such a run can be consistent at the moment that it is opened. */
import { join } from 'node:path';
import { InputError } from '../errors.js';
import type { Damage } from '../model/run-info.js';
import { listFolder, statusOf } from './disk.js';
import type { RunDirectory, RunFile } from './files.js';
import { ownFiles } from './run-files.js';

const STILL_WRITTEN = 'while the run was being read, so the run is still being acquired or copied';

/** A copy may be given its full size first and be filled in later, which only its time shows. */
function hasChanged({ path, size, modified, problem }: RunFile): boolean {
  if (problem) return false;
  const status = statusOf(path);
  return status?.size !== size || status.mtimeMs !== modified;
}

/** The files that have changed, gone or come since the run was opened. */
export function changedFiles({ files, path, temporary }: RunDirectory): Damage[] {
  if (temporary) return [];
  const changed = [...files.values()].filter(hasChanged);
  const added = statusOf(path) ? ownFiles(listFolder(path)).filter(({ key }) => !files.has(key)) : [];
  return [
    ...changed.map(({ name }) => ({ file: name, reason: `changed ${STILL_WRITTEN}` })),
    ...added.map(({ name }) => ({ file: name, reason: `appeared ${STILL_WRITTEN}` })),
  ];
}

/** Call it after the last read, and before a result is given. `advice` ends the message. */
export function refuseChangedFiles(directory: RunDirectory, advice = 'try again when that has ended'): void {
  const [first] = changedFiles(directory);
  if (first) throw new InputError(join(directory.shownAs, first.file), `${first.reason}; ${advice}`);
}
