/**
 * Expands `*`, `?` and `**` in a path, which Windows' shells leave to the program. Node 20 has no `fs.glob`, and
 * tinyglobby 0.2 silently leaves out a run that is a symbolic link.
 */
import { lstatSync, readdirSync } from 'node:fs';
import { join, parse, sep } from 'node:path';
import { reading } from '../../errors.js';
import { plainPath } from '../paths.js';
import { isDirectory, listFolder } from './disk.js';

export const NO_MATCH = 'no file or directory matches this mask';

const SEPARATOR = sep === '/' ? '/' : /[\\/]/;
const WILD = /[*?]/;

function exists(path: string): boolean {
  try {
    return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false;
  }
}

function partsOf(mask: string): { root: string; parts: string[] } {
  const path = plainPath(mask);
  const { root } = parse(path);
  return { root, parts: path.slice(root.length).split(SEPARATOR).filter(Boolean) };
}

/** A path that exists is no mask, even with a `*` in it. Nor is a name that is not UTF-8, which only seems not to exist. */
export function isMask(path: string): boolean {
  return partsOf(path).parts.some((part) => WILD.test(part)) && !exists(path) && !path.includes('\ufffd');
}

/** Brackets are common in the names of runs, and stand for themselves. */
function patternOf(part: string): RegExp {
  const escaped = part.normalize().replace(/[\\^$.+()[\]{}|]/g, '\\$&');
  return new RegExp(`^${escaped.replaceAll('?', '.').replace(/\*+/g, '.*')}$`, 'isu');
}

/** `folder` and all the folders under it. Links are not followed, since they may form a loop. */
function foldersWithin(folder: string): string[] {
  const inner = reading(folder, () => readdirSync(folder, { withFileTypes: true }))
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith('.'))
    .map(({ name }) => name);
  return [folder, ...inner.sort().flatMap((name) => foldersWithin(join(folder, name)))];
}

function matchesIn(folder: string, part: string): string[] {
  if (!WILD.test(part)) return [join(folder, part)].filter(exists);
  if (!isDirectory(folder)) return [];
  if (part === '**') return foldersWithin(folder);
  const pattern = patternOf(part);
  return listFolder(folder).flatMap((name) => (pattern.test(name.normalize()) ? [join(folder, name)] : []));
}

/** In any letter case, sorted, and without hidden entries. A folder that cannot be listed is an `InputError`. */
export function expandMask(mask: string): string[] {
  const { root, parts } = partsOf(mask);
  const matches = parts.reduce((folders, part) => folders.flatMap((each) => matchesIn(each, part)), [root || '.']);
  return /[\\/]$/.test(mask) ? matches.filter(isDirectory) : matches;
}
