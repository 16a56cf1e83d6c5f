/** Finds the run that a path means, and the runs under a folder. */
import { readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, causeOf, reading } from '../errors.js';
import { type RunDirectory, type RunFile, addFile, fileKey, readPart } from './files.js';

/** 0xA101 and "Finnigan" in UTF-16. */
const THERMO_SIGNATURE = Buffer.from('\ua101Finnigan', 'utf16le');
const ZIP_SIGNATURE = Buffer.from('PK');

/** Hidden entries, among them the `._` twins that macOS leaves, and its folder for them in zip files. */
export function isStray(name: string): boolean {
  return name.startsWith('.') || name.toLowerCase() === '__macosx';
}

export function marksRun(key: string | undefined): boolean {
  return key !== undefined && key.startsWith('_func');
}

/** A run's name without `.raw` or `.zip`. */
export function runName(path: string): string {
  return basename(resolve(path)).replace(/(?<=.)(\.raw\.zip|\.raw|\.zip)$/i, '');
}

function isDirectory(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

function list(path: string): string[] {
  return reading(path, () => readdirSync(path))
    .filter((name) => !isStray(name))
    .sort();
}

function describeFile(directory: string, name: string): RunFile {
  const path = join(directory, name);
  const file = { name, path: resolve(path), shownAs: path, size: 0 };
  try {
    const status = statSync(path);
    return status.isFile() ? { ...file, size: status.size } : { ...file, problem: 'is not a regular file' };
  } catch (error) {
    return { ...file, problem: causeOf(error) };
  }
}

/** The directory that holds the run's files: `path` itself, or a folder of the same name within it. */
function runFolder(path: string): string | undefined {
  const names = list(path);
  if (names.some((name) => marksRun(fileKey(name)))) return path;
  const folders = names.filter((name) => isDirectory(join(path, name)));
  const wrapsOneRun = /\.raw$/i.test(resolve(path)) && folders.length === 1;
  const inner = folders.find((name) => wrapsOneRun || runName(name).toLowerCase() === runName(path).toLowerCase());
  // A folder that also holds other runs is a collection, whatever it is called.
  if (inner === undefined || names.some((name) => name !== inner && /\.raw(\.zip)?$/i.test(name))) return undefined;
  return list(join(path, inner)).some((name) => marksRun(fileKey(name))) ? join(path, inner) : undefined;
}

/** A zipped run is unpacked to a temporary directory; without `withPoints`, all but its bulky files. */
export async function locateRun(path: string, withPoints: boolean, signal?: AbortSignal): Promise<RunDirectory> {
  const status = reading(path, () => statSync(path));
  if (!status.isDirectory()) {
    const start = status.isFile()
      ? readPart({ name: path, path, shownAs: path, size: status.size }, 0, 18)
      : Buffer.of();
    if (start.equals(THERMO_SIGNATURE)) {
      throw new InputError(path, 'is a Thermo .raw file, not a Waters run; ThermoRawFileParser converts those');
    }
    if (!start.subarray(0, 2).equals(ZIP_SIGNATURE)) {
      throw new InputError(path, 'is not a Waters run, which is a .raw directory or a zip file of one');
    }
    const { unpackRun } = await import('./zip.js');
    return unpackRun(path, status.size, withPoints, signal);
  }
  const folder = runFolder(path);
  if (folder === undefined)
    throw new InputError(path, 'is not a Waters run: it has no _FUNCTNS.INF and no _FUNC files');
  const files = new Map<string, RunFile>();
  for (const name of list(folder)) {
    const key = fileKey(name);
    if (key) addFile(files, key, describeFile(folder, name));
  }
  const real = realpathSync(folder);
  return { name: basename(real), shownAs: folder, files, path: real, temporary: false };
}

/** The runs under a folder, at any depth, or `undefined` if the path should be taken as one run. */
export function searchFolder(path: string): string[] | undefined {
  try {
    if (!isDirectory(path) || runFolder(path)) return undefined;
  } catch {
    // Opening it as a run reports the same fault, without stopping a batch.
    return undefined;
  }
  const runs: string[] = [];
  const visited = new Set<string>();
  const visit = (folder: string): void => {
    const real = realpathSync(folder);
    if (visited.has(real)) return;
    visited.add(real);
    let names: string[];
    try {
      names = list(folder);
    } catch {
      // It may hide runs, so it joins the batch as a failure.
      runs.push(folder);
      return;
    }
    for (const name of names) {
      const child = join(folder, name);
      if (/\.raw(\.zip)?$/i.test(name)) runs.push(child);
      else if (isDirectory(child)) visit(child);
    }
  };
  visit(path);
  return runs.length > 0 ? runs : undefined;
}
