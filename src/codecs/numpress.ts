/** MS-Numpress encoders. Each returns `undefined` for values that it cannot hold within its bound. */

export type NumpressKind = 'linear' | 'slof' | 'pic';

/** Relative to the value, except for `pic`, whose bound is absolute. */
export const NUMPRESS_BOUNDS: Record<NumpressKind, number> = { linear: 2e-9, slof: 2e-4, pic: 0.5 };

const MAX_INT32 = 2 ** 31 - 1;
const FIXED_POINT_BYTES = 8;

/** Writes an integer as the count of its leading 0x0 half-bytes (or 8 plus that of its 0xf ones), then the rest, lowest first. */
class HalfByteWriter {
  private halves: number;

  constructor(
    private readonly bytes: Uint8Array,
    start: number,
  ) {
    this.halves = 2 * start;
  }

  write(value: number): void {
    const leading = value < 0 ? Math.min(7, Math.clz32(~value) >> 2) : Math.clz32(value) >> 2;
    this.put(value < 0 && leading > 0 ? leading + 8 : leading);
    for (let half = 0; half < 8 - leading; half++) this.put((value >> (4 * half)) & 15);
  }

  finish(): Uint8Array {
    return this.bytes.subarray(0, Math.ceil(this.halves / 2));
  }

  private put(half: number): void {
    if (this.halves % 2 === 0) this.bytes[this.halves >>> 1] = half << 4;
    else this.bytes[this.halves >>> 1]! |= half;
    this.halves++;
  }
}

/**
 * The fixed-point factor of linear prediction. It is a power of two, so that values which came from 32-bit floats stay
 * exact if it can be large enough. For those it is no larger than that, since further bits would all be zero.
 */
function linearScale(values: Float32Array | Float64Array): number {
  let largest = Math.max(values[0]!, values[1] ?? 0);
  let smallest = Infinity;
  let highest = 0;
  let allFloat32 = true;
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (at > 1) largest = Math.max(largest, Math.abs(value - 2 * values[at - 1]! + values[at - 2]!));
    if (value > 0 && value < smallest) smallest = value;
    highest = Math.max(highest, value);
    allFloat32 &&= Math.fround(value) === value;
  }
  if (highest === 0) return 1;
  const fitting = Math.floor(Math.log2(Math.min((MAX_INT32 - 4) / largest, 2 ** 50 / highest)));
  return 2 ** (allFloat32 ? Math.min(fitting, 23 - Math.floor(Math.log2(smallest))) : fitting);
}

function encodeLinear(values: Float32Array | Float64Array): Uint8Array | undefined {
  const scale = linearScale(values);
  const bytes = new Uint8Array(FIXED_POINT_BYTES + 5 * values.length);
  const writer = new HalfByteWriter(bytes, FIXED_POINT_BYTES + 4 * Math.min(2, values.length));
  const view = new DataView(bytes.buffer);
  view.setFloat64(0, scale);
  for (let at = 0, previous = 0, beforePrevious = 0; at < values.length; at++) {
    const value = values[at]!;
    const scaled = Math.round(value * scale);
    if (!(Math.abs(scaled / scale - value) <= NUMPRESS_BOUNDS.linear * value)) return undefined;
    if (at < 2) view.setUint32(FIXED_POINT_BYTES + 4 * at, scaled, true);
    else writer.write(scaled - 2 * previous + beforePrevious);
    beforePrevious = previous;
    previous = scaled;
  }
  return writer.finish();
}

function encodeSlof(values: Float32Array | Float64Array): Uint8Array | undefined {
  let highest = Math.E - 1;
  for (let at = 0; at < values.length; at++) highest = Math.max(highest, values[at]!);
  const scale = Math.floor(0xffff / Math.log(highest + 1));
  const bytes = new Uint8Array(FIXED_POINT_BYTES + 2 * values.length);
  const view = new DataView(bytes.buffer);
  view.setFloat64(0, scale);
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    const scaled = Math.round(Math.log(value + 1) * scale);
    if (!(Math.abs(Math.exp(scaled / scale) - 1 - value) <= NUMPRESS_BOUNDS.slof * value)) return undefined;
    view.setUint16(FIXED_POINT_BYTES + 2 * at, scaled, true);
  }
  return bytes;
}

function encodePic(values: Float32Array | Float64Array): Uint8Array | undefined {
  const writer = new HalfByteWriter(new Uint8Array(5 * values.length), 0);
  for (let at = 0; at < values.length; at++) {
    const value = values[at]!;
    if (!(value >= 0 && value < MAX_INT32)) return undefined;
    writer.write(Math.round(value));
  }
  return writer.finish();
}

export const NUMPRESS = { linear: encodeLinear, slof: encodeSlof, pic: encodePic };
