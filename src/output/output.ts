/** Where the bytes go. A file is written under another name and renamed into place when it is whole. */
import { closeSync, fchmodSync, fsyncSync, openSync, readSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { OptionError, OutputError, causeOf, writing } from '../errors.js';
import type { OutputStream } from '../model/output-stream.js';
import type { Sink } from '../model/sink.js';
import { removeTemporary, temporaryPath, trackTemporary } from '../temporary.js';
import { earlySync } from './early-sync.js';
import { type Move, moveIntoPlace } from './move-into-place.js';
import { realPath } from './output-guard.js';

export interface Output extends Sink {
  /** For messages. */
  name: string;
  bytesWritten(): number;
  /** Where a temporary file may go. */
  directory: string;
  /** Closes a file that is whole, without making it appear. `commit` does this too. */
  finish(): void;
  /** What makes it appear; a stream or a device has none. */
  move?: Move;
  commit(): void;
  /** Does nothing after `commit`. */
  discard(): void;
}

export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position === null ? null : position + done);
  }
}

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
  for (const output of outputs) output.finish();
  moveIntoPlace(outputs.flatMap(({ move }) => move ?? []));
}

export function fileOutput(path: string, needsSeeking: boolean): Output {
  const existing = writing(path, () => statSync(path, { throwIfNoEntry: false }));
  if (existing?.isDirectory()) throw new OutputError(path, 'is a directory');
  // Renaming over a pipe or /dev/null would replace it.
  const special = existing !== undefined && !existing.isFile();
  if (existing?.isFIFO() && needsSeeking)
    throw new OptionError(`this format cannot go to the pipe ${path}, since it needs a file`);
  const target = special ? path : realPath(path);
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
  const output: Output = {
    name: path,
    bytesWritten: () => size,
    directory: special ? tmpdir() : dirname(target),
    write: (bytes) => Promise.resolve(put(bytes, null)),
    writeAt: put,
    readAt: temporary ? get : undefined,
    finish: () =>
      writing(path, () => {
        if (!open) return;
        if (temporary && existing) keepMode(descriptor, existing.mode);
        if (temporary) sync(descriptor);
        open = false;
        // A network file system may report a full disk only here.
        closeSync(descriptor);
      }),
    move: temporary ? { name: path, from: temporary, to: target } : undefined,
    commit: () => commitTogether([output]),
    discard() {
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
  return output;
}

export function streamOutput(stream: OutputStream): Output {
  const name = stream === process.stdout ? 'standard output' : 'the output stream';
  let size = 0;
  let failed = false;
  // The write's callback reports the error. Without a listener the stream would also throw it, a moment later.
  const ignore = (): void => undefined;
  stream.on('error', ignore);
  return {
    name,
    bytesWritten: () => size,
    directory: tmpdir(),
    write: (bytes) =>
      new Promise((resolve, reject) => {
        size += bytes.length;
        // A copy, since a stream may keep what it is given and these bytes are reused.
        stream.write(Buffer.from(bytes), (error) => {
          failed ||= Boolean(error);
          if (error) reject(new OutputError(name, causeOf(error)));
          else resolve();
        });
      }),
    writeAt() {
      throw new OutputError(name, 'cannot seek');
    },
    finish: ignore,
    commit: ignore,
    discard: () => void (failed || stream.off('error', ignore)),
  };
}
