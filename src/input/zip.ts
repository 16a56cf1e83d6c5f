/** Unpacks a zipped run to a temporary directory, since scans are read out of order. */
import { createWriteStream, mkdtempSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { crc32 } from 'node:zlib';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { InputError, OutputError, causeOf, writing } from '../errors.js';
import { removeTemporary, trackTemporary } from '../temporary.js';
import { grouped } from '../text.js';
import type { RunDirectory, RunFile } from './files.js';
import { LIMITS } from './limits.js';
import { areRunFiles, keyedFiles, mayBeRunFile, wantedFiles } from './run-files.js';
import { isStray, runName, suggestsRun } from './run-names.js';

interface Member {
  entry: Entry;
  folder: string;
  name: string;
}

/** yauzl refuses absolute paths and `..`, and only names that a run can have are ever written. */
async function listZip(zip: ZipFile): Promise<{ members: Member[]; holdsArchives: boolean }> {
  if (zip.entryCount > LIMITS.zipEntries) throw new Error(`it has over ${grouped(LIMITS.zipEntries)} entries`);
  const members: Member[] = [];
  let holdsArchives = false;
  for await (const entry of zip.eachEntry()) {
    const parts = entry.fileName.split('/').filter((part) => part !== '.');
    const name = parts.pop() ?? '';
    if ([...parts, name].some(isStray)) continue;
    if (mayBeRunFile(name)) members.push({ entry, folder: parts.join('/'), name });
    else holdsArchives ||= name !== '' && suggestsRun(name);
  }
  return { members, holdsArchives };
}

function runFolders(members: Member[]): string[] {
  const names = new Map<string, string[]>();
  for (const { folder, name } of members) (names.get(folder) ?? names.set(folder, []).get(folder)!).push(name);
  return [...names].filter(([, inside]) => areRunFiles(inside)).map(([folder]) => folder);
}

const unreadable = (path: string, error: unknown): InputError =>
  new InputError(path, `cannot be read as a zipped run: ${causeOf(error)}`);

/** What a zip file holds, from its table of contents alone. */
export async function surveyZip(path: string): Promise<'runs' | 'archives' | 'other'> {
  let zip: ZipFile | undefined;
  try {
    zip = await yauzl.openPromise(path, { autoClose: false });
    const { members, holdsArchives } = await listZip(zip);
    return runFolders(members).length > 0 ? 'runs' : holdsArchives ? 'archives' : 'other';
  } catch (error) {
    throw unreadable(path, error);
  } finally {
    zip?.close();
  }
}

async function listRun(zip: ZipFile): Promise<Member[]> {
  const { members } = await listZip(zip);
  const folders = runFolders(members);
  if (folders.length === 0) throw new Error('it holds no Waters run');
  if (folders.length > 1) throw new Error(`it holds ${folders.length} runs; unzip it and convert the folder`);
  return members.filter(({ folder }) => folder === folders[0]);
}

function checkSize(members: Member[], zipSize: number): void {
  const total = members.reduce((sum, { entry }) => sum + entry.uncompressedSize, 0);
  if (total > LIMITS.zipBytes || total > Math.max(LIMITS.zipFreeBytes, LIMITS.zipExpansion * zipSize)) {
    throw new Error(`it would expand to ${grouped(total)} bytes, far more than a real run does`);
  }
  const { bavail, bsize } = writing(tmpdir(), () => statfsSync(tmpdir()));
  if (total > bavail * bsize) {
    throw new OutputError(tmpdir(), `has no room to unzip ${grouped(total)} bytes; set TMPDIR to a larger disk`);
  }
}

async function extract(zip: ZipFile, entry: Entry, file: RunFile, abort?: AbortSignal): Promise<void> {
  let checksum = 0;
  try {
    await pipeline(
      await zip.openReadStreamPromise(entry),
      async function* (pieces: AsyncIterable<Buffer>) {
        for await (const piece of pieces) {
          checksum = crc32(piece, checksum);
          yield piece;
        }
      },
      createWriteStream(file.path, { flags: 'wx' }),
      { signal: abort },
    );
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall?.startsWith('write')) throw new OutputError(tmpdir(), causeOf(error));
    throw new InputError(file.shownAs, `cannot be unzipped: ${causeOf(error)}`);
  }
  if (checksum !== entry.crc32) throw new InputError(file.shownAs, 'is damaged in the zip file: its checksum is wrong');
}

export async function unpackRun(
  path: string,
  size: number,
  withPoints: boolean,
  abort?: AbortSignal,
): Promise<RunDirectory> {
  let zip: ZipFile | undefined;
  let target: string | undefined;
  try {
    zip = await yauzl.openPromise(path, { autoClose: false });
    const members = await listRun(zip);
    const { folder } = members[0]!;
    const wanted = wantedFiles(
      join(path, folder),
      members.map(({ name }) => name),
    );
    const own = wanted.own.filter(({ key }) => withPoints || !/^_func\d+\.(dat|cdt)$/.test(key));
    const names = new Set([...own.map(({ name }) => name), ...wanted.xml]);
    const fetched = members.filter(({ name }) => names.has(name));
    checkSize(fetched, size);
    target = writing(tmpdir(), () => mkdtempSync(join(tmpdir(), 'waters2mzml-')));
    trackTemporary(target);
    const described = new Map<string, RunFile>();
    for (const [at, { entry, name }] of members.entries()) {
      const shownAs = join(path, entry.fileName);
      described.set(name, { name, path: join(target, String(at)), shownAs, size: entry.uncompressedSize });
    }
    for (const { entry, name } of fetched) await extract(zip, entry, described.get(name)!, abort);
    const name = `${runName(/\.raw$/i.test(folder) ? folder : path)}.raw`;
    const files = keyedFiles(name, wanted, (each) => described.get(each)!);
    return { name, shownAs: join(path, folder), files, path: target, temporary: true };
  } catch (error) {
    if (target) removeTemporary(target);
    abort?.throwIfAborted();
    if (error instanceof InputError || error instanceof OutputError) throw error;
    throw unreadable(path, error);
  } finally {
    zip?.close();
  }
}
