/** `_funcnnn.ind`: how the frames of the `.cdt` are laid out. */
import { float32At, hex, sharedArray, uint32At } from '../bytes.js';
import { InputError } from '../errors.js';
import { LIMITS, forEachRecord, readPart } from '../input/files.js';
import type { RunFile } from '../model/run-directory.js';

export const HEADER_BYTES = 36;

const TO_SUPPORT =
  "to have it supported, report it with _HEADER.TXT, _extern.inf, _FUNCTNS.INF, the function's IDX and STS, and the first megabyte of its .ind, .cdt and DAT";

/** A frame's block is `sections` lengths, then `arrays` arrays of one word for each bin. */
export interface FrameLayout {
  sections: number;
  arrays: number;
  timeArray: number;
  countArray: number;
  /**
   * Only in a packed layout: for each section, which array gives the bytes of each bin's differences beyond 16 bits.
   */
  longStepArrays?: number[];
}

const LAYOUTS: Record<string, FrameLayout> = {
  '00000000': { sections: 2, arrays: 2, timeArray: 0, countArray: 1 },
  '00010100': { sections: 3, arrays: 3, timeArray: 0, countArray: 1 },
  '02010222': { sections: 3, arrays: 5, timeArray: 2, countArray: 3, longStepArrays: [0, 1, 4] },
};

export interface MobilityIndex {
  file: RunFile;
  layout: FrameLayout;
  bins: number;
  blockBytes: number;
  /** The number of frames whose block is whole. */
  frames: number;
}

export function readMobilityIndex(file: RunFile): MobilityIndex {
  const header = readPart(file, 0, HEADER_BYTES);
  if (header.length < HEADER_BYTES) throw new InputError(file.shownAs, 'is cut short before frame 1');
  const signature = hex(header.subarray(0, 4));
  const layout = LAYOUTS[signature];
  if (!layout)
    throw new InputError(file.shownAs, `has the unknown mobility layout ${signature}, from frame 1 on (${TO_SUPPORT})`);
  const bins = uint32At(header, 4);
  if (bins < 1 || bins > LIMITS.bins)
    throw new InputError(file.shownAs, `claims ${bins} bins; the limit is ${LIMITS.bins}`);
  const blockBytes = 4 * (layout.sections + layout.arrays * bins);
  return { file, layout, bins, blockBytes, frames: Math.floor((file.size - HEADER_BYTES) / blockBytes) };
}

/** One of a block's arrays. */
export function blockArray({ layout, bins }: MobilityIndex, block: Uint32Array, array: number): Uint32Array {
  return block.subarray(layout.sections + array * bins, layout.sections + (array + 1) * bins);
}

export function sum(words: Uint32Array): number {
  let total = 0;
  for (let at = 0; at < words.length; at++) total += words[at]!;
  return total;
}

export interface FrameTable {
  /** Where each frame starts in the `.cdt`, and last where the final one ends. */
  offsets: Float64Array;
  points: Float64Array;
  /** The time of each frame's first bin. */
  minutes: Float32Array;
}

export function readFrameTable(index: MobilityIndex, frames = index.frames): FrameTable {
  const { layout, bins, blockBytes } = index;
  const table = {
    offsets: sharedArray(Float64Array, frames + 1),
    points: sharedArray(Float64Array, frames),
    minutes: sharedArray(Float32Array, frames),
  };
  forEachRecord(index.file, { offset: HEADER_BYTES, size: blockBytes, count: frames }, (bytes, at, frame) => {
    const block = new Uint32Array(bytes.buffer, bytes.byteOffset + at, blockBytes / 4);
    let size = sum(block.subarray(0, layout.sections));
    for (const array of layout.longStepArrays ?? []) size += sum(blockArray(index, block, array));
    table.offsets[frame + 1] = table.offsets[frame]! + size;
    table.points[frame] = sum(blockArray(index, block, layout.countArray));
    table.minutes[frame] = float32At(bytes, at + 4 * (layout.sections + layout.timeArray * bins)) / 60;
  });
  return table;
}
