/** Where the bytes go. A file is written under another name and renamed into place when it is whole. */
import { randomBytes } from 'node:crypto';
import { closeSync, fchmodSync, openSync, renameSync, statSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { OptionError, OutputError, causeOf, writing } from '../errors.js';
import type { OutputStream } from '../model/output-stream.js';
import type { Sink } from '../model/sink.js';
import { removeTemporary, trackTemporary } from '../temporary.js';
import { realPath } from './output-guard.js';

export interface Output extends Sink {
  /** For messages. */
  name: string;
  bytesWritten(): number;
  /** Where a temporary file may go. */
  directory: string;
  commit(): void;
  /** Does nothing after `commit`. */
  discard(): void;
}

export function temporaryPath(directory: string): string {
  return join(directory, `.waters2mzml-${randomBytes(6).toString('hex')}.tmp`);
}

export function writeAll(descriptor: number, bytes: Uint8Array, position: number | null): void {
  for (let done = 0; done < bytes.length;) {
    done += writeSync(descriptor, bytes, done, bytes.length - done, position === null ? null : position + done);
  }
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
  const descriptor = writing(path, () => openSync(temporary ?? target, special ? 'w' : 'wx'));
  if (temporary) trackTemporary(temporary);
  let open = true;
  let size = 0;
  const put = (bytes: Uint8Array, position: number | null): void => {
    writing(path, () => writeAll(descriptor, bytes, position));
    size = Math.max(size, (position ?? size) + bytes.length);
  };
  return {
    name: path,
    bytesWritten: () => size,
    directory: special ? tmpdir() : dirname(target),
    write: (bytes) => Promise.resolve(put(bytes, null)),
    writeAt: put,
    commit: () =>
      writing(path, () => {
        if (temporary && existing) fchmodSync(descriptor, existing.mode);
        open = false;
        // A network file system may report a full disk only here.
        closeSync(descriptor);
        if (temporary) renameSync(temporary, target);
      }),
    discard() {
      if (temporary) removeTemporary(temporary);
      if (open) closeSync(descriptor);
      open = false;
    },
  };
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
    commit: ignore,
    discard: () => void (failed || stream.off('error', ignore)),
  };
}
