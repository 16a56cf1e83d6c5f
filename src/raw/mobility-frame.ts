/** `_funcnnn.cdt`: the points of each drift or SONAR bin, which get their m/z from the frame's summed scan. */
import { InputError, causeOf } from '../errors.js';
import { type Scratch, type Signal, trimmed } from '../model/signal.js';
import type { FileReader, RunFile } from '../input/files.js';
import { LIMITS } from '../input/limits.js';
import { LZRW3_MAX_EXPANSION, LZRW3_PREFIX, decodeLzrw3 } from './lzrw3.js';
import { type FrameTable, HEADER_BYTES, type MobilityIndex, blockArray, sum } from './mobility-index.js';

export const SUM_HINT = '--mobility sum converts the drift-summed spectra';
const LONG_STEP_BYTES = 8;
/** No count is this large, and every 32-bit float from 1 up is, read as an integer. */
const FLOAT_ONE = 0x3f800000;

export interface FrameStore {
  functionNumber: number;
  index: MobilityIndex;
  table: FrameTable;
  data: RunFile;
  /** Of the summed scan's intensities, as a fraction. */
  precision: number;
}

interface StoredFrame {
  positions: Int32Array;
  intensities: Int32Array;
}

function addSteps(
  steps: Int16Array | Uint16Array,
  longSteps: Uint8Array,
  longBytes: Uint32Array,
  starts: Int32Array,
  values: Int32Array,
): void {
  values.set(steps);
  const view = new DataView(longSteps.buffer, longSteps.byteOffset, longSteps.length);
  for (let bin = 0, at = 0; bin < longBytes.length; bin++) {
    const from = starts[bin]!;
    const to = starts[bin + 1]!;
    if (longBytes[bin]! % LONG_STEP_BYTES !== 0) throw new Error('its long steps have an unknown form');
    for (const end = at + longBytes[bin]!; at < end; at += LONG_STEP_BYTES) {
      const point = from + view.getUint32(at, true);
      if (point >= to) throw new Error('a long step lies outside its bin');
      values[point] = view.getInt32(at + 4, true);
    }
    for (let point = from, value = 0; point < to; point++) values[point] = value = (value + values[point]!) | 0;
  }
}

function unpack(
  index: MobilityIndex,
  block: Uint32Array,
  bytes: Uint8Array,
  starts: Int32Array,
  scratch: Scratch,
): StoredFrame {
  const points = starts[index.bins]!;
  let at = 0;
  const [positions, intensities] = [Uint16Array, Int16Array].map((type, section) => {
    const longBytes = blockArray(index, block, index.layout.longStepArrays![section]!);
    const buffer = scratch.bytes(LZRW3_PREFIX + 2 * points);
    decodeLzrw3(bytes.subarray(at, (at += block[section]!)), buffer);
    const steps = new type(buffer.buffer as ArrayBuffer, buffer.byteOffset + LZRW3_PREFIX, points);
    const values = scratch.int32(points);
    addSteps(steps, bytes.subarray(at, (at += sum(longBytes))), longBytes, starts, values);
    return values;
  });
  return { positions: positions!, intensities: intensities! };
}

function takeUnpacked(block: Uint32Array, bytes: Uint8Array, points: number): StoredFrame {
  if (block[0] !== 4 * points || block[1] !== 4 * points) throw new Error('its sections do not fit its point counts');
  return {
    positions: new Int32Array(bytes.buffer, bytes.byteOffset, points),
    intensities: new Int32Array(bytes.buffer, bytes.byteOffset + 4 * points, points),
  };
}

/** Drops points without intensity, which have no mass in the summed scan, and returns the highest position. */
function keepSignal({ positions, intensities }: StoredFrame, asFloats: boolean, { intensity, starts }: Signal): number {
  intensity.set(
    asFloats ? new Float32Array(intensities.buffer, intensities.byteOffset, intensities.length) : intensities,
  );
  let highest = 0;
  let kept = 0;
  for (let bin = 1, point = 0; bin < starts.length; bin++) {
    let previous = -1;
    for (const end = starts[bin]!; point < end; point++) {
      const position = positions[point]!;
      const value = intensity[point]!;
      if (position <= previous || !(value >= 0)) throw new Error(`bin ${bin - 1} holds impossible points`);
      previous = position;
      if (value === 0) continue;
      positions[kept] = position;
      intensity[kept++] = value;
    }
    starts[bin] = kept;
    if (previous > highest) highest = previous;
  }
  return highest;
}

/** The k-th distinct position is the k-th non-zero point of the summed scan, and its bins must add up to that point. */
function assignMasses(
  positions: Int32Array,
  highest: number,
  frame: Signal,
  summed: Signal,
  precision: number,
  scratch: Scratch,
): void {
  const { mz, intensity } = frame;
  const { mz: summedMz, intensity: expected } = summed;
  const points = frame.starts.at(-1)!;
  const occupied = scratch.int32((highest >> 5) + 1).fill(0);
  const summedPointAt = scratch.int32(highest + 1);
  const totals = scratch.float64(expected.length).fill(0);
  for (let point = 0; point < points; point++) occupied[positions[point]! >> 5]! |= 1 << (positions[point]! & 31);
  for (let word = 0, next = 0; word < occupied.length; word++) {
    for (let bits = occupied[word]!; bits !== 0; bits &= (bits - 1) | 0) {
      while (next < expected.length && expected[next] === 0) next++;
      if (next === expected.length) throw new Error('its bins hold masses that its drift-summed scan lacks');
      summedPointAt[32 * word + 31 - Math.clz32(bits & -bits)] = next++;
    }
  }
  for (let point = 0; point < points; point++) {
    const target = summedPointAt[positions[point]!]!;
    mz[point] = summedMz[target]!;
    totals[target]! += intensity[point]!;
  }
  for (let point = 0; point < totals.length; point++) {
    if (Math.abs(totals[point]! - expected[point]!) <= precision * expected[point]!) continue;
    throw new Error(
      `its bins add up to ${totals[point]} at m/z ${summedMz[point]!.toFixed(4)}, but its drift-summed scan has ${expected[point]}`,
    );
  }
}

/** Reads a frame, and throws unless it adds up to `summed`, its scan in the DAT. */
export function readFrame(
  store: FrameStore,
  frame: number,
  summed: Signal,
  reader: FileReader,
  scratch: Scratch,
): Signal {
  const { index, table } = store;
  try {
    const points = table.points[frame]!;
    const size = table.offsets[frame + 1]! - table.offsets[frame]!;
    if (points > LIMITS.framePoints || size > 16 * LIMITS.framePoints || 4 * points > LZRW3_MAX_EXPANSION * size) {
      throw new Error(`it claims ${points} points in ${size} bytes`);
    }
    const blockBytes = reader.read(
      index.file,
      HEADER_BYTES + frame * index.blockBytes,
      scratch.bytes(index.blockBytes),
    );
    const block = new Uint32Array(blockBytes.buffer, blockBytes.byteOffset, blockBytes.length / 4);
    const bytes = reader.read(store.data, table.offsets[frame]!, scratch.bytes(size));
    const signal = scratch.signal(points, index.bins);
    const { starts } = signal;
    const counts = blockArray(index, block, index.layout.countArray);
    for (let bin = 0; bin < counts.length; bin++) starts[bin + 1] = starts[bin]! + counts[bin]!;

    const packed = index.layout.longStepArrays !== undefined;
    const stored = packed ? unpack(index, block, bytes, starts, scratch) : takeUnpacked(block, bytes, points);
    const highest = keepSignal(stored, !packed && stored.intensities.some((word) => word >= FLOAT_ONE), signal);
    if (highest >= LIMITS.flightPositions) throw new Error(`it has a point at flight position ${highest}`);
    assignMasses(stored.positions, highest, signal, summed, store.precision, scratch);
    return trimmed(signal);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const where = `function ${store.functionNumber}, frame ${frame + 1}`;
    throw new InputError(store.data.shownAs, `${where} cannot be trusted: ${causeOf(error)}; ${SUM_HINT}`);
  }
}
