/** Binary data arrays: what they are, and their encoding inside an mzML document. */
import { deflateSync } from 'node:zlib';
import { deflateToBase64 } from '../../codecs/deflate.js';
import type { Encoding } from '../../model/encoding.js';
import type { Scratch } from '../../model/signal.js';
import { NUMPRESS, type NumpressKind } from '../../codecs/numpress.js';
import { TERMS, type Term } from './terms.js';
import { flag } from './xml.js';

/** `values` are measured, but not ion counts: rounding a flow rate to an integer would destroy it. */
export type ArrayRole = 'mz' | 'time' | 'counts' | 'values' | 'coordinate' | 'function';

export interface ArrayKind {
  term: Term;
  role: ArrayRole;
  /** The term's cvParam. */
  xml: string;
}

export function arrayKind(term: Term, role: ArrayRole, unit?: Term): ArrayKind {
  return { term, role, xml: flag(term, unit) };
}

/** Function numbers are integers, and all else floats. */
export type Values = Float32Array | Float64Array | Int32Array;

/** Gives the `binaryDataArray` element for the values, which mzML puts inside it and mzMLb elsewhere. */
export type ArrayWriter = (kind: ArrayKind, values: Values) => string;

export type NumberType = 'float32' | 'float64' | 'int32';

export const TYPE_XML = {
  float32: flag(TERMS.float32),
  float64: flag(TERMS.float64),
  int32: flag(TERMS.int32),
};
const ZLIB_XML = flag(TERMS.zlib);
const UNCOMPRESSED_XML = flag(TERMS.noCompression);
const NUMPRESS_XML = {
  linear: { plain: flag(TERMS.linear), zlib: flag(TERMS.linearZlib) },
  slof: { plain: flag(TERMS.slof), zlib: flag(TERMS.slofZlib) },
  pic: { plain: flag(TERMS.pic), zlib: flag(TERMS.picZlib) },
};

export function compressionXml({ zlib }: Encoding): string {
  return zlib ? ZLIB_XML : UNCOMPRESSED_XML;
}

export function typeOf({ role }: ArrayKind, encoding: Encoding): NumberType {
  if (role === 'function') return 'int32';
  const bits = role === 'time' ? 64 : role === 'counts' || role === 'values' ? encoding.intensityBits : encoding.mzBits;
  return bits === 64 ? 'float64' : 'float32';
}

export function widthOf(kind: ArrayKind, encoding: Encoding): 4 | 8 {
  return typeOf(kind, encoding) === 'float64' ? 8 : 4;
}

export function bytesOf(values: Values, width: 4 | 8, scratch: Scratch): Buffer {
  let sized = values;
  if (values.BYTES_PER_ELEMENT !== width) {
    sized = width === 8 ? scratch.float64(values.length) : scratch.float32(values.length);
    sized.set(values);
  }
  return Buffer.from(sized.buffer, sized.byteOffset, sized.byteLength);
}

function numpressFor({ role }: ArrayKind, { numpressLinear, numpressIntensity }: Encoding): NumpressKind | undefined {
  if (role === 'mz' || role === 'time') return numpressLinear ? 'linear' : undefined;
  return role === 'counts' || (role === 'values' && numpressIntensity === 'slof') ? numpressIntensity : undefined;
}

/** Stands for an array's text, which is kept as bytes. No text in XML has this character. */
export const TEXT_MARK = '\0';

/** `keep` takes the text of each array whose element has `TEXT_MARK` in its place. The bytes are then reused. */
export function inlineArrayWriter(encoding: Encoding, scratch: Scratch, keep: (text: Uint8Array) => void): ArrayWriter {
  const { zlib, level } = encoding;
  const compression = compressionXml(encoding);
  const elementOf = (terms: string, text: string, length = text.length): string =>
    `<binaryDataArray encodedLength="${length}">\n${terms}<binary>${text}</binary>\n</binaryDataArray>\n`;

  return (kind, values) => {
    const type = TYPE_XML[typeOf(kind, encoding)];
    // No text is not a zlib stream, and some readers would inflate it.
    if (values.length === 0) return elementOf(type + UNCOMPRESSED_XML + kind.xml, '');
    // Some readers cannot decode numpress of a single value.
    const numpress = values.length > 1 ? numpressFor(kind, encoding) : undefined;
    const packed = numpress && !(values instanceof Int32Array) && NUMPRESS[numpress](values);
    if (packed) {
      // Numpress always decodes to 64 bits.
      const terms = TYPE_XML.float64 + NUMPRESS_XML[numpress][zlib ? 'zlib' : 'plain'] + kind.xml;
      return elementOf(terms, (zlib ? deflateSync(packed, { level: level ?? 1 }) : packed).toString('base64'));
    }
    const width = widthOf(kind, encoding);
    if (zlib && level === undefined) {
      const text = deflateToBase64(values, width);
      keep(text);
      return elementOf(type + compression + kind.xml, TEXT_MARK, text.length);
    }
    const bytes = bytesOf(values, width, scratch);
    return elementOf(type + compression + kind.xml, (zlib ? deflateSync(bytes, { level }) : bytes).toString('base64'));
  };
}
