/** A file in an archive of any kind, and the checks that all kinds share. */
import type { WriteBytes } from '../../model/output.js';
import { grouped } from '../../text.js';
import { LIMITS } from '../files.js';

export interface Member {
  /** The folders that it lies in, joined by `/`. */
  folder: string;
  name: string;
  size: number;
  /** Where its bytes lie. */
  position: number;
  /** Why it is no file that can be read, as with a link. */
  problem?: string;
  /** For a member that is not compressed: where its bytes start in the archive, and whether `copyTo` would check them. */
  stored?: { offset: () => number; hasChecksum: boolean };
  /** Gives at most `size` bytes, and rejects if they are damaged. */
  copyTo: (write: WriteBytes, abort?: AbortSignal) => Promise<void>;
}

export const UNPACK_FIRST = 'unpack it first, with 7-Zip for example, and convert the folder';
export const IS_LINK = 'is a link to a file that the archive does not hold';

/**
 * Splits an entry's path, and refuses one that leaves the archive. A folder's own entry, such as Dropbox's `/`, has an
 * empty name.
 */
export function placeOf(path: string): Pick<Member, 'folder' | 'name'> {
  const parts = path.split(/[\\/]/);
  if (parts.includes('..')) throw new Error(`the relative path ${path} leads out of it`);
  if (/^([\\/]+[^\\/]|[a-z]:[\\/])/i.test(path)) throw new Error(`the absolute path ${path} leads out of it`);
  const name = parts.pop()!;
  return { folder: parts.filter((part) => part !== '.' && part !== '').join('/'), name };
}

export function checkEntryCount(count: number): void {
  if (count > LIMITS.archiveEntries) throw new Error(`it has over ${grouped(LIMITS.archiveEntries)} entries`);
}

export function checkExpansion(bytes: number, archiveSize: number): void {
  const { unpackedBytes, freelyUnpackedBytes, expansion } = LIMITS;
  if (bytes > Math.min(unpackedBytes, Math.max(freelyUnpackedBytes, expansion * archiveSize)))
    throw new Error(`it would expand to ${grouped(bytes)} bytes or more, far more than a real run does`);
}
