/** Finds the runs among chosen files, by the command's rules, and unpacks those that are zipped. */
import { InputError, MachineError, causeOf } from '../../errors.js';
import { yieldToEvents } from '../../event-loop.js';
import { type Contents, type PackedRun, pathOf, planUnpacking, sortOut } from '../../input/archive/contents.js';
import { type Member, UNPACK_FIRST, checkExpansion, placeOf } from '../../input/archive/member.js';
import { listZip } from '../../input/archive/zip.js';
import { keyedFiles, wantedFiles } from '../../input/run-files.js';
import { isStray, portableName, runName, suggestsRun } from '../../input/run-names.js';
import type { RunDirectory, RunFile } from '../../model/run-directory.js';
import { platform } from '../../platform.js';
import { type ChosenFile, type FoundRun, type RunFolder, type Running, TOO_LARGE } from '../messages.js';
import { forgetFiles, pathFor, readBlob } from './files.js';

const PART_BYTES = 8 << 20;

const sizeOf = (members: Member[]): number => members.reduce((sum, { size }) => sum + size, 0);

/** Each run of a study asks again. */
const listed = new Map<string, Contents>();

async function contentsOf({ path, blob }: ChosenFile): Promise<Contents> {
  try {
    const file = { name: path, path: pathFor(blob), shownAs: path, size: blob.size };
    if (!listed.has(path)) listed.set(path, sortOut(await listZip(file)));
    return listed.get(path)!;
  } catch (error) {
    throw new InputError(path, `cannot be read as a zipped run: ${causeOf(error)}`);
  }
}

function foundRun(path: string, members: Member[], place: FoundRun['place']): FoundRun {
  return { path, stem: portableName(runName(path)), bytes: sizeOf(members), place };
}

/** WebKitGTK lets a page read the files that were chosen, but not its Workers. `readable` is one that the page could read. */
function refuseBlindWorker(readable: Blob): void {
  try {
    readBlob(readable.slice(0, 1));
  } catch {
    throw new MachineError(
      'This browser does not let the page read files in the background. Use Chrome, Edge or Firefox, or the waters2mzml command.',
    );
  }
}

export async function findRuns(
  files: ChosenFile[],
  readable?: Blob,
): Promise<{ runs: FoundRun[]; problems: string[] }> {
  if (readable) refuseBlindWorker(readable);
  // The chosen files are sorted out as an archive's members are, with their place in the list for a position.
  const members = files.map(({ path, blob }, position): Member => {
    return { ...placeOf(path), size: blob.size, position, copyTo: () => Promise.resolve() };
  });
  const folders = sortOut(members.filter(({ name }) => !suggestsRun(name)));
  const problems = folders.passedOver.map(({ path, reason }) => `${path} is passed over, since ${reason}`);
  const runs = folders.runs.map(({ path, members }) => {
    const shownAs = members[0]!.folder || 'unnamed.raw';
    const own = members.map(({ name, size, position }) => ({ name, size, blob: files[position]!.blob }));
    return foundRun(path || shownAs, members, { name: platform.nameOf(shownAs), shownAs, files: own });
  });
  const isInRun = (path: string): boolean => folders.runs.some((run) => path.startsWith(`${run.path}/`));
  for (const zip of files.filter(({ path }) => suggestsRun(path) && !isInRun(path) && !path.split('/').some(isStray))) {
    try {
      if (/\.raw$/i.test(zip.path)) throw new InputError(zip.path, 'is a file, but a Waters run is a folder');
      if (!/\.zip$/i.test(zip.path)) throw new InputError(zip.path, `is no zip file; ${UNPACK_FIRST}`);
      const contents = await contentsOf(zip);
      for (const { path, reason } of contents.passedOver)
        problems.push(`${zip.path}/${path} is passed over, since ${reason}`);
      if (contents.runs.length === 0) throw new InputError(zip.path, 'holds no Waters run');
      for (const run of contents.runs) {
        const inner = contents.runs.length > 1 ? run.path : '';
        runs.push(foundRun(platform.joinPath(zip.path, inner), run.members, { zip, inner }));
      }
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(error.message);
    }
  }
  return { runs: runs.sort((a, b) => a.path.localeCompare(b.path, 'en', { numeric: true })), problems };
}

async function unpackMember(member: Member, shownAs: string, onBytes: (count: number) => Promise<void>): Promise<Blob> {
  const parts: Blob[] = [];
  const pieces: BlobPart[] = [];
  let size = 0;
  const keepPieces = (): void => {
    parts.push(new Blob(pieces.splice(0)));
    size = 0;
    try {
      // A browser that has run out of room says so only now.
      readBlob(parts.at(-1)!.slice(-1));
    } catch {
      throw new InputError(shownAs, TOO_LARGE);
    }
  };
  try {
    await member.copyTo((bytes) => {
      pieces.push(bytes.slice());
      if ((size += bytes.length) >= PART_BYTES) keepPieces();
      return onBytes(bytes.length);
    });
  } catch (error) {
    throw error instanceof InputError ? error : new InputError(shownAs, `cannot be unpacked: ${causeOf(error)}`);
  }
  keepPieces();
  return new Blob(parts);
}

/** `outerSize` is that of the file that was chosen, so that the limit on expansion does not multiply. */
async function unpackRun(
  zip: ChosenFile,
  run: PackedRun,
  request: { inner: string; withPoints: boolean; outerSize: number },
  running?: Running,
): Promise<RunFolder> {
  const plan = run.isArchive ? undefined : planUnpacking(run, { ...request, shownAs: zip.path });
  const needed = run.members.filter((member) => (plan?.isNeeded(member) ?? true) && !member.problem);
  const total = sizeOf(needed);
  try {
    checkExpansion(total, Math.min(zip.blob.size, request.outerSize));
  } catch (error) {
    throw new InputError(zip.path, `cannot be read as a zipped run: ${causeOf(error)}`);
  }
  let done = 0;
  const blobs = new Map<Member, Blob>();
  const shownAs = (member: Member): string => platform.joinPath(zip.path, pathOf(member));
  for (const member of needed) {
    const blob = await unpackMember(member, shownAs(member), (count) => {
      running?.onProgress((done += count) / total);
      return yieldToEvents(undefined);
    });
    blobs.set(member, blob);
  }
  if (plan) {
    const files = run.members.map((member) => {
      const { name, size, problem } = member;
      return { name, size, problem, blob: blobs.get(member) };
    });
    return { name: plan.name, shownAs: plan.shownAs, files };
  }
  // Repositories pack each run, and then the whole study.
  const member = run.members[0]!;
  const inner = { path: shownAs(member), blob: blobs.get(member)! };
  if (member.problem || !/\.zip$/i.test(member.name))
    throw new InputError(inner.path, member.problem ?? `is no zip file; ${UNPACK_FIRST}`);
  const [only, other] = (await contentsOf(inner)).runs;
  listed.delete(inner.path);
  if (!only) throw new InputError(inner.path, 'holds no Waters run');
  if (other || only.isArchive) throw new InputError(inner.path, `holds more than a run; unpack ${zip.path} first`);
  return unpackRun(inner, only, { ...request, inner: '' }, running);
}

/** The same run as a folder. Without `withPoints`, its DAT and `.cdt` files stay packed. */
export async function unpack(run: FoundRun, withPoints: boolean, running?: Running): Promise<FoundRun> {
  if (!('zip' in run.place)) return run;
  const { zip, inner } = run.place;
  const { runs } = await contentsOf(zip);
  const packed = runs.length === 1 ? runs[0]! : runs.find(({ path }) => path === inner)!;
  return { ...run, place: await unpackRun(zip, packed, { inner, withPoints, outerSize: zip.blob.size }, running) };
}

const known = new Map<string, FoundRun>();

/** For a Worker that waits for its next job. */
export function forgetRuns(): void {
  known.clear();
  listed.clear();
  forgetFiles();
}

/** Returns the path by which the core can now open the run. */
export function offer(run: FoundRun): string {
  known.set(run.path, run);
  return run.path;
}

export async function locateRun(path: string, withPoints: boolean): Promise<RunDirectory> {
  const { name, shownAs, files } = (await unpack(known.get(path)!, withPoints)).place as RunFolder;
  const byName = new Map(files.map((file) => [file.name, file]));
  const describe = (name: string): RunFile => {
    const { size, problem, blob = new Blob() } = byName.get(name)!;
    return { name, size, problem, path: pathFor(blob), shownAs: platform.joinPath(shownAs, name) };
  };
  return {
    name,
    shownAs,
    path,
    files: keyedFiles(name, wantedFiles(shownAs, [...byName.keys()]), describe),
    // A browser lists the files once. Reading one that has changed since fails.
    changes: () => [],
    close: () => undefined,
  };
}
