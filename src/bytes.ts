/** Below this, calling into Node costs more than copying slowly. */
const NATIVE_COPY_BYTES = 512;

/** As `target.set`, which for shared memory copies words or single bytes, at up to 30 times the time. */
export function copyBytes(source: Uint8Array, target: Uint8Array, at = 0): void {
  if (source.length < NATIVE_COPY_BYTES) target.set(source, at);
  else Buffer.from(target.buffer, target.byteOffset + at, source.length).fill(source);
}
