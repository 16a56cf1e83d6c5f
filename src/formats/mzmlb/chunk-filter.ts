/** HDF5's shuffle and deflate filters for one chunk. */
import { deflateSync } from 'node:zlib';
import { deflatePlanes } from '../../codecs/deflate/deflate.js';
import { shuffle } from '../../codecs/hdf5/shuffle.js';
import { CHUNK_BYTES } from '../format.js';

/** For XML and ids, which repeat so much that a fast level does. */
const TEXT_LEVEL = 2;

let shuffled: Uint8Array | undefined;

/** The result is valid until the next call. Without a `level`, numbers go to the built-in encoder. */
export function filterChunk(chunk: Uint8Array, width: 1 | 4 | 8, level: number | undefined): Uint8Array {
  if (width === 1) return deflateSync(chunk, { level: level ?? TEXT_LEVEL });
  shuffled ??= new Uint8Array(CHUNK_BYTES);
  shuffle(chunk, width, shuffled);
  return level === undefined ? deflatePlanes(shuffled, width) : deflateSync(shuffled, { level });
}
