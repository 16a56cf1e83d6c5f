/** Arrays as mzML holds them: base64 inside the XML. It is put there as bytes, without ever becoming a string. */
import { utf8 } from '../../bytes.js';
import { deflateBytes, deflateToBase64, toBase64 } from '../../codecs/deflate.js';
import { type NumpressKind, numpress } from '../../codecs/numpress.js';
import type { Encoding } from '../../model/document.js';
import type { Scratch } from '../../model/signal.js';
import { platform } from '../../platform.js';
import { type ArrayKind, TYPE_XML, UNCOMPRESSED_XML, bytesOf, compressionXml, typeOf, widthOf } from './arrays.js';
import type { ArrayStore } from './xml-batch.js';
import { TERMS } from './terms.js';
import { type Blank, type XmlBytes, blank } from './xml-bytes.js';
import { flag } from './xml.js';

const NUMPRESS_XML = {
  linear: { plain: flag(TERMS.linear), zlib: flag(TERMS.linearZlib) },
  slof: { plain: flag(TERMS.slof), zlib: flag(TERMS.slofZlib) },
  pic: { plain: flag(TERMS.pic), zlib: flag(TERMS.picZlib) },
};

function numpressFor({ role }: ArrayKind, { numpressLinear, numpressIntensity }: Encoding): NumpressKind | undefined {
  if (role === 'mz' || role === 'time') return numpressLinear ? 'linear' : undefined;
  return role === 'counts' || (role === 'reading' && numpressIntensity === 'slof') ? numpressIntensity : undefined;
}

const CLOSING = '</binary>\n</binaryDataArray>\n';
const CLOSING_BYTES = utf8(CLOSING);

/** The ways in which one kind of array can start. */
interface Openings {
  plain: Blank;
  packed?: Blank;
  /** The whole element. An empty array is marked as uncompressed, since some readers would try to inflate it and fail. */
  empty: Uint8Array;
}

function openingsOf(kind: ArrayKind, encoding: Encoding): Openings {
  const text = (terms: string, length: number): string =>
    `<binaryDataArray encodedLength="${length}">\n${terms}${kind.xml}<binary>`;
  const opening = (terms: string): Blank => blank((length) => text(terms, length));
  const type = TYPE_XML[typeOf(kind, encoding)];
  const method = numpressFor(kind, encoding);
  return {
    plain: opening(type + compressionXml(encoding)),
    empty: utf8(text(type + UNCOMPRESSED_XML, 0) + CLOSING),
    // Numpress always decodes to 64 bits.
    packed: method && opening(TYPE_XML.float64 + NUMPRESS_XML[method][encoding.zlib ? 'zlib' : 'plain']),
  };
}

function addArray(xml: XmlBytes, opening: Blank, base64: Uint8Array): void {
  xml.fill(opening, base64.length);
  xml.add(base64);
  xml.add(CLOSING_BYTES);
}

export function inlineArrayStore(encoding: Encoding, scratch: Scratch): ArrayStore {
  const { zlib, level } = encoding;
  const known = new Map<ArrayKind, Openings>();
  const deflated = (bytes: Uint8Array): Uint8Array =>
    !zlib ? bytes : level === undefined ? deflateBytes(bytes) : platform.zlib.deflate(bytes, level);
  return {
    write(xml, kind, values) {
      let openings = known.get(kind);
      if (!openings) known.set(kind, (openings = openingsOf(kind, encoding)));
      if (values.length === 0) return xml.add(openings.empty);
      // Some readers cannot decode numpress of a single value.
      const method = values.length > 1 ? numpressFor(kind, encoding) : undefined;
      const packed = method && !(values instanceof Int32Array) && numpress(method, values);
      if (packed) return addArray(xml, openings.packed!, toBase64(deflated(packed)));
      const width = widthOf(kind, encoding);
      if (zlib && level === undefined) return addArray(xml, openings.plain, deflateToBase64(values, width));
      addArray(xml, openings.plain, toBase64(deflated(bytesOf(values, width, scratch))));
    },
  };
}
