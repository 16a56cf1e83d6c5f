/**
 * zlib streams from the kernel's encoder, which is made for our data; docs/performance.md has the measurement.
 * Each result is valid until the kernel is next used.
 */
import { copyBytes } from '../bytes.js';
import { kernelFor } from '../kernel/kernel.js';

const BLOCK_BYTES = 1 << 17;

/** Room for the stream of `length` bytes, and for trying one block that is then stored as it is, since it has grown. */
const boundOf = (length: number): number => length + Math.ceil(length / 4) + Math.min(length, BLOCK_BYTES) + 1024;

/** Compresses values as floats of `width` bytes, or integers as they are, and gives the stream as base64 text. */
export function deflateToBase64(values: Float32Array | Float64Array | Int32Array, width: 4 | 8): Uint8Array {
  const length = width * values.length;
  const bound = boundOf(length);
  const kernel = kernelFor(length + 3 * bound);
  const input = values instanceof Int32Array ? kernel.put(values) : kernel.putFloats(values, width);
  const stream = kernel.reserve(bound);
  const { call } = kernel;
  const packed = width === 8 ? call.deflateDoubles(input, length, stream) : call.deflateFloats(input, length, stream);
  const text = kernel.reserve(2 * packed);
  return kernel.view(text, call.base64(stream, packed, text));
}

export function toBase64(bytes: Uint8Array): Uint8Array {
  const kernel = kernelFor(3 * bytes.length);
  const text = kernel.reserve(2 * bytes.length);
  return kernel.view(text, kernel.call.base64(kernel.put(bytes), bytes.length, text));
}

function deflateWith(encoder: 'deflateText' | 'deflateTextPiece' | 'deflateBytes', bytes: Uint8Array): Uint8Array {
  const kernel = kernelFor(bytes.length + boundOf(bytes.length));
  const source = kernel.put(bytes);
  const target = kernel.reserve(boundOf(bytes.length));
  return kernel.view(target, kernel.call[encoder](source, bytes.length, target));
}

export const deflateText = (text: Uint8Array): Uint8Array => deflateWith('deflateText', text);
/** With no header, so that pieces can be joined into a gzip file. */
export const deflateTextPiece = (text: Uint8Array): Uint8Array => deflateWith('deflateTextPiece', text);
/** For the bytes of numpress. The result is the caller's own. */
export const deflateBytes = (bytes: Uint8Array): Uint8Array => deflateWith('deflateBytes', bytes).slice();

/** HDF5's shuffle filter: all first bytes, then all second bytes, and so on. The element count must divide by 16. */
export function shuffle(bytes: Uint8Array, width: 4 | 8): Uint8Array {
  const kernel = kernelFor(2 * bytes.length);
  const planes = kernel.reserve(bytes.length);
  kernel.call.shuffle(kernel.put(bytes), bytes.length, width, planes);
  return kernel.view(planes, bytes.length);
}

/** Shuffles, and compresses each byte plane with codes of its own. */
export function deflateShuffled(bytes: Uint8Array, width: 4 | 8): Uint8Array {
  const kernel = kernelFor(bytes.length + boundOf(bytes.length));
  const planes = kernel.reserve(bytes.length);
  const target = kernel.reserve(boundOf(bytes.length));
  copyBytes(bytes, kernel.bytes, target);
  kernel.call.shuffle(target, bytes.length, width, planes);
  return kernel.view(target, kernel.call.deflatePlanes(planes, bytes.length, width, target));
}
