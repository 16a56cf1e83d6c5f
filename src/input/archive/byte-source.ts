/** Parts of a file. No file is left open between reads. */
import { type RunFile, readPart } from '../files.js';

export const PIECE_BYTES = 1 << 18;

/** Gives fewer bytes if the data end sooner. */
export type ByteSource = (
  offset: number,
  length: number,
  abort?: AbortSignal,
) => AsyncIterable<Buffer> | Iterable<Buffer>;

export function* piecesOf(file: RunFile, offset: number, length: number): Generator<Buffer> {
  const end = Math.min(offset + length, file.size);
  for (let at = offset; at < end; at += PIECE_BYTES) yield readPart(file, at, Math.min(PIECE_BYTES, end - at));
}
