/**
 * Parts of a gzipped file, which can only be read forward. Going on from the last read unpacks a whole study in one pass.
 * Reads in another order would each start again, so once that has cost a few passes the file is inflated to disk.
 */
import { closeSync, openSync, readSync, statfsSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { checkExpansion } from '../../input/archive/member.js';
import { STREAMED_BYTES, piecesOf } from '../../input/files.js';
import type { RunFile } from '../../model/run-directory.js';
import { temporaryPath } from '../temporary.js';

/** Listing the archive passes over it once, and `verify` does again when it looks for each file's run. */
const PASSES_BEFORE_COPY = 3;
/** The rest of the free space is for the runs that are unpacked, and for the outputs. */
const SHARE_OF_FREE_SPACE = 0.5;
/** An idle copy is kept for this many times as long as it took to make, which bounds the cost of making it again. */
const KEPT_FOR = 20;
const MIN_KEPT_MS = 10_000;

/** Gives fewer bytes if the data end sooner. */
export type ReadRange = (
  offset: number,
  length: number,
  abort?: AbortSignal,
) => AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

interface Cursor {
  file: RunFile;
  pieces: AsyncIterator<Buffer, undefined>;
  /** Bytes that are inflated and not yet used, and their position in the inflated data. */
  rest: Buffer;
  position: number;
}

/** Where the last read stopped. Only one is kept, since each holds buffers. */
let idleCursor: Cursor | undefined;

function takeCursor(file: RunFile, offset: number): Cursor {
  const cursor = idleCursor;
  idleCursor = undefined;
  if (cursor?.file === file && cursor.position <= offset) return cursor;
  void cursor?.pieces.return?.();
  const packed = Readable.from(piecesOf(file, 0, file.size), { objectMode: false });
  // Errors arrive through the iterator.
  const inflated = pipeline(packed, createGunzip({ chunkSize: STREAMED_BYTES }), () => undefined);
  return { file, pieces: inflated[Symbol.asyncIterator](), rest: Buffer.alloc(0), position: 0 };
}

/** A temporary file that has lost its name, so that it is gone however the process ends. */
function openNameless(): number {
  const path = temporaryPath(tmpdir());
  const descriptor = openSync(path, 'wx+', 0o600);
  unlinkSync(path);
  return descriptor;
}

class GzippedFile {
  /** The inflated size, which is known once the file has been read to its end. */
  private size = Infinity;
  /** The bytes that were inflated only to get past them. */
  private skipped = 0;
  private copy?: { descriptor: number; expiry: NodeJS.Timeout };

  constructor(private readonly file: RunFile) {}

  async *read(offset: number, length: number, abort?: AbortSignal): AsyncGenerator<Buffer> {
    if (this.skipped > PASSES_BEFORE_COPY * this.size && !this.copy) await this.tryToCopy(abort);
    const end = Math.min(offset + length, this.size);
    let at = offset;
    while (this.copy && at < end) {
      this.copy.expiry.refresh();
      const piece = Buffer.allocUnsafe(Math.min(STREAMED_BYTES, end - at));
      const got = readSync(this.copy.descriptor, piece, 0, piece.length, at);
      if (got === 0) return;
      at += got;
      yield piece.subarray(0, got);
    }
    if (at < end) yield* this.inflate(at, end, abort);
  }

  private async *inflate(offset: number, end: number, abort?: AbortSignal): AsyncGenerator<Buffer> {
    const cursor = takeCursor(this.file, offset);
    this.skipped += offset - cursor.position;
    while (cursor.position < end) {
      if (cursor.rest.length === 0) {
        abort?.throwIfAborted();
        checkExpansion(cursor.position, this.file.size);
        const { value } = await cursor.pieces.next();
        if (!value) return void (this.size = cursor.position);
        cursor.rest = value;
      }
      const used = cursor.rest.subarray(0, end - cursor.position);
      const wanted = used.subarray(Math.max(0, offset - cursor.position));
      cursor.rest = cursor.rest.subarray(used.length);
      cursor.position += used.length;
      if (wanted.length > 0) yield wanted;
    }
    idleCursor = cursor;
  }

  /** The copy only saves time. Without it, reading goes on as before, and meets any fault of the archive itself. */
  private async tryToCopy(abort?: AbortSignal): Promise<void> {
    this.skipped = 0;
    const started = performance.now();
    let opened: number | undefined;
    try {
      const { bavail, bsize } = statfsSync(tmpdir());
      if (this.size > SHARE_OF_FREE_SPACE * bavail * bsize) return;
      const descriptor = (opened = openNameless());
      for await (const piece of this.inflate(0, this.size, abort)) writeFileSync(descriptor, piece);
      const drop = (): void => {
        this.copy = undefined;
        closeSync(descriptor);
      };
      const keptMs = Math.max(MIN_KEPT_MS, KEPT_FOR * (performance.now() - started));
      this.copy = { descriptor, expiry: setTimeout(drop, keptMs).unref() };
    } catch {
      if (opened !== undefined) closeSync(opened);
      abort?.throwIfAborted();
    }
  }
}

export function gunzipped(file: RunFile): ReadRange {
  const gzipped = new GzippedFile(file);
  return (offset, length, abort) => gzipped.read(offset, length, abort);
}
