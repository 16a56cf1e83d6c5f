/** `_funcnnn.cdt`: the points of each drift or SONAR bin, which get their m/z from the frame's summed scan. */
import { InputError, faultOf } from '../errors.js';
import { type FileReader, LIMITS } from '../input/files.js';
import type { Address, Fault } from '../kernel/exports.js';
import { type Kernel, kernelFor } from '../kernel/kernel.js';
import type { RunFile } from '../model/run-directory.js';
import type { Scratch, Signal } from '../model/signal.js';
import { type FrameTable, HEADER_BYTES, type MobilityIndex, blockArray, sum } from './mobility-index.js';

/** The words for each fault of assembly/raw/fault.ts, in its order. The numbers come from the kernel's results. */
const REASONS: ((results: Float64Array) => string)[] = [
  () => 'a block is not LZRW3',
  () => 'a stored block has the wrong length',
  () => 'a compressed block is cut short',
  () => 'a compressed block is too long',
  () => 'a compressed block is too short',
  () => 'its long steps have an unknown form',
  () => 'a long step lies outside its bin',
  ([bin]) => `bin ${bin} holds impossible points`,
  () => 'its bins hold masses that its drift-summed scan lacks',
  ([total, mz, expected]) =>
    `its bins add up to ${total} at m/z ${mz!.toFixed(4)}, but its drift-summed scan has ${expected}`,
];

export function check(kernel: Kernel, fault: Fault): void {
  if (fault !== 0) throw new Error(REASONS[fault - 1]!(kernel.results));
}

export const SUM_HINT = '--mobility sum converts the drift-summed spectra';
/** In LZRW3, two bytes and a control bit expand to at most 18 bytes. */
const LZRW3_MAX_EXPANSION = 9;
/**
 * The bits of the 32-bit float 1. No ion count is this large, so a word that reaches it shows that intensities are
 * floats.
 */
const FLOAT_ONE = 0x3f800000;

export interface FrameStore {
  functionNumber: number;
  index: MobilityIndex;
  table: FrameTable;
  data: RunFile;
  /** The relative rounding error of the summed scan's intensities. */
  precision: number;
}

/** Arrays of 32-bit words in the kernel. */
interface StoredFrame {
  positions: Address;
  intensities: Address;
  areFloats: boolean;
}

/**
 * A packed frame stores flight positions and intensities as 16-bit differences ("steps") from point to point,
 * compressed with LZRW3. Differences that do not fit ("long steps") follow each section.
 */
function unpack(
  kernel: Kernel,
  index: MobilityIndex,
  block: Uint32Array,
  bytes: Uint8Array,
  starts: Address,
  points: number,
): StoredFrame {
  const steps = kernel.reserve(2 * points);
  let at = kernel.put(bytes);
  const end = at + bytes.length;
  const valuesOf = (section: 0 | 1): Address => {
    const longBytes = blockArray(index, block, index.layout.longStepArrays![section]!);
    const packed = at;
    const longSteps = packed + block[section]!;
    at = longSteps + sum(longBytes);
    if (at > end) throw new Error('its sections do not fit its size');
    const values = kernel.reserve(4 * points);
    check(kernel, kernel.call.decodeLzrw3(packed, block[section]!, steps, 2 * points));
    check(
      kernel,
      kernel.call.addSteps(steps, section === 1, longSteps, kernel.put(longBytes), starts, index.bins, values),
    );
    return values;
  };
  return { positions: valuesOf(0), intensities: valuesOf(1), areFloats: false };
}

function takeUnpacked(kernel: Kernel, block: Uint32Array, bytes: Uint8Array, points: number): StoredFrame {
  if (block[0] !== 4 * points || block[1] !== 4 * points || bytes.length < 8 * points)
    throw new Error('its sections do not fit its point counts');
  const positions = kernel.put(bytes);
  const words = new Int32Array(bytes.buffer, bytes.byteOffset + 4 * points, points);
  return { positions, intensities: positions + 4 * points, areFloats: words.some((word) => word >= FLOAT_ONE) };
}

function decodeFrame(
  { index, precision }: FrameStore,
  block: Uint32Array,
  bytes: Uint8Array,
  summed: Signal,
  scratch: Scratch,
): Signal {
  const starts = scratch.int32(index.bins + 1);
  const counts = blockArray(index, block, index.layout.countArray);
  starts[0] = 0;
  for (let bin = 0; bin < counts.length; bin++) starts[bin + 1] = starts[bin]! + counts[bin]!;
  const stored = starts[index.bins]!;
  const kernel = kernelFor(bytes.length + 18 * stored + 20 * summed.mz.length + LIMITS.flightPositions / 4);
  const { call } = kernel;
  const startsAt = kernel.put(starts);
  const { positions, intensities, areFloats } = index.layout.longStepArrays
    ? unpack(kernel, index, block, bytes, startsAt, stored)
    : takeUnpacked(kernel, block, bytes, stored);

  check(kernel, call.keepSignal(positions, intensities, areFloats, startsAt, index.bins));
  const highest = kernel.results[0]!;
  if (highest >= LIMITS.flightPositions) throw new Error(`it has a point at flight position ${highest}`);
  kernel.take(startsAt, starts);
  const points = starts[index.bins]!;
  const masses = kernel.reserve(8 * points);
  const fault = call.assignMasses(
    positions,
    intensities,
    points,
    highest,
    kernel.put(summed.mz),
    kernel.put(summed.intensity),
    summed.mz.length,
    precision,
    masses,
    kernel.reserve(call.assignmentBytes(highest, summed.mz.length)),
  );
  check(kernel, fault);
  const signal = { mz: scratch.float64(points), intensity: scratch.float32(points), starts };
  kernel.take(masses, signal.mz);
  kernel.take(intensities, signal.intensity);
  return signal;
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
    if (sum(blockArray(index, block, index.layout.countArray)) !== points)
      throw new Error('its point counts changed while it was being read');
    return decodeFrame(store, block, bytes, summed, scratch);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const where = `function ${store.functionNumber}, frame ${frame + 1}`;
    throw new InputError(store.data.shownAs, `${where} cannot be trusted: ${faultOf(error)}; ${SUM_HINT}`);
  }
}
