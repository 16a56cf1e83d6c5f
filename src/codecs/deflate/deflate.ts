/**
 * A zlib encoder for arrays of floats. It is faster than zlib's fastest level and its output smaller;
 * docs/performance.md has the measurement.
 */
import { adler32 } from './adler32.js';
import { BlockWriter, type Distance } from './block-writer.js';
import { BLOCK_BYTES, tokenCounts, tokenizeBytes, tokenizeDoubles, tokenizeFloats } from './tokens.js';

const ZLIB_HEADER = 0x0178;
const TOKENIZERS = { 1: tokenizeBytes, 8: tokenizeDoubles, varies: tokenizeFloats };

let writer = new BlockWriter(Buffer.allocUnsafeSlow(1 << 16));

function deflateSections(bytes: Uint8Array, distance: Distance, sectionBytes: number): Buffer {
  const bound = Math.ceil(bytes.length * 1.25) + 1024;
  if (writer.output.length < bound) writer = new BlockWriter(Buffer.allocUnsafeSlow(2 * bound));
  const data = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  writer.at = 0;
  writer.put(ZLIB_HEADER, 16);
  let from = 0;
  do {
    const to = Math.min(from + BLOCK_BYTES, from - (from % sectionBytes) + sectionBytes, bytes.length);
    const last = to === bytes.length;
    tokenCounts.fill(0);
    const count = TOKENIZERS[distance](data, from, to);
    if (!writer.tryWriteTokens(count, to - from, distance, last)) writer.writeStored(bytes.subarray(from, to), last);
    from = to;
  } while (from < bytes.length);
  writer.alignToByte();
  const checksum = adler32(data);
  for (let shift = 24; shift >= 0; shift -= 8) writer.put((checksum >>> shift) & 0xff, 8);
  return Buffer.from(writer.output.buffer, 0, writer.at);
}

/** Compresses elements of `width` bytes. The result is valid until the next call. */
export function deflateArray(bytes: Uint8Array, width: 4 | 8): Buffer {
  return deflateSections(bytes, width === 8 ? 8 : 'varies', BLOCK_BYTES);
}

/** Compresses `planes` equal byte planes, each with codes of its own. The result is valid until the next call. */
export function deflatePlanes(bytes: Uint8Array, planes: number): Buffer {
  return deflateSections(bytes, 1, Math.max(1, Math.ceil(bytes.length / planes)));
}
