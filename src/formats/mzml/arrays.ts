/** Binary data arrays: what they are, and the type that their numbers are stored as. */
import type { Encoding } from '../../model/document.js';
import type { Scratch } from '../../model/signal.js';
import { TERMS, type Term } from './terms.js';
import type { XmlBytes } from './xml-bytes.js';
import { flag } from './xml.js';

/**
 * Decides an array's precision, and which numpress it may have. A `reading` is a detector's, but no ion count: rounding a
 * flow rate to an integer would destroy it. A `coordinate` is a drift time, a wavelength or a quadrupole position.
 */
export type ArrayRole = 'mz' | 'time' | 'counts' | 'reading' | 'coordinate' | 'function';

export interface ArrayKind {
  term: Term;
  role: ArrayRole;
  /** The term's cvParam. */
  xml: string;
}

export function arrayKind(term: Term, role: ArrayRole, unit: Term): ArrayKind {
  return { term, role, xml: flag(term, unit) };
}

/** Function numbers are integers, and all else floats. */
export type Values = Float32Array | Float64Array | Int32Array;

/** Adds the `binaryDataArray` element for the values, which mzML puts inside it and mzMLb elsewhere. */
export type ArrayWriter = (xml: XmlBytes, kind: ArrayKind, values: Values) => void;

export type NumberType = 'float32' | 'float64' | 'int32';

export const TYPE_XML = {
  float32: flag(TERMS.float32),
  float64: flag(TERMS.float64),
  int32: flag(TERMS.int32),
};
export const ZLIB_XML = flag(TERMS.zlib);
export const UNCOMPRESSED_XML = flag(TERMS.noCompression);

export function compressionXml({ zlib }: Encoding): string {
  return zlib ? ZLIB_XML : UNCOMPRESSED_XML;
}

export function typeOf({ role }: ArrayKind, encoding: Encoding): NumberType {
  if (role === 'function') return 'int32';
  const bits =
    role === 'time' ? 64 : role === 'counts' || role === 'reading' ? encoding.intensityBits : encoding.mzBits;
  return bits === 64 ? 'float64' : 'float32';
}

export function widthOf(kind: ArrayKind, encoding: Encoding): 4 | 8 {
  return typeOf(kind, encoding) === 'float64' ? 8 : 4;
}

export function bytesOf(values: Values, width: 4 | 8, scratch: Scratch): Uint8Array {
  let sized = values;
  if (values.BYTES_PER_ELEMENT !== width) {
    sized = width === 8 ? scratch.float64(values.length) : scratch.float32(values.length);
    sized.set(values);
  }
  return new Uint8Array(sized.buffer, sized.byteOffset, sized.byteLength);
}
