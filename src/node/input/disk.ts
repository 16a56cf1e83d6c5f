/** Looks at paths that are not yet known to be runs. */
import { type Stats, readdirSync, statSync } from 'node:fs';
import { InputError, reading } from '../../errors.js';
import { readPart } from '../../input/files.js';
import { isStray } from '../../input/run-names.js';
import { plainPath } from '../paths.js';

/** With links followed, or `undefined` if the path cannot be reached. */
export function statusOf(path: string | Buffer): Stats | undefined {
  try {
    return statSync(typeof path === 'string' ? plainPath(path) : path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isDirectory(path: string | Buffer): boolean {
  return statusOf(path)?.isDirectory() ?? false;
}

export function readStart(path: string, length: number): Buffer {
  const { size } = reading(path, () => statSync(path));
  return Buffer.from(readPart({ name: path, path, shownAs: path, size }, 0, length).buffer);
}

/** Sorted, and without hidden entries. */
export function listFolder(path: string): string[] {
  return reading(path, () => readdirSync(path))
    .filter((name) => !isStray(name))
    .sort();
}

/** As `listFolder`, but none if the folder cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return listFolder(folder);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [];
  }
}
