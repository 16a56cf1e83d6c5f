/** A failing disk, a crash or a broken copy leaves whole sectors of zeros in a file that keeps its size. */
import { grouped } from '../text.js';
import { readPart } from './files.js';
import type { RunFile } from '../model/run-directory.js';

export const SECTOR_BYTES = 512;
const PIECE_BYTES = 2048 * SECTOR_BYTES;

/** Where each starts. The file's last sector counts only if the file fills `minTail` bytes of it. */
export function blankSectors(bytes: Uint8Array, minTail: number): number[] {
  const starts: number[] = [];
  for (let start = 0; start + Math.min(minTail, SECTOR_BYTES) <= bytes.length; start += SECTOR_BYTES) {
    const end = Math.min(start + SECTOR_BYTES, bytes.length);
    let at = start;
    while (at < end && bytes[at] === 0) at++;
    if (at === end) starts.push(start);
  }
  return starts;
}

export function blankSectorsOf(file: RunFile, minTail: number): number[] {
  return Array.from({ length: Math.ceil(file.size / PIECE_BYTES) }, (_, piece) => piece * PIECE_BYTES).flatMap((from) =>
    blankSectors(readPart(file, from, PIECE_BYTES), minTail).map((start) => from + start),
  );
}

export const describeBlank = (start: number): string => `is damaged: it has a block of zeros at byte ${grouped(start)}`;
