/** Finds the runs under a folder by their content, and accounts for whatever else looks like one. */
import { type Stats, lstatSync, readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { faultOf } from '../../errors.js';
import { runsAt } from '../../input/archive/contents.js';
import { UNPACK_FIRST } from '../../input/archive/member.js';
import { fileKey } from '../../input/files.js';
import { areRunFiles, ownFiles } from '../../input/run-files.js';
import { hasRunExtension, isStray, namesWrapper, suggestsRun } from '../../input/run-names.js';
import { existingRealPath } from '../paths.js';
import { isDirectory, namesIn, statusOf } from './disk.js';
import { type ArchivePath, archivePathOf, describeForeign, fileKind } from './file-kind.js';

export const NOT_UTF8 = 'has a name that is not UTF-8, and cannot be opened; rename it';

export interface Found {
  path: string;
  /** Why it cannot be read. It may be or hide a run, so it counts as one that failed. */
  problem?: string;
  /** The user named it, or it is named like a run, but it holds none. Opening it gives the error. */
  isEmpty?: boolean;
  /** It lies in an archive of several runs or in a tar file, as repositories pack a study. */
  inStudyArchive?: boolean;
}

export interface Findings {
  runs: Found[];
  /** What looks like a run but is left out, with the reason for the warning. */
  passedOver: { path: string; reason: string }[];
}

/** Whether `inner` is the run that `folder` stands for. */
export function wraps(folder: string, inner: string): boolean {
  return resolve(dirname(inner)) === resolve(folder) && namesWrapper(folder, inner) && isDirectory(inner);
}

/** An entry whose name is not UTF-8 cannot be opened as a run, so only the names in and under it are judged. */
function undecodableMayHoldRun(folder: Buffer, bytes: Buffer): boolean {
  const name = bytes.toString();
  if (isStray(name)) return false;
  if (suggestsRun(name) || /_func(tns\.inf|\d+\.\w+)$/i.test(name)) return true;
  const path = Buffer.concat([folder, Buffer.from(sep), bytes]);
  if (!isDirectory(path)) return false;
  try {
    return (
      lstatSync(path).isSymbolicLink() ||
      readdirSync(path, 'buffer').some((inner) => undecodableMayHoldRun(path, inner))
    );
  } catch {
    return true;
  }
}

class Search {
  readonly passedOver: Findings['passedOver'] = [];
  private readonly visited = new Set<string>();

  async folder(path: string, namedByUser: boolean): Promise<Found[]> {
    let entries: { name: string; bytes: Buffer }[];
    try {
      // As bytes, to notice names that are not UTF-8. Bun cannot give the entries' types with those.
      entries = readdirSync(path, 'buffer').map((bytes) => ({ name: bytes.toString(), bytes }));
    } catch (error) {
      return [{ path, problem: faultOf(error) }];
    }
    const names = entries.map(({ name }) => name);
    const isRun = areRunFiles(names);
    const meantAsRun = namedByUser || hasRunExtension(path);
    const real = existingRealPath(path) ?? resolve(path);
    if (this.visited.has(real)) return hasRunExtension(path) ? [{ path }] : [];
    this.visited.add(real);

    const within: Found[] = [];
    const own = new Set(ownFiles(names).map(({ name }) => name));
    const others = entries.filter(({ name }) => !own.has(name)).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const { name, bytes } of others) {
      // A run's own files are many, and none of them is a run.
      if (isRun && !suggestsRun(name) && statusOf(join(path, name))?.isFile()) continue;
      for (const found of await this.entry(path, name, bytes)) within.push(found);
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

  private async entry(folder: string, name: string, bytes: Buffer): Promise<Found[]> {
    const path = join(folder, name);
    if (isStray(name)) return isHiddenRun(path) ? this.passOver(path, 'it is hidden') : [];
    if (!bytes.equals(Buffer.from(name)))
      return undecodableMayHoldRun(Buffer.from(folder), bytes) ? [{ path, problem: NOT_UTF8 }] : [];
    let entry: Stats | undefined;
    try {
      entry = lstatSync(path);
      const status = entry.isSymbolicLink() ? statSync(path) : entry;
      if (status.isDirectory()) return await this.folder(path, false);
      if (status.isFile()) return await this.file(path);
      return hasRunExtension(path) ? [{ path }] : [];
    } catch (error) {
      const problem = faultOf(error);
      const { code } = error as NodeJS.ErrnoException;
      // An entry whose type cannot be learnt may be a folder of runs.
      if (suggestsRun(path) || (!entry && code !== 'ENOENT')) return [{ path, problem }];
      const leadsNowhere = entry?.isSymbolicLink() && code !== undefined;
      return leadsNowhere ? this.passOver(path, `the link cannot be followed: ${problem}`) : [];
    }
  }

  private async file(path: string): Promise<Found[]> {
    const kind = fileKind(path);
    if (kind === 'zip' || kind === 'tar')
      return this.archive({ archive: path, kind, inner: '' }, hasRunExtension(path));
    if (hasRunExtension(path)) return [{ path }];
    if (!suggestsRun(path)) return [];
    if (/\.zip$/i.test(path)) return [{ path, problem: whyNoZip(path) }];
    const what = kind ? describeForeign(kind) : 'no folder, zip or tar file; if it holds runs, unpack it first';
    return this.passOver(path, `it is ${what}`);
  }

  /** An archive of one run stands for that run. */
  async archive({ archive, kind, inner }: ArchivePath, meantAsRun: boolean): Promise<Found[]> {
    const { contentsOf } = await import('./archive.js');
    const contents = await contentsOf(archive, kind);
    const runs = runsAt(contents, inner);
    if (runs.length === 0 && meantAsRun) return [{ path: inner === '' ? archive : join(archive, inner) }];
    for (const { path, reason } of contents.passedOver)
      if (inner === '' || path.startsWith(`${inner}/`)) this.passOver(join(archive, path), reason);
    if (inner === '' && runs.length === 1) return [{ path: archive, inStudyArchive: kind === 'tar' }];
    return runs.map(({ path }) => ({ path: join(archive, path), inStudyArchive: true }));
  }

  private passOver(path: string, reason: string): Found[] {
    this.passedOver.push({ path, reason });
    return [];
  }
}

/** For a file named `.zip` that does not start as one, as the last of several parts does not. */
export function whyNoZip(path: string): string {
  if (fileKind(path) === 'LFS') return `is ${describeForeign('LFS')}`;
  return statusOf(path.replace(/ip$/i, '01'))
    ? `is the last of several parts of a zip file; ${UNPACK_FIRST}`
    : 'is not a zip file, or its start is damaged';
}

function isHiddenRun(path: string): boolean {
  if (basename(path).startsWith('._')) return false;
  return suggestsRun(path) || (isDirectory(path) && areRunFiles(namesIn(path)));
}

/**
 * The run that an existing file or folder is part of. A folder that is not named like a run counts only for the run's own
 * files, so that one file copied out of a run does not make a run of everything beside it.
 */
export function runAround(path: string): string | undefined {
  if (!statusOf(path)) return undefined;
  for (let folder = join(path, '..'), depth = 0; ; folder = join(folder, '..'), depth++) {
    if (depth === 0 || suggestsRun(folder)) {
      const names = namesIn(folder);
      const isOwn = (): boolean => ownFiles(names).some(({ name }) => name === basename(path));
      if (areRunFiles(names) && (suggestsRun(folder) || isOwn())) return folder;
    }
    if (resolve(folder) === resolve(folder, '..')) return undefined;
  }
}

async function runsMeantBy(path: string, search: Search): Promise<Found[]> {
  try {
    const packed = archivePathOf(path);
    if (packed) return await search.archive(packed, true);
  } catch (error) {
    return [{ path, problem: faultOf(error) }];
  }
  const runs = isDirectory(path) ? await search.folder(path, true) : [{ path, isEmpty: true }];
  const around = runs[0]?.path === path && runs[0].isEmpty ? runAround(path) : undefined;
  return around === undefined ? runs : [{ path: around }];
}

/** The runs at or under `path`, at any depth. If there are none, `path` stands as the one run, to fail when opened. */
export async function findRuns(path: string): Promise<Findings> {
  const search = new Search();
  return { runs: await runsMeantBy(path, search), passedOver: search.passedOver };
}
