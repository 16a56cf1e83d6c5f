/** Where a file's XML comes from, and its arrays if they lie beside it. */
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';

/** V8 gives a string of over 128 KiB pages of its own, which makes it several times as slow to make. */
export const PIECE_BYTES = 120 << 10;

export type Elements = Int8Array | Int32Array | BigInt64Array | Float32Array | Float64Array;

export interface Container {
  /** A piece may be overwritten by the next. */
  xml(): AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
  /** Only in mzMLb. */
  datasets?: { length(name: string): number; read(name: string, from: number, count: number): Elements };
  close(): void;
}

function* readPieces(path: string): Generator<Uint8Array> {
  const piece = Buffer.allocUnsafe(PIECE_BYTES);
  const file = openSync(path, 'r');
  try {
    for (let length; (length = readSync(file, piece)) > 0;) yield piece.subarray(0, length);
  } finally {
    closeSync(file);
  }
}

async function* gunzip(path: string): AsyncGenerator<Uint8Array> {
  const packed = createReadStream(path, { highWaterMark: PIECE_BYTES });
  const inflater = createGunzip({ chunkSize: PIECE_BYTES });
  try {
    // An error of either stream ends the iteration.
    yield* pipeline(packed, inflater, () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === 'Z_BUF_ERROR') throw new Error('the gzip data are cut short', { cause: error });
    throw code === 'Z_DATA_ERROR' ? new Error('the gzip data are damaged', { cause: error }) : error;
  }
  if (inflater.bytesWritten < statSync(path).size) throw new Error('other bytes follow the gzip data');
}

export const openPlain = (path: string): Container => ({ xml: () => readPieces(path), close: () => undefined });
export const openGzip = (path: string): Container => ({ xml: () => gunzip(path), close: () => undefined });
