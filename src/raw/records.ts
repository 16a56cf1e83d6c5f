/** The point records of `_FUNCnnn.DAT`. */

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

const powers = (count: number, exponent: (at: number) => number): Float64Array =>
  Float64Array.from({ length: count }, (_, at) => 2 ** exponent(at));

const LOCK_PEAK_BIT = 1 << 28;
const POWERS_OF_FOUR = powers(16, (at) => 2 * at);
const INTENSITY_SCALES = powers(64, (at) => at - 21);
const MASS_SCALES = powers(32, (at) => at - 27);
const SHORT_MASS_SCALES = powers(32, (at) => at - 23);

function decodeWords(view: DataView, width: number, masses: Float64Array, intensities: Float32Array): void {
  const intensityScales = INTENSITY_SCALES;
  const massScales = MASS_SCALES;
  for (let point = 0, at = 0; point < intensities.length; point++, at += width) {
    const intensity = view.getInt32(at, true);
    intensities[point] = (intensity & 0x1fffff) * intensityScales[(intensity >> 22) & 63]!;
    if (width === 4) continue;
    const mass = view.getInt32(at + 4, true);
    masses[point] = (mass & 0x7ffffff) * massScales[mass >>> 27]!;
  }
}

function decodeSixBytes(view: DataView, masses: Float64Array, intensities: Float32Array): void {
  for (let point = 0, at = 0; point < intensities.length; point++, at += 6) {
    const word = view.getInt32(at + 2, true);
    intensities[point] = view.getInt16(at, true) * POWERS_OF_FOUR[word & 15]!;
    masses[point] = (word >>> 9) * SHORT_MASS_SCALES[(word >> 4) & 31]!;
  }
}

function decodeTwoBytes(view: DataView, intensities: Float32Array): void {
  for (let point = 0; point < intensities.length; point++) {
    const word = view.getUint16(2 * point, true);
    intensities[point] = (word >> 3) * POWERS_OF_FOUR[word & 7]!;
  }
}

/** Fills `intensities`, and `masses` if the layout has them. Every intensity fits 32 bits exactly. */
export function decodeRecords(
  bytes: Uint8Array,
  layout: Layout,
  masses: Float64Array,
  intensities: Float32Array,
): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (layout.bytes === 2) decodeTwoBytes(view, intensities);
  else if (layout.bytes === 6) decodeSixBytes(view, masses, intensities);
  else decodeWords(view, layout.bytes, masses, intensities);
}

/** The intensity of the points that are flagged as the lock-mass peak. */
export function lockPeakIntensity(bytes: Uint8Array, layout: Layout): number {
  if (layout.bytes < 8) return 0;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let total = 0;
  for (let at = 0; at < bytes.length; at += layout.bytes) {
    const word = view.getInt32(at, true);
    if (word & LOCK_PEAK_BIT) total += (word & 0x1fffff) * INTENSITY_SCALES[(word >> 22) & 63]!;
  }
  return total;
}
