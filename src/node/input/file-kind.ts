/** Tells by its first bytes whether a file may be, or hold, a run. */
import { dirname, relative, sep } from 'node:path';
import { constants, gunzipSync } from 'node:zlib';
import { UNPACK_FIRST } from '../../input/archive/member.js';
import { LFS_DESCRIPTION, LFS_POINTER } from '../../input/run-files.js';
import { readStart, statusOf } from './disk.js';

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
  LFS: LFS_POINTER,
};
/* eslint-enable no-control-regex */

export type FileKind = keyof typeof SIGNATURES;

/** The archives that can be unpacked. A tar file may be gzipped. */
export type ArchiveKind = 'zip' | 'tar';

/** An archive, or a path that goes on inside one, as `study.zip/day 1/blank.raw` does. */
export interface ArchivePath {
  archive: string;
  kind: ArchiveKind;
  /** The path within the archive, joined by `/`; empty for the whole archive. */
  inner: string;
}

export function isGzipped(path: string): boolean {
  return readStart(path, GZIP_SIGNATURE.length).toString('latin1') === GZIP_SIGNATURE;
}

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

export function archiveKind(path: string): ArchiveKind | undefined {
  const kind = fileKind(path);
  return kind === 'zip' || kind === 'tar' ? kind : undefined;
}

/** Throws an `InputError` if the file that `path` is, or goes through, cannot be read. */
export function archivePathOf(path: string): ArchivePath | undefined {
  let archive = sep === '/' ? path.replace(/(?<=.)\/$/, '') : path.replace(/(?<=[^:])[\\/]$/, '');
  while (!statusOf(archive) && dirname(archive) !== archive) archive = dirname(archive);
  const kind = statusOf(archive)?.isFile() ? archiveKind(archive) : undefined;
  return kind && { archive, kind, inner: relative(archive, path).replaceAll(sep, '/') };
}

/** Completes "the file is ..." for a kind that cannot be converted. */
export function describeForeign(kind: Exclude<FileKind, ArchiveKind>): string {
  if (kind === 'LFS') return LFS_DESCRIPTION;
  return kind === 'Thermo'
    ? 'a Thermo .raw file, not a Waters run; ThermoRawFileParser converts those'
    : `packed with ${kind}, and only zip, tar and tar.gz can be read; ${UNPACK_FIRST}`;
}
