/** Finds the files of the one run that a path means. */
import { statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, faultOf, reading } from '../../errors.js';
import { areRunFiles, keyedFiles, wantedFiles } from '../../input/run-files.js';
import type { RunDirectory, RunFile } from '../../model/run-directory.js';
import { existingRealPath, plainPath, spelledAsOnDisk } from '../paths.js';
import { changedFiles } from './changes.js';
import { listFolder, statusOf } from './disk.js';
import { archivePathOf, describeForeign, fileKind } from './file-kind.js';
import { NO_MATCH, expandMask, isMask } from './masks.js';
import { NOT_UTF8, findRuns, runAround, whyNoZip, wraps } from './search.js';

function describeFile(directory: string, name: string): RunFile {
  const path = join(directory, name);
  const file = { name, path: resolve(path), shownAs: path, size: 0 };
  try {
    const status = statSync(path);
    if (!status.isFile()) return { ...file, problem: 'is not a regular file' };
    return { ...file, size: status.size, modified: status.mtimeMs };
  } catch (error) {
    return { ...file, problem: name.includes('\ufffd') ? NOT_UTF8 : faultOf(error) };
  }
}

/** The directory that holds the run's files: `path` itself, the one run that it wraps, or the run that it is part of. */
async function runFolder(path: string): Promise<string> {
  const names = listFolder(path);
  if (areRunFiles(names)) return path;
  const inner = names
    .map((name) => join(path, name))
    .find((child) => wraps(path, child) && areRunFiles(listFolder(child)));
  if (inner === undefined) {
    const around = runAround(path);
    if (around !== undefined && (await findRuns(path)).runs[0]?.path === around) return around;
    throw new InputError(path, 'is not a Waters run: it has no _FUNCTNS.INF and no _FUNC files');
  }
  const other = (await findRuns(path)).runs.find((run) => run.path !== path && run.path !== inner);
  if (other) throw new InputError(path, `is not one run: it holds both ${inner} and ${other.path}`);
  return inner;
}

function folderOfFile(path: string, isRegular: boolean): string {
  const kind = isRegular ? fileKind(path) : undefined;
  if (kind && kind !== 'zip' && kind !== 'tar') throw new InputError(path, `is ${describeForeign(kind)}`);
  const around = runAround(path);
  if (around !== undefined) return around;
  if (isRegular && /\.zip$/i.test(path)) throw new InputError(path, whyNoZip(path));
  throw new InputError(path, 'is not a Waters run, which is a .raw directory or a zip or tar file of one');
}

function onlyMatch(mask: string): string {
  const [first, second] = expandMask(mask);
  if (first === undefined) throw new InputError(mask, NO_MATCH);
  if (second !== undefined) throw new InputError(mask, `is not one run: it matches both ${first} and ${second}`);
  return first;
}

/** A run in an archive is unpacked to a temporary directory; without `withPoints`, its DAT and CDT files are not. */
export async function locateRun(given: string, withPoints: boolean, abort?: AbortSignal): Promise<RunDirectory> {
  const path = plainPath(given);
  const packed = archivePathOf(path);
  if (packed) {
    const { unpackRun } = await import('./unpack.js');
    return unpackRun({ ...packed, archive: spelledAsOnDisk(packed.archive) }, withPoints, abort);
  }
  if (isMask(path)) return locateRun(onlyMatch(path), withPoints, abort);
  // Node puts U+FFFD in place of the bytes of an argument that it cannot decode.
  if (path.includes('\ufffd') && !statusOf(path)) throw new InputError(path, NOT_UTF8);
  const status = reading(path, () => statSync(path));
  const folder = status.isDirectory() ? await runFolder(path) : folderOfFile(path, status.isFile());
  const real = existingRealPath(folder) ?? resolve(folder);
  const files = keyedFiles(real, wantedFiles(folder, listFolder(folder)), (name) => describeFile(folder, name));
  return {
    name: basename(real),
    shownAs: folder,
    files,
    path: real,
    changes: () => changedFiles(real, files),
    close: () => undefined,
  };
}
