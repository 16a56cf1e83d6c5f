/** Outputs that take their bytes in order and cannot take them back: streams, pipes and open descriptors. */
import { EventEmitter } from 'node:events';
import { createWriteStream, write } from 'node:fs';
import { tmpdir } from 'node:os';
import { isMainThread } from 'node:worker_threads';
import { OutputError, causeOf } from '../../errors.js';
import type { Output, OutputStream } from '../../model/output.js';
import { descriptorNamed } from './real-path.js';
import { Spools } from './spool.js';

export const STANDARD_OUTPUT_NAME = 'standard output';

/** The stream is left open. `abort` ends a write that it never answers. */
export function streamOutput(
  stream: OutputStream,
  abort?: AbortSignal,
  name = stream === process.stdout ? STANDARD_OUTPUT_NAME : 'the output stream',
): Output {
  const unanswered = new Set<(reason: unknown) => void>();
  let size = 0;
  let failure: OutputError | undefined;
  const rejectAll = (reason: unknown): void => unanswered.forEach((reject) => reject(reason));
  const fail = (cause: unknown): void => rejectAll((failure ??= new OutputError(name, causeOf(cause))));
  const onAbort = (): void => rejectAll(abort!.reason);
  // A stream that is destroyed does not answer the write that it was busy with.
  const onClose = (): void => fail('was closed before all was written');
  const emitter = stream instanceof EventEmitter ? stream : undefined;
  stream.on('error', fail);
  emitter?.on('close', onClose);
  abort?.addEventListener('abort', onAbort);
  const spools = new Spools(name, tmpdir());
  return {
    name,
    bytesWritten: () => size,
    isFile: false,
    spool: () => spools.add(),
    write: (bytes) =>
      new Promise((resolve, reject) => {
        abort?.throwIfAborted();
        if (failure) throw failure;
        size += bytes.length;
        unanswered.add(reject);
        // A copy, since a stream may keep what it is given and these bytes are reused.
        stream.write(Buffer.from(bytes), (error) => {
          if (error) return fail(error);
          unanswered.delete(reject);
          resolve();
        });
      }),
    writeAt() {
      throw new OutputError(name, 'cannot seek');
    },
    finish: () => undefined,
    discard() {
      spools.close();
      abort?.removeEventListener('abort', onAbort);
      emitter?.off('close', onClose);
      // A write that has failed, or still may, is followed by an error event, which would be thrown without a listener.
      if (unanswered.size === 0) stream.off('error', fail);
    },
  };
}

/** A descriptor that we inherit may be set not to wait for its reader, and Node's file streams then give up. */
function descriptorStream(descriptor: number): OutputStream {
  const writeOn = (bytes: Uint8Array, done: (error?: Error) => void): void =>
    write(descriptor, bytes, (error, count) => {
      if (error?.code === 'EAGAIN') setTimeout(writeOn, 1, bytes, done);
      else if (error || count === bytes.length) done(error ?? undefined);
      else writeOn(bytes.subarray(count), done);
    });
  return { write: writeOn, on: () => undefined, off: () => undefined };
}

/** For a named pipe, or the name of a descriptor. What a file behind it already holds stays. */
export function namedStreamOutput(path: string, abort?: AbortSignal): Output {
  const descriptor = descriptorNamed(path);
  if (descriptor?.isOurs) {
    // A worker's `process.stdout` is not the descriptor.
    if (descriptor.number === 1 && isMainThread) return streamOutput(process.stdout, abort);
    return streamOutput(descriptorStream(descriptor.number), abort, path);
  }
  const stream = createWriteStream(path, { flags: 'a' }).on('error', () => undefined);
  const output = streamOutput(stream, abort, path);
  return {
    ...output,
    discard() {
      void output.discard();
      stream.destroy();
    },
  };
}
