import type { WriteBytes } from '../model/output.js';

/** Small enough to be still in the processor's cache when it has been hashed. */
export const PIECE_BYTES = 1 << 18;

/** Gives each piece of the bytes to `hash`, and then to `write`. */
export async function hashAndWrite(
  bytes: Uint8Array,
  hash: (piece: Uint8Array) => void,
  write: WriteBytes,
): Promise<void> {
  for (let from = 0; from < bytes.length; from += PIECE_BYTES) {
    const piece = bytes.subarray(from, from + PIECE_BYTES);
    hash(piece);
    await write(piece);
  }
}
