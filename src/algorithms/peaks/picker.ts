/** Peak picking. The work is the kernel's, in assembly/peaks/. */
import type { Address } from '../../kernel/exports.js';
import { type Kernel, kernelFor } from '../../kernel/kernel.js';
import type { Scratch, Signal } from '../../model/signal.js';
import { PULSE_SAMPLES, type PeakShape } from './shape.js';

/** The bytes that the kernel takes: for each point of the longest profile, of a frame and of its sum, and each bin. */
const ROOM = { fixed: 1 << 12, profilePoint: 100, framePoint: 56, summedPoint: 60, bin: 20 };
const POINT_BYTES = 12;

export interface Centroids extends Signal {
  /** The intensity that was left out. */
  baseline: number;
}

function putShape(kernel: Kernel, { ion, grid, width, envelopes }: PeakShape): Address {
  const { constant = 0, share = 0, samples = 0 } = width;
  const { from = Infinity, resolution = 1 } = envelopes ?? {};
  const step = grid.flightTime ? [0, 2 * grid.step] : [grid.step, 0];
  const squares = [constant, share, samples, PULSE_SAMPLES, ...step].map((value) => value * value);
  return kernel.putFloats([ion, ...squares, from, 1 / resolution], 8);
}

/** The intensity of each point above the baseline. */
export function aboveBaseline({ mz, intensity }: Signal, shape: PeakShape): Float32Array {
  const room = ROOM.fixed + ROOM.profilePoint * mz.length;
  const kernel = kernelFor(room + POINT_BYTES * mz.length);
  const values = kernel.put(intensity);
  kernel.call.subtractBaseline(putShape(kernel, shape), kernel.put(mz), values, mz.length, kernel.reserve(room));
  const above = new Float32Array(mz.length);
  kernel.take(values, above);
  return above;
}

/** The peaks of a scan, or of a frame summed over its bins. */
export function centroid({ mz, intensity }: Signal, shape: PeakShape, scratch: Scratch): Centroids {
  const points = mz.length;
  const room = ROOM.fixed + ROOM.profilePoint * points;
  const kernel = kernelFor(room + 2 * POINT_BYTES * points);
  const centres = kernel.reserve(8 * points);
  const sums = kernel.reserve(4 * points);
  const peaks = scratch.signal(
    kernel.call.pickScan(
      putShape(kernel, shape),
      kernel.put(mz),
      kernel.put(intensity),
      points,
      centres,
      sums,
      kernel.reserve(room),
    ),
  );
  kernel.take(centres, peaks.mz);
  kernel.take(sums, peaks.intensity);
  return { mz: peaks.mz, intensity: peaks.intensity, starts: peaks.starts, baseline: kernel.results[0]! };
}

/** In m/z and drift. `summed` is the frame summed over its bins. */
export function centroidFrame(frame: Signal, summed: Signal, shape: PeakShape, scratch: Scratch): Centroids {
  const [points, summedPoints, bins] = [frame.mz.length, summed.mz.length, frame.starts.length - 1];
  let longest = summedPoints;
  for (let bin = 0; bin < bins; bin++) longest = Math.max(longest, frame.starts[bin + 1]! - frame.starts[bin]!);
  const room =
    ROOM.fixed +
    ROOM.profilePoint * longest +
    ROOM.framePoint * points +
    ROOM.summedPoint * summedPoints +
    ROOM.bin * bins;
  const kernel = kernelFor(room + POINT_BYTES * (points + summedPoints + bins));
  const masses = kernel.put(frame.mz);
  const values = kernel.put(frame.intensity);
  const startsAt = kernel.put(frame.starts);
  kernel.call.pickFrame(
    putShape(kernel, shape),
    masses,
    values,
    startsAt,
    bins,
    kernel.put(summed.mz),
    kernel.put(summed.intensity),
    summedPoints,
    longest,
    kernel.reserve(room),
  );
  const starts = scratch.int32(bins + 1);
  kernel.take(startsAt, starts);
  const peaks = {
    mz: scratch.float64(starts[bins]!),
    intensity: scratch.float32(starts[bins]!),
    starts,
    baseline: kernel.results[0]!,
  };
  kernel.take(masses, peaks.mz);
  kernel.take(values, peaks.intensity);
  return peaks;
}
