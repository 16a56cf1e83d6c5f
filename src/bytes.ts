/** Bytes are `Uint8Array`s. These do for them what Node's `Buffer` would. */
import { platform } from './platform.js';

/** Below this, calling into the platform costs more than copying slowly. */
const NATIVE_COPY_BYTES = 512;
const encoder = new TextEncoder();
const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export const utf8 = (text: string): Uint8Array => encoder.encode(text);
export const fromUtf8 = (bytes: Uint8Array): string => decoder.decode(bytes);
export const hex = (bytes: Uint8Array): string =>
  Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');

/** One character for each byte. */
export function fromLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; at += 4096) text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

export function concatBytes(parts: Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

export function copyBytes(source: Uint8Array, target: Uint8Array, at = 0): void {
  if (source.length < NATIVE_COPY_BYTES || !platform.threads) target.set(source, at);
  else platform.threads.copyBytes(source, target, at);
}

/** Memory that worker threads see without a copy of their own, on a platform that has such threads. */
export function sharedBuffer(bytes: number): ArrayBufferLike {
  // eslint-disable-next-line no-restricted-globals
  return platform.threads ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);
}

export function sharedArray<T>(
  type: { BYTES_PER_ELEMENT: number; new (buffer: ArrayBufferLike): T },
  length: number,
): T {
  return new type(sharedBuffer(length * type.BYTES_PER_ELEMENT));
}

/** Little-endian, as all numbers in a run are. Reading past the end is a fault of the file that the bytes are from. */
export function uint16At(bytes: Uint8Array, at: number): number {
  if (!(at >= 0 && at + 2 <= bytes.length)) throw new Error('ends sooner than it should');
  return bytes[at]! | (bytes[at + 1]! << 8);
}

export const int16At = (bytes: Uint8Array, at: number): number => (uint16At(bytes, at) << 16) >> 16;
export const int32At = (bytes: Uint8Array, at: number): number => uint16At(bytes, at) | (uint16At(bytes, at + 2) << 16);
export const uint32At = (bytes: Uint8Array, at: number): number => int32At(bytes, at) >>> 0;

const bits = new Int32Array(1);
const float = new Float32Array(bits.buffer);

export function float32At(bytes: Uint8Array, at: number): number {
  bits[0] = int32At(bytes, at);
  return float[0]!;
}
