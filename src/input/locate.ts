/** Finds the files of the one run that a path means. */
import { realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, causeOf, reading } from '../errors.js';
import { listFolder, statusOf } from './disk.js';
import { fileKind } from './file-kind.js';
import type { RunDirectory, RunFile } from './files.js';
import { areRunFiles, keyedFiles, wantedFiles } from './run-files.js';
import { NOT_UTF8, findRuns, wraps } from './search.js';

function describeFile(directory: string, name: string): RunFile {
  const path = join(directory, name);
  const file = { name, path: resolve(path), shownAs: path, size: 0 };
  try {
    const status = statSync(path);
    return status.isFile() ? { ...file, size: status.size } : { ...file, problem: 'is not a regular file' };
  } catch (error) {
    return { ...file, problem: name.includes('\ufffd') ? NOT_UTF8 : causeOf(error) };
  }
}

/** The directory that holds the run's files: `path` itself, or the one run that it wraps. */
async function runFolder(path: string): Promise<string> {
  const names = listFolder(path);
  if (areRunFiles(names)) return path;
  const inner = names
    .map((name) => join(path, name))
    .find((child) => wraps(path, child) && areRunFiles(listFolder(child)));
  if (inner === undefined) throw new InputError(path, 'is not a Waters run: it has no _FUNCTNS.INF and no _FUNC files');
  const other = (await findRuns(path)).runs.find((run) => run.path !== path && run.path !== inner);
  if (other) throw new InputError(path, `is not one run: it holds both ${inner} and ${other.path}`);
  return inner;
}

/** A zipped run is unpacked to a temporary directory; without `withPoints`, all but its bulky files. */
export async function locateRun(path: string, withPoints: boolean, abort?: AbortSignal): Promise<RunDirectory> {
  // Node puts this sign for the bytes of an argument that it cannot decode.
  if (path.includes('\ufffd') && !statusOf(path)) throw new InputError(path, NOT_UTF8);
  const status = reading(path, () => statSync(path));
  if (!status.isDirectory()) {
    const kind = status.isFile() ? fileKind(path) : undefined;
    if (kind === 'Thermo')
      throw new InputError(path, 'is a Thermo .raw file, not a Waters run; ThermoRawFileParser converts those');
    if (kind !== 'zip')
      throw new InputError(path, 'is not a Waters run, which is a .raw directory or a zip file of one');
    const { unpackRun } = await import('./zip.js');
    return unpackRun(path, status.size, withPoints, abort);
  }
  const folder = await runFolder(path);
  const real = realpathSync(folder);
  const files = keyedFiles(real, wantedFiles(folder, listFolder(folder)), (name) => describeFile(folder, name));
  return { name: basename(real), shownAs: folder, files, path: real, temporary: false };
}
