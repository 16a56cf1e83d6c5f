/** Unpacks one run to a temporary directory, since scans are read out of order. */
import { closeSync, mkdtempSync, openSync, statfsSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError, OutputError, causeOf, rethrowIfOfMachine } from '../../errors.js';
import { yieldToEvents } from '../../event-loop.js';
import { type PackedRun, pathOf, planUnpacking, runsAt } from '../../input/archive/contents.js';
import { type Member, checkExpansion } from '../../input/archive/member.js';
import { keyedFiles } from '../../input/run-files.js';
import type { RunDirectory, RunFile } from '../../model/run-directory.js';
import { grouped } from '../../text.js';
import { removeTemporary, trackTemporary, writingTemporary } from '../temporary.js';
import { type Archive, contentsOf, readContents, unreadable } from './archive.js';
import { type ArchivePath, archiveKind } from './file-kind.js';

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

async function extract(member: Member, { path, shownAs }: RunFile, abort?: AbortSignal): Promise<void> {
  const descriptor = writingTemporary(() => openSync(path, 'wx'));
  try {
    await member.copyTo((bytes) => {
      writingTemporary(() => writeFileSync(descriptor, bytes));
      return yieldToEvents(abort);
    }, abort);
  } catch (error) {
    abort?.throwIfAborted();
    rethrowIfOfMachine(error);
    throw error instanceof OutputError ? error : new InputError(shownAs, `cannot be unpacked: ${causeOf(error)}`);
  } finally {
    writingTemporary(() => closeSync(descriptor));
  }
}

/** A file is written under its number, so no name in an archive can lead anywhere. */
function fileOf(member: Member, at: number, folder: string, { shownAs }: Request): RunFile {
  const { name, size, problem } = member;
  return { name, path: join(folder, String(at)), shownAs: join(shownAs, pathOf(member)), size, problem };
}

/** Returns the new temporary directory, which holds those of `members` that are `wanted`. */
async function extractAll(
  { kind, size }: Archive,
  members: Member[],
  wanted: (member: Member) => boolean,
  request: Request,
): Promise<string> {
  const fetched = [...members.entries()].filter(([, member]) => wanted(member) && !member.problem);
  const total = fetched.reduce((sum, [, member]) => sum + member.size, 0);
  try {
    checkExpansion(total, size);
  } catch (error) {
    throw unreadable(request.shownAs, kind, error);
  }
  const folder = writingTemporary(() => {
    const { bavail, bsize } = statfsSync(tmpdir());
    if (total > bavail * bsize) throw new Error(`has no room to unpack ${grouped(total)} bytes`);
    return mkdtempSync(join(tmpdir(), 'waters2mzml-'));
  });
  trackTemporary(folder);
  try {
    for (const [at, member] of fetched.sort(([, a], [, b]) => a.position - b.position))
      await extract(member, fileOf(member, at, folder, request), request.abort);
    return folder;
  } catch (error) {
    removeTemporary(folder);
    throw error;
  }
}

async function unpackFolder(contents: Archive, run: PackedRun, request: Request): Promise<RunDirectory> {
  const { members } = run;
  const { name, shownAs, wanted, isNeeded } = planUnpacking(run, request);
  const target = await extractAll(contents, members, isNeeded, request);
  try {
    const places = new Map(members.map((each, at) => [each.name, at]));
    const describe = (each: string): RunFile => fileOf(members[places.get(each)!]!, places.get(each)!, target, request);
    const files = keyedFiles(name, wanted, describe);
    return {
      name,
      shownAs,
      files,
      path: target,
      isCopy: true,
      changes: () => [],
      close: () => removeTemporary(target),
    };
  } catch (error) {
    removeTemporary(target);
    throw error;
  }
}

/** Repositories pack each run, and then the whole study. */
async function unpackTwice(outer: Archive, { members }: PackedRun, request: Request): Promise<RunDirectory> {
  const folder = await extractAll(outer, members, () => true, request);
  try {
    const { path, shownAs, problem } = fileOf(members[0]!, 0, folder, request);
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
    removeTemporary(folder);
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
  return (run.isArchive ? unpackTwice : unpackFolder)(contents, run, request);
}
