/** Opens one run of an archive. Scans are read out of order, so what is compressed is unpacked to a temporary folder. */
import { closeSync, mkdtempSync, openSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { InputError, OutputError, causeOf, rethrowIfOfMachine } from '../../errors.js';
import { yieldToEvents } from '../../event-loop.js';
import { type PackedRun, pathOf, planUnpacking, runsAt } from '../../input/archive/contents.js';
import { type Member, checkExpansion } from '../../input/archive/member.js';
import { keyedFiles } from '../../input/run-files.js';
import type { RunDirectory, RunFile } from '../../model/run-directory.js';
import type { Damage } from '../../model/run-info.js';
import { grouped } from '../../text.js';
import { removeTemporary, trackTemporary, writingTemporary } from '../temporary.js';
import { type Archive, contentsOf, readContents, unreadable } from './archive.js';
import { statusOf } from './disk.js';
import { type ArchivePath, archiveKind } from './file-kind.js';

/** zlib inflates on threads of its own, and a run's bulk is a few large files. */
const ZIP_LANES = 3;
const ARCHIVE_CHANGED = 'lies in an archive that changed while the run was being read';

interface Request {
  /** The archive as the user knows it. */
  shownAs: string;
  inner: string;
  withPoints: boolean;
  abort?: AbortSignal;
}

function chooseRun(contents: Archive, { shownAs, inner }: Request): PackedRun {
  const runs = runsAt(contents, inner);
  const [first] = runs;
  const path = join(shownAs, inner);
  if (first && (runs.length === 1 || first.path === inner)) return first;
  if (first) throw new InputError(path, `holds ${runs.length} runs; name one, such as ${join(shownAs, first.path)}`);
  const other = contents.passedOver.find((each) => inner === '' || `${each.path}/`.startsWith(`${inner}/`));
  const why = other ? `; ${other.path} is not taken for one, since ${other.reason}` : '';
  throw new InputError(path, `${inner === '' ? 'holds no Waters run' : 'is not a run in that archive'}${why}`);
}

/** Reads a member through, which checks it, and writes it to `path` if there is one. */
async function extract(member: Member, path: string | undefined, { shownAs, abort }: Request): Promise<void> {
  const descriptor = path === undefined ? undefined : writingTemporary(() => openSync(path, 'wx'));
  try {
    await member.copyTo((bytes) => {
      if (descriptor !== undefined) writingTemporary(() => writeFileSync(descriptor, bytes));
      return yieldToEvents(abort);
    }, abort);
  } catch (error) {
    abort?.throwIfAborted();
    rethrowIfOfMachine(error);
    if (error instanceof OutputError) throw error;
    throw new InputError(join(shownAs, pathOf(member)), `cannot be unpacked: ${causeOf(error)}`);
  } finally {
    if (descriptor !== undefined) writingTemporary(() => closeSync(descriptor));
  }
}

/** Does up to `lanes` jobs at a time, and starts none after one has failed. */
async function sideBySide(jobs: (() => Promise<void>)[], lanes: number): Promise<void> {
  const failures: unknown[] = [];
  const work = async (): Promise<void> => {
    for (let job; failures.length === 0 && (job = jobs.shift());) await job().catch((error) => failures.push(error));
  };
  await Promise.all(Array.from({ length: lanes }, work));
  if (failures.length > 0) throw failures[0];
}

function temporaryFolder({ kind, size }: Archive, bytes: number, { shownAs }: Request): string {
  try {
    checkExpansion(bytes, size);
  } catch (error) {
    throw unreadable(shownAs, kind, error);
  }
  const folder = writingTemporary(() => {
    const { bavail, bsize } = statfsSync(tmpdir());
    if (bytes > bavail * bsize) throw new Error(`has no room to unpack ${grouped(bytes)} bytes`);
    return mkdtempSync(join(tmpdir(), 'waters2mzml-'));
  });
  trackTemporary(folder);
  return folder;
}

interface Unpacked {
  /** Absent if nothing had to be copied. */
  folder?: string;
  fileOf: (member: Member) => RunFile;
  remove: () => void;
}

/** Makes the members readable. One that is not compressed stays where it lies, if the archive's `path` is given. */
async function unpackMembers(archive: Archive, wanted: Member[], request: Request, path?: string): Promise<Unpacked> {
  const isZip = archive.kind === 'zip';
  // A tar file is read fastest from start to end. A zip file is not unpacked before its largest member is.
  const members = wanted
    .filter(({ problem }) => !problem)
    .sort((a, b) => (isZip ? b.size - a.size : a.position - b.position));
  const copied = members.filter(({ stored }) => !stored || path === undefined);
  const bytes = copied.reduce((sum, { size }) => sum + size, 0);
  const folder = copied.length > 0 ? temporaryFolder(archive, bytes, request) : undefined;
  const remove = (): void => void (folder && removeTemporary(folder));
  // A file is written under its number, so no name in an archive can lead anywhere.
  const copies = new Map(copied.map((member, at) => [member, join(folder!, String(at))]));
  try {
    const jobs = members
      .filter((member) => copies.has(member) || member.stored!.hasChecksum)
      .map((member) => () => extract(member, copies.get(member), request));
    await sideBySide(jobs, isZip ? ZIP_LANES : 1);
  } catch (error) {
    remove();
    throw error;
  }
  const readable = new Set(members);
  const fileOf = (member: Member): RunFile => {
    const { name, size, problem, stored } = member;
    const inPlace = readable.has(member) && !copies.has(member);
    const place = inPlace ? { path: path!, offset: stored!.offset() } : { path: copies.get(member) ?? '' };
    return { name, ...place, shownAs: join(request.shownAs, pathOf(member)), size, problem };
  };
  return { folder, fileOf, remove };
}

/** `path` is that of the archive, unless it is itself a temporary copy. */
async function unpackFolder(archive: Archive, run: PackedRun, request: Request, path?: string): Promise<RunDirectory> {
  const { name, shownAs, wanted, isNeeded } = planUnpacking(run, request);
  const state = (): string => [statusOf(path!)?.size, statusOf(path!)?.mtimeMs].join();
  const opened = path && state();
  const { folder, fileOf, remove } = await unpackMembers(archive, run.members.filter(isNeeded), request, path);
  try {
    const members = new Map(run.members.map((member) => [member.name, member]));
    const files = keyedFiles(name, wanted, (each) => fileOf(members.get(each)!));
    const changes = (): Damage[] => {
      const inPlace = [...files.values()].find(({ offset }) => offset !== undefined);
      return inPlace && state() !== opened ? [{ file: inPlace.name, reason: ARCHIVE_CHANGED }] : [];
    };
    return { name, shownAs, files, path: folder ?? path!, isPacked: true, changes, close: remove };
  } catch (error) {
    remove();
    throw error;
  }
}

/** Repositories pack each run, and then the whole study. */
async function unpackTwice(outer: Archive, { members }: PackedRun, request: Request): Promise<RunDirectory> {
  const { fileOf, remove } = await unpackMembers(outer, members, request);
  try {
    const { path, shownAs, problem } = fileOf(members[0]!);
    const kind = problem ? undefined : archiveKind(path);
    if (!kind) throw new InputError(shownAs, problem ?? 'is not a zip or tar file, or its start is damaged');
    const within = { ...request, shownAs, inner: '' };
    const contents = await readContents(path, kind, shownAs, request.abort);
    const [run, other] = contents.runs;
    if (!run) throw new InputError(shownAs, 'holds no Waters run');
    if (other || run.isArchive) throw new InputError(shownAs, `holds more than a run; unpack ${request.shownAs} first`);
    // Expansion is measured against the smaller archive, or nesting would multiply the limit.
    return await unpackFolder({ ...contents, size: Math.min(contents.size, outer.size) }, run, within);
  } finally {
    remove();
  }
}

/** Without `withPoints`, the DAT and CDT files are listed but not unpacked. */
export async function unpackRun(
  { archive, kind, inner }: ArchivePath,
  withPoints: boolean,
  abort?: AbortSignal,
): Promise<RunDirectory> {
  const request = { shownAs: archive, inner, withPoints, abort };
  const contents = await contentsOf(archive, kind, abort);
  const run = chooseRun(contents, request);
  return run.isArchive ? unpackTwice(contents, run, request) : unpackFolder(contents, run, request, resolve(archive));
}
