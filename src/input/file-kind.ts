/** Tells by its first bytes whether a file may be, or hold, a run. */
import { constants, gunzipSync } from 'node:zlib';
import { readStart } from './disk.js';

/** Enough for a tar header, gzipped too. */
const START_BYTES = 2048;
const GZIP_SIGNATURE = '\x1f\x8b';

/** Each is matched against the bytes read as Latin-1. */
/* eslint-disable no-control-regex */
const SIGNATURES = {
  /** 0xA101 and "Finnigan" in UTF-16. */
  Thermo: /^\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0/,
  zip: /^PK(\x03\x04|\x05\x06|\x07\x08|00PK)/,
  '7z': /^7z\xbc\xaf\x27\x1c/,
  rar: /^Rar!\x1a\x07/,
  tar: /^.{257}ustar(\x0000| {2}\0)/s,
  bzip2: /^BZh\d1AY&SY/,
  xz: /^\xfd7zXZ\0/,
  zstd: /^\x28\xb5\x2f\xfd/,
};
/* eslint-enable no-control-regex */

export type FileKind = keyof typeof SIGNATURES;

function isGzippedTar(start: Buffer): boolean {
  try {
    return SIGNATURES.tar.test(gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).toString('latin1'));
  } catch {
    return false;
  }
}

/** `path` must be a regular file. Throws an `InputError` if it cannot be read. */
export function fileKind(path: string): FileKind | undefined {
  const start = readStart(path, START_BYTES);
  const text = start.toString('latin1');
  if (text.startsWith(GZIP_SIGNATURE)) return isGzippedTar(start) ? 'tar' : undefined;
  return (Object.keys(SIGNATURES) as FileKind[]).find((kind) => SIGNATURES[kind].test(text));
}
