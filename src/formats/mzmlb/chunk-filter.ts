/** HDF5's shuffle and deflate filters for one chunk. */
import { platform } from '../../platform.js';
import { deflateShuffled, deflateText, shuffle } from '../../codecs/deflate.js';

/** The result is valid until the next call. Without a `level`, the built-in encoder is used. */
export function filterChunk(chunk: Uint8Array, width: 1 | 4 | 8, level: number | undefined): Uint8Array {
  if (level !== undefined) return platform.zlib.deflate(width === 1 ? chunk : shuffle(chunk, width), level);
  return width === 1 ? deflateText(chunk) : deflateShuffled(chunk, width);
}
