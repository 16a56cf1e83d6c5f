/** Byte layouts from the HDF5 file format specification, each in its oldest version, which every reader knows. */
import { concatBytes, utf8 } from '../../bytes.js';

export type ElementType = 'int8' | 'int32' | 'int64' | 'float32' | 'float64';
export const ELEMENT_BYTES = { int8: 1, int32: 4, int64: 8, float32: 4, float64: 8 } as const;

export const SUPERBLOCK_BYTES = 96;
/** An address that points nowhere, and a size without limit. */
export const UNDEFINED = -1;
/** Twice the K of chunk B-trees, which a version 0 superblock fixes at 32. */
export const CHUNKS_PER_NODE = 64;
const GROUP_NODE_K = 16;
export const SYMBOL_ENTRY_BYTES = 40;

export const MESSAGE = {
  dataspace: 1,
  datatype: 3,
  fillValue: 5,
  layout: 8,
  filters: 11,
  attribute: 12,
  symbolTable: 17,
};
const FILTER = { deflate: 1, shuffle: 2 };

type Part = Uint8Array | Part[];

const join = (...parts: Part[]): Uint8Array =>
  concatBytes(parts.map((part) => (Array.isArray(part) ? join(...part) : part)));
const u8 = (...values: number[]): Uint8Array => Uint8Array.from(values);
const u16 = (...values: number[]): Uint8Array => new Uint8Array(Uint16Array.from(values).buffer);
const u32 = (...values: number[]): Uint8Array => new Uint8Array(Uint32Array.from(values).buffer);
const u64 = (...values: number[]): Uint8Array => new Uint8Array(BigInt64Array.from(values, BigInt).buffer);
const terminated = (text: string): Uint8Array => utf8(`${text}\0`);
const paddedTo = (length: number, bytes: Uint8Array): Uint8Array => join(bytes, new Uint8Array(length - bytes.length));
const aligned = (bytes: Uint8Array): Uint8Array => paddedTo(Math.ceil(bytes.length / 8) * 8, bytes);

function message(type: number, ...body: Part[]): Uint8Array {
  const data = aligned(join(body));
  return join(u16(type, data.length), u32(0), data);
}

function objectHeader(messages: Uint8Array[]): Uint8Array {
  const body = join(messages);
  return join(u8(1, 0), u16(messages.length), u32(1, body.length, 0), body);
}

function datatype(type: ElementType): Uint8Array {
  const bytes = ELEMENT_BYTES[type];
  const bits = 8 * bytes;
  if (type.startsWith('int')) return join(u8(0x10, 0x08, 0, 0), u32(bytes), u16(0, bits));
  const [exponentBits, mantissaBits] = type === 'float32' ? [8, 23] : [11, 52];
  const fields = u8(mantissaBits, exponentBits, 0, mantissaBits);
  return join(u8(0x11, 0x20, bits - 1, 0), u32(bytes), u16(0, bits), fields, u32(2 ** (exponentBits - 1) - 1));
}

/** A scalar, fixed-length, NUL-terminated ASCII string. */
function textAttribute(name: string, value: string): Uint8Array {
  const nameBytes = terminated(name);
  const valueBytes = terminated(value);
  const type = join(u8(0x13, 0, 0, 0), u32(valueBytes.length));
  const scalar = u8(1, 0, 0, 0, 0, 0, 0, 0);
  return message(
    MESSAGE.attribute,
    u8(1, 0),
    u16(nameBytes.length, type.length, scalar.length),
    aligned(nameBytes),
    type,
    scalar,
    valueBytes,
  );
}

export interface DatasetShape {
  type: ElementType;
  chunkElements: number;
  shuffled: boolean;
  /** Absent if the chunks are not deflated. It is only recorded: readers do not need it. */
  deflateLevel?: number;
  attributes?: Record<string, string>;
}

export function datasetHeader(shape: DatasetShape, elements: number, chunkTree: number): Uint8Array {
  const { type, chunkElements, shuffled, deflateLevel, attributes = {} } = shape;
  const optionalFilter = (id: number, value: number): Uint8Array => join(u16(id, 0, 1, 1), u32(value, 0));
  const filters = [
    ...(shuffled ? [optionalFilter(FILTER.shuffle, ELEMENT_BYTES[type])] : []),
    ...(deflateLevel === undefined ? [] : [optionalFilter(FILTER.deflate, deflateLevel)]),
  ];
  return objectHeader([
    // One dimension of unlimited size, since a chunk may be longer than the data.
    message(MESSAGE.dataspace, u8(1, 1, 1, 0), u32(0), u64(elements, UNDEFINED)),
    message(MESSAGE.datatype, datatype(type)),
    // Space is allocated chunk by chunk, and the fill value is the default.
    message(MESSAGE.fillValue, u8(2, 3, 2, 1), u32(0)),
    ...(filters.length > 0 ? [message(MESSAGE.filters, u8(1, filters.length), u16(0), u32(0), filters)] : []),
    message(MESSAGE.layout, u8(3, 2, 2), u64(chunkTree), u32(chunkElements, ELEMENT_BYTES[type])),
    ...Object.entries(attributes).map(([name, value]) => textAttribute(name, value)),
  ]);
}

/** A chunk, or a tree node described by its first chunk. */
export interface ChunkEntry {
  address: number;
  storedBytes: number;
  firstElement: number;
}

export const CHUNK_KEY_BYTES = 24;
export const CHUNK_NODE_BYTES = 24 + CHUNKS_PER_NODE * (CHUNK_KEY_BYTES + 8) + CHUNK_KEY_BYTES;

/** `end` is the closing key: the next node's first entry, or the element after the last chunk. */
export function chunkNode(
  level: number,
  entries: ChunkEntry[],
  end: Omit<ChunkEntry, 'address'>,
  left: number,
  right: number,
): Uint8Array {
  const key = ({ storedBytes, firstElement }: typeof end): Part => [u32(storedBytes, 0), u64(firstElement, 0)];
  const children = entries.map((entry) => [key(entry), u64(entry.address)]);
  return paddedTo(
    CHUNK_NODE_BYTES,
    join(utf8('TREE'), u8(1, level), u16(entries.length), u64(left, right), children, key(end)),
  );
}

/**
 * The root group, to be stored at `address`, and the superblock that points at it. All members share
 * one symbol table node, whose size the superblock sets.
 */
export function rootGroup(
  members: { name: string; header: number }[],
  address: number,
): { group: Uint8Array; superblock: Uint8Array } {
  const sorted = members.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const leafK = Math.max(4, Math.ceil(sorted.length / 2));
  const names = [aligned(terminated('')), ...sorted.map(({ name }) => aligned(terminated(name)))];
  const nameOffset = (member: number): number => join(names.slice(0, member + 1)).length;
  const nameBytes = join(names);

  const heapAt = address;
  const noFreeBlock = 1;
  const heap = join(utf8('HEAP'), u32(0), u64(nameBytes.length, noFreeBlock, heapAt + 32), nameBytes);
  const symbolsAt = heapAt + heap.length;
  const entries = sorted.map(({ header }, member) => paddedTo(SYMBOL_ENTRY_BYTES, u64(nameOffset(member), header)));
  const symbols = paddedTo(
    8 + 2 * leafK * SYMBOL_ENTRY_BYTES,
    join(utf8('SNOD'), u8(1, 0), u16(sorted.length), entries),
  );
  const treeAt = symbolsAt + symbols.length;
  const children = sorted.length > 0 ? u64(0, symbolsAt, nameOffset(sorted.length - 1)) : u64(0);
  const tree = paddedTo(
    24 + 8 * (4 * GROUP_NODE_K + 1),
    join(utf8('TREE'), u8(0, 0), u16(Math.min(1, sorted.length)), u64(UNDEFINED, UNDEFINED), children),
  );
  const headerAt = treeAt + tree.length;
  const group = join(heap, symbols, tree, objectHeader([message(MESSAGE.symbolTable, u64(treeAt, heapAt))]));

  const superblock = join(
    [u8(0x89), utf8('HDF\r\n\x1a\n')],
    u8(0, 0, 0, 0, 0, 8, 8, 0),
    u16(leafK, GROUP_NODE_K),
    u32(0),
    u64(0, UNDEFINED, address + group.length, UNDEFINED),
    [u64(0, headerAt), u32(1, 0), u64(treeAt, heapAt)],
  );
  return { group, superblock };
}
