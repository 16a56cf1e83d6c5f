/** Lists an archive on disk, and remembers the list while the file is unchanged. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { InputError, causeOf, reading, rethrowIfOfMachine } from '../../errors.js';
import { type Contents, sortOut } from '../../input/archive/contents.js';
import type { ArchiveKind } from './file-kind.js';

const MAX_MEMBERS_KEPT = 20_000;

export interface Archive extends Contents {
  kind: ArchiveKind;
  size: number;
}

export function unreadable(shownAs: string, kind: ArchiveKind, error: unknown): InputError {
  return new InputError(
    shownAs,
    `cannot be read as a ${kind === 'zip' ? 'zipped run' : 'tar file'}: ${causeOf(error)}`,
  );
}

/** An archive's list is needed again for each of its runs, and listing a gzipped tar file means inflating all of it. */
const kept = new Map<string, Archive>();

function keep(key: string, contents: Archive): void {
  let count = [...kept.values()].reduce((sum, { members }) => sum + members.length, contents.members.length);
  for (const [oldest, { members }] of kept) {
    if (count <= MAX_MEMBERS_KEPT) break;
    kept.delete(oldest);
    count -= members.length;
  }
  kept.set(key, contents);
}

export async function readContents(
  path: string,
  kind: ArchiveKind,
  shownAs: string,
  abort?: AbortSignal,
): Promise<Archive> {
  const list =
    kind === 'zip' ? (await import('../../input/archive/zip.js')).listZip : (await import('./tar.js')).listTar;
  try {
    const { size } = statSync(path);
    const listed = await list({ name: shownAs, path: resolve(path), shownAs, size }, abort);
    return { kind, size, ...sortOut(listed) };
  } catch (error) {
    abort?.throwIfAborted();
    rethrowIfOfMachine(error);
    throw unreadable(shownAs, kind, error);
  }
}

/** As `readContents`, from memory while the file is unchanged. */
export async function contentsOf(path: string, kind: ArchiveKind, abort?: AbortSignal): Promise<Archive> {
  const { size, ino, mtimeMs, ctimeMs } = reading(path, () => statSync(path));
  const key = [resolve(path), size, ino, mtimeMs, ctimeMs].join();
  const known = kept.get(key);
  if (known) return known;
  const contents = await readContents(path, kind, path, abort);
  keep(key, contents);
  return contents;
}
