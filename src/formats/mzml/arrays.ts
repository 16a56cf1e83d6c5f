/** Binary data arrays: what they are, and their encoding inside an mzML document. */
import { deflateSync } from 'node:zlib';
import { deflateArray } from '../../codecs/deflate/deflate.js';
import type { Encoding } from '../../model/encoding.js';
import type { Scratch } from '../../model/signal.js';
import { NUMPRESS, type NumpressKind } from '../../codecs/numpress.js';
import { TERMS, type Term } from './terms.js';
import { flag } from './xml.js';

/** `values` are measured, but not ion counts: rounding a flow rate to an integer would destroy it. */
export type ArrayRole = 'mz' | 'time' | 'counts' | 'values' | 'coordinate';

export interface ArrayKind {
  term: Term;
  role: ArrayRole;
  /** The term's cvParam. */
  xml: string;
}

export function arrayKind(term: Term, role: ArrayRole, unit?: Term): ArrayKind {
  return { term, role, xml: flag(term, unit) };
}

export type Values = Float32Array | Float64Array;

/** Gives the `binaryDataArray` element for the values, which mzML puts inside it and mzMLb elsewhere. */
export type ArrayWriter = (kind: ArrayKind, values: Values) => string;

export const PRECISION_XML = { 4: flag(TERMS.float32), 8: flag(TERMS.float64) };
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

export function widthOf({ role }: ArrayKind, encoding: Encoding): 4 | 8 {
  const bits = role === 'time' ? 64 : role === 'counts' || role === 'values' ? encoding.intensityBits : encoding.mzBits;
  return bits === 64 ? 8 : 4;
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

export function inlineArrayWriter(encoding: Encoding, scratch: Scratch): ArrayWriter {
  const { zlib, level } = encoding;
  const compression = compressionXml(encoding);
  const elementOf = (terms: string, text: string): string =>
    `<binaryDataArray encodedLength="${text.length}">\n${terms}<binary>${text}</binary>\n</binaryDataArray>\n`;

  return (kind, values) => {
    const width = widthOf(kind, encoding);
    if (values.length === 0) return elementOf(PRECISION_XML[width] + compression + kind.xml, '');
    const numpress = numpressFor(kind, encoding);
    const packed = numpress && NUMPRESS[numpress](values);
    if (packed) {
      // Numpress always decodes to 64 bits.
      const terms = PRECISION_XML[8] + NUMPRESS_XML[numpress][zlib ? 'zlib' : 'plain'] + kind.xml;
      return elementOf(terms, (zlib ? deflateSync(packed, { level: level ?? 1 }) : packed).toString('base64'));
    }
    const bytes = bytesOf(values, width, scratch);
    const stored = !zlib ? bytes : level === undefined ? deflateArray(bytes, width) : deflateSync(bytes, { level });
    return elementOf(PRECISION_XML[width] + compression + kind.xml, stored.toString('base64'));
  };
}
