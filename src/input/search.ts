/** Finds the runs under a folder by their content, and accounts for whatever else looks like one. */
import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { causeOf } from '../errors.js';
import { isDirectory, listFolder } from './disk.js';
import { fileKind } from './file-kind.js';
import { fileKey } from './files.js';
import { areRunFiles, ownFiles } from './run-files.js';
import { hasRunExtension, isStray, runName, suggestsRun } from './run-names.js';

export const NOT_UTF8 = 'has a name that is not UTF-8, and cannot be opened; rename it';

export interface Found {
  path: string;
  /** Why it cannot be read. It may be or hide a run, so it counts as one that failed. */
  problem?: string;
  /** It was meant as a run but holds none. Opening it says why. */
  isEmpty?: boolean;
}

export interface Findings {
  runs: Found[];
  /** What may be a run, but is not for converting. */
  passedOver: { path: string; reason: string }[];
}

/** Whether `inner` is the run that `folder` stands for, as unzipping often leaves it. */
export function wraps(folder: string, inner: string): boolean {
  return (
    resolve(dirname(inner)) === resolve(folder) &&
    (hasRunExtension(folder) || runName(inner).toLowerCase() === runName(folder).toLowerCase()) &&
    isDirectory(inner)
  );
}

/** Only bytes can name such an entry, and nothing else here takes bytes, so this goes by names alone. */
function undecodableMayHoldRun(path: Buffer, entry: Dirent<Buffer>): boolean {
  const name = entry.name.toString();
  if (isStray(name)) return false;
  if (suggestsRun(name) || /_func(tns\.inf|\d+\.\w+)$/i.test(name)) return true;
  const child = Buffer.concat([path, Buffer.from(sep), entry.name]);
  if (!entry.isDirectory()) return entry.isSymbolicLink() && isDirectory(child);
  try {
    return entriesOf(child).some((inner) => undecodableMayHoldRun(child, inner));
  } catch {
    return true;
  }
}

function entriesOf(folder: string | Buffer): Dirent<Buffer>[] {
  return readdirSync(folder, { withFileTypes: true, encoding: 'buffer' });
}

class Search {
  readonly passedOver: Findings['passedOver'] = [];
  private readonly visited = new Set<string>();

  /** `given` says that the user named this folder. */
  async folder(path: string, given: boolean): Promise<Found[]> {
    let entries: { name: string; entry: Dirent<Buffer> }[];
    let real: string;
    try {
      entries = entriesOf(path).map((entry) => ({ name: entry.name.toString(), entry }));
      real = realpathSync.native(path);
    } catch (error) {
      return [{ path, problem: causeOf(error) }];
    }
    const names = entries.map(({ name }) => name);
    const isRun = areRunFiles(names);
    const meantAsRun = given || hasRunExtension(path);
    if (this.visited.has(real)) return hasRunExtension(path) ? [{ path }] : [];
    this.visited.add(real);

    const within: Found[] = [];
    const own = new Set(ownFiles(names).map(({ name }) => name));
    const others = entries.filter(({ name }) => !own.has(name)).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const { name, entry } of others) {
      // A run's own files are many, and none of them is a run.
      if (isRun && entry.isFile() && !suggestsRun(name)) continue;
      for (const found of await this.entry(path, name, entry)) within.push(found);
    }

    if (isRun && !meantAsRun) return [{ path }, ...within];
    if (isRun) {
      for (const inner of within) this.passOver(inner.path, `it lies inside the run ${path}`);
      return [{ path }];
    }
    if (within.length === 1 && meantAsRun && !within[0]!.problem && wraps(path, within[0]!.path)) return [{ path }];
    if (within.length > 0) return within;
    if (meantAsRun) return [{ path, isEmpty: true }];
    const hasRemains = suggestsRun(path) || names.some((name) => fileKey(name)?.startsWith('_'));
    return hasRemains ? this.passOver(path, 'it has no _FUNCTNS.INF and no _FUNC files') : [];
  }

  private async entry(folder: string, name: string, entry: Dirent<Buffer>): Promise<Found[]> {
    const path = join(folder, name);
    if (isStray(name)) return isHiddenRun(path) ? this.passOver(path, 'it is hidden') : [];
    if (!entry.name.equals(Buffer.from(name)))
      return undecodableMayHoldRun(Buffer.from(folder), entry) ? [{ path, problem: NOT_UTF8 }] : [];
    try {
      const status = entry.isSymbolicLink() ? statSync(path) : entry;
      if (status.isDirectory()) return await this.folder(path, false);
      if (hasRunExtension(path)) return [{ path }];
      return status.isFile() ? await this.file(path) : [];
    } catch (error) {
      if (suggestsRun(path)) return [{ path, problem: causeOf(error) }];
      const leadsNowhere = entry.isSymbolicLink() && (error as NodeJS.ErrnoException).code !== undefined;
      return leadsNowhere ? this.passOver(path, `the link cannot be followed: ${causeOf(error)}`) : [];
    }
  }

  private async file(path: string): Promise<Found[]> {
    const kind = fileKind(path);
    if (kind === 'zip') {
      const { surveyZip } = await import('./zip.js');
      const content = await surveyZip(path);
      if (content === 'runs') return [{ path }];
      return content === 'archives' ? this.passOver(path, 'it holds other archives; unzip it first') : [];
    }
    if (!suggestsRun(path)) return [];
    if (/\.zip$/i.test(path)) return [{ path, problem: 'is not a zip file, or its start is damaged' }];
    return this.passOver(path, 'it is neither a folder nor a zip file; if it holds runs, unpack it first');
  }

  private passOver(path: string, reason: string): Found[] {
    this.passedOver.push({ path, reason });
    return [];
  }
}

function isHiddenRun(path: string): boolean {
  if (basename(path).startsWith('._')) return false;
  try {
    return suggestsRun(path) || (isDirectory(path) && areRunFiles(listFolder(path)));
  } catch {
    return false;
  }
}

function isZip(path: string): boolean {
  try {
    return statSync(path).isFile() && fileKind(path) === 'zip';
  } catch {
    return false;
  }
}

/** The runs at or under `path`, at any depth. If there are none, `path` stands as the one run, to fail when opened. */
export async function findRuns(path: string): Promise<Findings> {
  const search = new Search();
  const runs = isDirectory(path) ? await search.folder(path, true) : [{ path, isEmpty: !isZip(path) }];
  return { runs, passedOver: search.passedOver };
}
