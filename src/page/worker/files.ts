/** Reads `Blob`s as files. The core reads synchronously, which a browser allows only in a Worker. */
import type { OpenFile } from '../../platform.js';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

/** A read costs a millisecond or more whatever its size, so small ones are served from blocks of this size. */
const BLOCK_BYTES = 1 << 20;
/** Where reading goes straight on, so many are read at once, which halves the cost. */
const BLOCKS_AHEAD = 8;
const BYTES_KEPT = 48 << 20;

const blobs: Blob[] = [];
/** By path and block number, the most recently used last. */
const blocks = new Map<string, Uint8Array>();
let bytesKept = 0;

export function forgetFiles(): void {
  blobs.length = bytesKept = 0;
  blocks.clear();
}

/** Returns the path that `openFile` knows it by. */
export const pathFor = (blob: Blob): string => String(blobs.push(blob) - 1);

export function readBlob(blob: Blob): Uint8Array {
  try {
    return new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  } catch (cause) {
    throw new Error('cannot be read; if it has changed or moved since it was opened, open it again', { cause });
  }
}

function drop(key: string): void {
  bytesKept -= blocks.get(key)?.length ?? 0;
  blocks.delete(key);
}

function keep(key: string, block: Uint8Array): void {
  drop(key);
  blocks.set(key, block);
  bytesKept += block.length;
  while (bytesKept > BYTES_KEPT) drop(blocks.keys().next().value!);
}

function blockOf(path: string, number: number): Uint8Array {
  const keyOf = (offset: number): string => `${path} ${number + offset}`;
  const known = blocks.get(keyOf(0));
  if (known) {
    keep(keyOf(0), known);
    return known;
  }
  const goesOn = [-1, -2, -3].every((offset) => blocks.has(keyOf(offset)));
  const end = number + (goesOn ? BLOCKS_AHEAD : 1);
  const bytes = readBlob(blobs[Number(path)]!.slice(number * BLOCK_BYTES, end * BLOCK_BYTES));
  for (let at = 0; at < bytes.length; at += BLOCK_BYTES)
    keep(keyOf(at / BLOCK_BYTES), bytes.subarray(at, at + BLOCK_BYTES));
  return bytes.subarray(0, BLOCK_BYTES);
}

export function openFile(path: string): OpenFile {
  return {
    read(target, offset) {
      const start = offset % BLOCK_BYTES;
      const bytes = blockOf(path, Math.floor(offset / BLOCK_BYTES)).subarray(start, start + target.length);
      target.set(bytes);
      return bytes.length;
    },
    close: () => undefined,
  };
}
