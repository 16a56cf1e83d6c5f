/** Finds a dataset's chunks in a file of `Hdf5Writer`, which is far quicker than loading the HDF5 library. */
import { CHUNK_KEY_BYTES, MESSAGE, SUPERBLOCK_BYTES, SYMBOL_ENTRY_BYTES } from '../../codecs/hdf5/structures.js';

/** Gives as many of the bytes as the file has. */
type ReadAt = (position: number, length: number) => Buffer;

const NODE_HEADER_BYTES = 24;
const MAX_NAME_BYTES = 64;

const u64 = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

/** The size that the superblock gives the file. */
export const statedSize = (read: ReadAt): number => u64(read(0, SUPERBLOCK_BYTES), 40);

function headerAddress(read: ReadAt, name: string): number | undefined {
  const superblock = read(0, SUPERBLOCK_BYTES);
  const symbols = u64(read(u64(superblock, 80) + NODE_HEADER_BYTES + 8, 8), 0);
  const names = u64(read(u64(superblock, 88) + 24, 8), 0);
  const entries = read(symbols + 8, read(symbols + 6, 2).readUInt16LE() * SYMBOL_ENTRY_BYTES);
  for (let at = 0; at < entries.length; at += SYMBOL_ENTRY_BYTES) {
    const text = read(names + u64(entries, at), MAX_NAME_BYTES).toString('latin1');
    if (text.startsWith(`${name}\0`)) return u64(entries, at + 8);
  }
  return undefined;
}

export interface StoredChunk {
  address: number;
  storedBytes: number;
  isFiltered: boolean;
}

/** The first chunks, as many as one node lists. Any other layout gives none, or a `RangeError`. */
export function firstChunks(read: ReadAt, dataset: string): StoredChunk[] {
  const header = headerAddress(read, dataset);
  if (header === undefined) return [];
  const body = read(header + 16, read(header + 8, 2).readUInt16LE());
  const messages = new Map<number, number>();
  for (let at = 0; at < body.length; at += 8 + body.readUInt16LE(at + 2)) messages.set(body.readUInt16LE(at), at + 8);
  const layout = messages.get(MESSAGE.layout);
  if (layout === undefined) return [];
  const entryBytes = CHUNK_KEY_BYTES + 8;
  let node = u64(body, layout + 3);
  for (let level = read(node + 5, 1).readUInt8(); level > 0; level--)
    node = u64(read(node + NODE_HEADER_BYTES, entryBytes), CHUNK_KEY_BYTES);
  const entries = read(node + NODE_HEADER_BYTES, read(node + 6, 2).readUInt16LE() * entryBytes);
  return Array.from({ length: entries.length / entryBytes }, (_, at) => ({
    address: u64(entries, at * entryBytes + CHUNK_KEY_BYTES),
    storedBytes: entries.readUInt32LE(at * entryBytes),
    isFiltered: messages.has(MESSAGE.filters),
  }));
}
