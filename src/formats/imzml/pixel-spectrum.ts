/** A spectrum as imaging software needs it: with an axis that rises, since ion images are found by bisection. */
import type { ChannelAxis } from '../../model/image.js';
import type { Scratch } from '../../model/signal.js';
import type { Spectrum } from '../../model/spectrum.js';

/** The points in order of m/z. A frame's bins are each sorted already, and merging them is several times faster than a sort. */
function mergedOrder(mz: Float64Array, scratch: Scratch): Int32Array {
  let order = scratch.int32(mz.length);
  let merged = scratch.int32(mz.length);
  let ends: number[] = [];
  for (let point = 0; point < mz.length; point++) {
    order[point] = point;
    if (point + 1 === mz.length || mz[point + 1]! < mz[point]!) ends.push(point + 1);
  }
  while (ends.length > 1) {
    const next: number[] = [];
    for (let run = 0, at = 0; run < ends.length; run += 2) {
      const middle = ends[run]!;
      const end = ends[run + 1] ?? middle;
      for (let left = at, right = middle; at < end; at++) {
        const takesLeft = right === end || (left < middle && mz[order[left]!]! <= mz[order[right]!]!);
        merged[at] = order[takesLeft ? left++ : right++]!;
      }
      next.push(end);
    }
    [order, merged, ends] = [merged, order, next];
  }
  return order;
}

function pick<Values extends Float32Array | Float64Array>(values: Values, order: Int32Array, into: Values): Values {
  for (let point = 0; point < order.length; point++) into[point] = values[order[point]!]!;
  return into;
}

function byRisingMz(spectrum: Spectrum, scratch: Scratch): Spectrum {
  const { mz, intensity, driftTimes, quadrupoleWindows: windows } = spectrum;
  const order = mergedOrder(mz, scratch);
  const sorted = (values: Float64Array): Float64Array => pick(values, order, scratch.float64(order.length));
  return {
    ...spectrum,
    mz: sorted(mz),
    intensity: pick(intensity, order, scratch.float32(order.length)),
    driftTimes: driftTimes && sorted(driftTimes),
    quadrupoleWindows: windows && { from: sorted(windows.from), to: sorted(windows.to) },
  };
}

export const axisValues = ({ channels }: ChannelAxis): Float64Array =>
  Float64Array.from(channels, ({ position }) => position);

/** What the function returns lasts as long as the arrays of `scratch`. */
export function pixelSpectra(axis: ChannelAxis | undefined, scratch: Scratch): (spectrum: Spectrum) => Spectrum {
  if (!axis)
    return (spectrum) =>
      (spectrum.driftTimes ?? spectrum.quadrupoleWindows) ? byRisingMz(spectrum, scratch) : spectrum;
  const mz = axisValues(axis);
  const order = Int32Array.from(axis.channels, ({ point }) => point);
  // The head lists the transitions once for all pixels.
  return (spectrum) => ({
    ...spectrum,
    mz,
    intensity: pick(spectrum.intensity, order, scratch.float32(order.length)),
    precursors: [],
    products: [],
  });
}
