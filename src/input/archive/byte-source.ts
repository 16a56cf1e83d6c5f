/** Parts of a file, which may be gzipped. No file is left open between reads. */
import { Readable, pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { type RunFile, readPart } from '../files.js';
import { checkExpansion } from './member.js';

export const PIECE_BYTES = 1 << 18;

/** Gives fewer bytes if the data end sooner. */
export type ByteSource = (offset: number, length: number) => AsyncIterable<Buffer> | Iterable<Buffer>;

export function* piecesOf(file: RunFile, offset: number, length: number): Generator<Buffer> {
  const end = Math.min(offset + length, file.size);
  for (let at = offset; at < end; at += PIECE_BYTES) yield readPart(file, at, Math.min(PIECE_BYTES, end - at));
}

interface Cursor {
  file: RunFile;
  pieces: AsyncIterator<Buffer, undefined>;
  /** Inflated and not yet used, and where that starts. */
  rest: Buffer;
  position: number;
}

/** Gzip can only be read forward. Going on from the last read lets a whole study be unpacked in one pass. */
let resting: Cursor | undefined;

function takeCursor(file: RunFile, offset: number): Cursor {
  const cursor = resting;
  resting = undefined;
  if (cursor?.file === file && cursor.position <= offset) return cursor;
  void cursor?.pieces.return?.();
  const packed = Readable.from(piecesOf(file, 0, file.size), { objectMode: false });
  // Errors arrive through the iterator.
  const inflated = pipeline(packed, createGunzip({ chunkSize: PIECE_BYTES }), () => undefined);
  return { file, pieces: inflated[Symbol.asyncIterator](), rest: Buffer.alloc(0), position: 0 };
}

export async function* gunzippedPiecesOf(
  file: RunFile,
  offset: number,
  length: number,
  abort?: AbortSignal,
): AsyncGenerator<Buffer> {
  const cursor = takeCursor(file, offset);
  const end = offset + length;
  while (cursor.position < end) {
    if (cursor.rest.length === 0) {
      abort?.throwIfAborted();
      checkExpansion(cursor.position, file.size);
      const { value } = await cursor.pieces.next();
      if (!value) return;
      cursor.rest = value;
    }
    const used = cursor.rest.subarray(0, end - cursor.position);
    const wanted = used.subarray(Math.max(0, offset - cursor.position));
    cursor.rest = cursor.rest.subarray(used.length);
    cursor.position += used.length;
    if (wanted.length > 0) yield wanted;
  }
  resting = cursor;
}
