/** Output to a path. A file is written under another name and renamed into place when it is whole. */
import { close, closeSync, fchmodSync, fdatasync, fsyncSync, open, openSync, readSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { OptionError, OutputError, writing } from '../../errors.js';
import type { Output } from '../../model/output.js';
import { plainPath } from '../paths.js';
import { removeTemporary, temporaryPath, trackTemporary } from '../temporary.js';
import { type Move, moveIntoPlace } from './move-into-place.js';
import { descriptorNamed, realPath } from './real-path.js';
import { Spools, writeAll } from './spool.js';
import { namedStreamOutput } from './stream-output.js';

const SYNC_BYTES = 8 << 20;

/**
 * Syncs in the background while the file grows, so that the final sync is short. Call the result with the file's size after
 * each write. It is for Linux only, which reports a failed write to every open descriptor: elsewhere a background sync could
 * take the error that the final sync must see.
 */
export function earlySync(path: string): ((size: number) => void) | undefined {
  if (process.platform !== 'linux') return undefined;
  let synced = 0;
  let busy = false;
  const done = (): void => void (busy = false);
  return (size) => {
    if (busy || size - synced < SYNC_BYTES) return;
    busy = true;
    synced = size;
    open(path, 'r', (error, descriptor) => (error ? done() : fdatasync(descriptor, () => close(descriptor, done))));
  };
}

const moves = new WeakMap<Output, Move>();

/** Some file systems cannot sync. Any other failure means that the bytes are not on the disk. */
function sync(descriptor: number): void {
  try {
    fsyncSync(descriptor);
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP', 'ENOSYS', 'EPERM'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  }
}

function keepMode(descriptor: number, mode: number): void {
  try {
    fchmodSync(descriptor, mode);
  } catch {
    // Network shares often have no modes to set, and the file is no worse for it.
  }
}

/** All appear, or none does and the earlier files stay. The first is the one that users open, and appears last. */
export function commitTogether(outputs: readonly Output[]): void {
  for (const output of outputs) void output.finish();
  moveIntoPlace(outputs.flatMap((output) => moves.get(output) ?? []));
}

/** `abort` is for a path that turns out to be a stream, whose reader may stall. */
export function fileOutput(path: string, needsSeeking: boolean, abort?: AbortSignal): Output {
  const existing = writing(path, () => statSync(plainPath(path), { throwIfNoEntry: false }));
  if (existing?.isDirectory()) throw new OutputError(path, 'is a directory');
  const isStream = existing?.isFIFO() || descriptorNamed(path) !== undefined;
  if (isStream && !existing) throw new OutputError(path, 'is not an open descriptor');
  if (isStream && !needsSeeking) return namedStreamOutput(path, abort);
  if (isStream && !existing?.isCharacterDevice())
    throw new OptionError(
      `this format cannot go to the ${existing?.isFIFO() ? 'pipe' : 'stream'} ${path}, since it needs a file`,
    );
  // Renaming over /dev/null would replace it.
  const special = existing !== undefined && !existing.isFile();
  const target = special ? plainPath(path) : realPath(path);
  const temporary = special ? undefined : temporaryPath(dirname(target));
  const descriptor = writing(path, () => openSync(temporary ?? target, special ? 'w' : 'wx+'));
  if (temporary) trackTemporary(temporary);
  let open = true;
  let size = 0;
  const syncSoon = temporary ? earlySync(temporary) : undefined;
  const put = (bytes: Uint8Array, position: number | null): void => {
    writing(path, () => writeAll(descriptor, bytes, position));
    size = Math.max(size, (position ?? size) + bytes.length);
    syncSoon?.(size);
  };
  const get = (bytes: Uint8Array, position: number): void =>
    writing(path, () => {
      for (let done = 0, got; done < bytes.length; done += got) {
        got = readSync(descriptor, bytes, done, bytes.length - done, position + done);
        if (got === 0) throw new Error('was cut short while it was being written');
      }
    });
  const spools = new Spools(path, special ? tmpdir() : dirname(target));
  const output: Output = {
    name: path,
    bytesWritten: () => size,
    isFile: !special,
    spool: () => spools.add(),
    write: (bytes) => Promise.resolve(put(bytes, null)),
    writeAt: put,
    readAt: temporary ? get : undefined,
    finish: () =>
      writing(path, () => {
        if (!open) return;
        spools.close();
        if (temporary && existing) keepMode(descriptor, existing.mode);
        if (temporary) sync(descriptor);
        open = false;
        // A network file system may report a full disk only here.
        closeSync(descriptor);
      }),
    discard() {
      spools.close();
      // Closed first, since Windows and network shares keep a file that is open.
      try {
        if (open) closeSync(descriptor);
      } catch {
        // The error that led here is the one to report.
      }
      open = false;
      if (temporary) removeTemporary(temporary);
    },
  };
  if (temporary) moves.set(output, { name: path, from: temporary, to: target });
  return output;
}
