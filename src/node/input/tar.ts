/** The members of a tar file. The library decodes the headers; its parser cannot skip data or say where they lie. */
import { Header } from 'tar/header';
import { Pax } from 'tar/pax';
import { IS_LINK, type Member, checkEntryCount, placeOf } from '../../input/archive/member.js';
import { piecesOf } from '../../input/files.js';
import type { RunFile } from '../../model/run-directory.js';
import { grouped } from '../../text.js';
import { isGzipped } from './file-kind.js';
import { type ReadRange, gunzipped } from './gunzip.js';

const BLOCK_BYTES = 512;
const MAX_EXTENSION_BYTES = 1 << 20;
const CUT_SHORT = 'its end is missing; copy or download it again';
const SPARSE = 'it holds sparse files; unpack it with tar and convert the folder';

/** What pax and GNU extension headers say of the entry that follows them. */
type Extension = Pick<Pax, 'path' | 'linkpath' | 'size'>;

async function readExactly(read: ReadRange, offset: number, length: number): Promise<Buffer> {
  const pieces: Uint8Array[] = [];
  for await (const piece of read(offset, length)) pieces.push(piece);
  const bytes = Buffer.concat(pieces);
  if (bytes.length < length) throw new Error(CUT_SHORT);
  return bytes;
}

function extensionIn(type: Header['type'], text: string): Extension {
  if (type === 'GlobalExtendedHeader') return {};
  if (type === 'NextFileHasLongPath') return { path: text.replace(/\0.*/s, '') };
  if (type === 'NextFileHasLongLinkpath') return { linkpath: text.replace(/\0.*/s, '') };
  if (/^\d+ GNU\.sparse\./m.test(text)) throw new Error(SPARSE);
  const { path, linkpath, size } = Pax.parse(text);
  return { path, linkpath, size };
}

async function* entriesOf(
  read: ReadRange,
): AsyncGenerator<Required<Extension> & Pick<Header, 'type'> & { position: number }> {
  let extension: Extension = {};
  for (let at = 0, headers = 1; ; headers++) {
    const header = new Header(await readExactly(read, at, BLOCK_BYTES));
    if (header.nullBlock) return checkEnd(read, at + BLOCK_BYTES);
    if (!header.cksumValid) throw new Error(`it is damaged at byte ${grouped(at)}`);
    const { type } = header;
    if (type === 'SparseFile') throw new Error(SPARSE);
    const isExtension = /ExtendedHeader$|^NextFileHas/.test(type);
    const size = (isExtension ? undefined : extension.size) ?? header.size ?? 0;
    const position = at + BLOCK_BYTES;
    if (isExtension) {
      // An entry has at most one of each of the three kinds.
      checkEntryCount(headers / 4);
      if (size > MAX_EXTENSION_BYTES) throw new Error(`it is damaged at byte ${grouped(at)}`);
      extension = { ...extension, ...extensionIn(type, (await readExactly(read, position, size)).toString()) };
    } else {
      const { path = header.path ?? '', linkpath = header.linkpath ?? '' } = extension;
      yield { path, linkpath, size, type, position };
      extension = {};
    }
    at = position + Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
  }
}

/** A zeroed header looks like the end, and would hide what follows. Reading on also gets gzip's checksum checked. */
async function checkEnd(read: ReadRange, from: number): Promise<void> {
  for await (const piece of read(from, Infinity)) {
    if (!Buffer.alloc(piece.length).equals(piece))
      throw new Error(`it is damaged: it goes on after a block of zeros at byte ${grouped(from - BLOCK_BYTES)}`);
  }
}

export async function listTar(file: RunFile, abort?: AbortSignal): Promise<Member[]> {
  const gzipped = isGzipped(file.path);
  const read: ReadRange = gzipped ? gunzipped(file) : (at, length) => piecesOf(file, at, length);
  /** By path, since a later entry replaces an earlier one. */
  const members = new Map<string, Member>();
  const keyOf = (path: string): string => Object.values(placeOf(path)).join('/');
  let count = 0;
  try {
    for await (const { path, linkpath, size, type, position } of entriesOf((at, length) => read(at, length, abort))) {
      checkEntryCount(++count);
      const linked = type === 'Link' ? members.get(keyOf(linkpath)) : undefined;
      const problem = /Link$/.test(type) ? IS_LINK : 'is not a regular file';
      members.set(keyOf(path), {
        size,
        position,
        problem: /^(File|OldFile|ContiguousFile|Directory)$/.test(type) || linked ? undefined : problem,
        stored: gzipped ? undefined : { offset: () => position, hasChecksum: false },
        async copyTo(write, abortCopy) {
          let left = size;
          for await (const piece of read(position, size, abortCopy)) {
            left -= piece.length;
            await write(piece);
          }
          if (left > 0) throw new Error(CUT_SHORT);
        },
        ...linked,
        ...placeOf(type === 'Directory' ? `${path}/` : path),
      });
    }
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === 'Z_BUF_ERROR' ? new Error(CUT_SHORT) : error;
  }
  return [...members.values()];
}
