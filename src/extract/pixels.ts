/** Sums for each pixel of an image. */
import type { Image } from '../imaging/find-images.js';
import type { Range } from '../model/spectrum.js';
import { hasChannels } from '../raw/function-scans.js';
import { type RawFunction, pointCount } from '../raw/raw-function.js';
import { channelOrder } from '../spectra/spectrum-reader.js';
import type { Scan } from './scans.js';
import { RangeSum } from './sums.js';

export interface Pixel extends Scan {
  /** Row × width + column, both from zero. */
  pixel: number;
}

/** Those of the scans that lie in the image. */
export function pixelsOf({ pieces }: Image, scans: Scan[]): Pixel[] {
  const pixelsByFunction = new Map(pieces.map(({ fn, pixelOfScan }) => [fn, pixelOfScan]));
  const pixels: Pixel[] = [];
  for (const { planned, scan, entry, time, binned } of scans) {
    const pixel = pixelsByFunction.get(planned.fn)?.[scan] ?? -1;
    // Zeros for channels that were not stored would pass for a measurement.
    if (pixel < 0 || (hasChannels(planned.fn) && pointCount(planned.fn, scan) === 0)) continue;
    // Spelt out, since a spread object takes several times the memory and an image has millions.
    pixels.push({ planned, scan, entry, time, binned, pixel });
  }
  return pixels;
}

/** Where a channel stands among the points of its function's spectra. */
export const pointOf = (fn: RawFunction, offset: number): number =>
  channelOrder(fn).findIndex(({ channel }) => channel === offset);

/** For a walk over `pixels`. A cell that none of them lies on is NaN. */
export function pixelSum(parts: (Range | number)[], pixels: Pixel[], cells: number): RangeSum {
  const sum = new RangeSum(parts, cells, ({ row }) => pixels[row]!.pixel);
  for (const image of sum.sums) {
    image.fill(NaN);
    for (const { pixel } of pixels) image[pixel] = 0;
  }
  return sum;
}
