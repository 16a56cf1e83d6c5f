/** Peak picking. The work is the kernel's, in assembly/peaks/. */
import type { Address } from '../../kernel/exports.js';
import { type Kernel, kernelFor } from '../../kernel/kernel.js';
import type { Scratch, Signal } from '../../model/signal.js';
import { MIN_WIDTH_STEPS, type PeakShape } from './shape.js';

/** The room that the kernel takes: for its cells, and for each point of a scan, of a frame and of its sum, and each bin. */
const ROOM = { fixed: 1 << 19, scanPoint: 4, framePoint: 56, summedPoint: 44, bin: 20 };
const POINT_BYTES = 12;

function putShape(kernel: Kernel, { grid, flightTime, bands, ion }: PeakShape): Address {
  const least = MIN_WIDTH_STEPS * grid.step;
  const values = grid.flightTime ? [ion, 0, 2 * least] : [ion, least, 0];
  for (const { below, width } of bands) values.push(below, flightTime ? 0 : width, flightTime ? width : 0);
  return kernel.putFloats(values, 8);
}

/** The peaks of a scan, or of a frame summed over its bins. */
export function centroid({ mz, intensity }: Signal, shape: PeakShape, scratch: Scratch): Signal {
  const points = mz.length;
  const room = ROOM.fixed + ROOM.scanPoint * points;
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
  return peaks;
}

/** In m/z and drift. `summed` is the frame summed over its bins. Every point of the frame must have intensity. */
export function centroidFrame(frame: Signal, summed: Signal, shape: PeakShape, scratch: Scratch): Signal {
  const [points, summedPoints, bins] = [frame.mz.length, summed.mz.length, frame.starts.length - 1];
  const room = ROOM.fixed + ROOM.framePoint * points + ROOM.summedPoint * summedPoints + ROOM.bin * bins;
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
    kernel.reserve(room),
  );
  const starts = scratch.int32(bins + 1);
  kernel.take(startsAt, starts);
  const peaks = { mz: scratch.float64(starts[bins]!), intensity: scratch.float32(starts[bins]!), starts };
  kernel.take(masses, peaks.mz);
  kernel.take(values, peaks.intensity);
  return peaks;
}
