/** The point records of `_FUNCnnn.DAT`, which assembly/raw/records.ts decodes. */
import { kernelFor } from '../kernel/kernel.js';
import { type Calibration, calibrateAt } from './calibration.js';

export interface Layout {
  bytes: number;
  /** Layouts without masses hold one value for each MRM or SIR channel. */
  hasMasses: boolean;
  /** The most by which storing an intensity changes it, as a fraction. */
  precision: number;
}

export const LAYOUTS: Record<number, Layout> = {
  2: { bytes: 2, hasMasses: false, precision: 2 ** -11 },
  9: { bytes: 6, hasMasses: true, precision: 2 ** -12 },
  11: { bytes: 4, hasMasses: false, precision: 2 ** -20 },
  12: { bytes: 8, hasMasses: true, precision: 2 ** -20 },
  13: { bytes: 12, hasMasses: true, precision: 2 ** -20 },
};

const LOCK_PEAK_BIT = 1 << 28;

/** What the checks of a scan need to know of its points. */
export interface Decoded {
  total: number;
  /** No mass is lower than the one before it, or NaN. */
  ordered: boolean;
}

/**
 * Fills `intensities`, every one of which fits 32 bits exactly, and `masses`, with zeros if the layout has none.
 * Without a `calibration` the masses stay as stored, unrounded.
 */
export function decodeRecords(
  bytes: Uint8Array,
  layout: Layout,
  masses: Float64Array,
  intensities: Float32Array,
  calibration?: Calibration,
): Decoded {
  const points = intensities.length;
  if (points === 0) return { total: 0, ordered: true };
  const kernel = kernelFor(bytes.length + 12 * points);
  const massesAt = kernel.reserve(8 * points);
  const intensitiesAt = kernel.reserve(4 * points);
  kernel.call.decodeRecords(kernel.put(bytes), points, layout.bytes, massesAt, intensitiesAt);
  if (calibration) calibrateAt(kernel, massesAt, points, calibration);
  const ordered = kernel.call.summarize(massesAt, intensitiesAt, points) !== 0;
  kernel.take(massesAt, masses);
  kernel.take(intensitiesAt, intensities);
  return { total: kernel.results[0]!, ordered };
}

/** The intensity of the points that are flagged as the lock-mass peak. */
export function lockPeakIntensity(bytes: Uint8Array, layout: Layout, intensities: Float32Array): number {
  if (layout.bytes < 8) return 0;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let total = 0;
  for (let point = 0; point < intensities.length; point++) {
    if (view.getInt32(point * layout.bytes, true) & LOCK_PEAK_BIT) total += intensities[point]!;
  }
  return total;
}
