/** Arrays as mzML holds them: base64 inside the XML. It is put there as bytes, without ever becoming a string. */
import { deflateBytes, deflateToBase64, toBase64 } from '../../codecs/deflate.js';
import { type NumpressKind, numpress } from '../../codecs/numpress.js';
import { ByteList } from '../../model/byte-list.js';
import type { Encoding } from '../../model/document.js';
import type { Scratch } from '../../model/signal.js';
import { platform } from '../../platform.js';
import {
  type ArrayKind,
  TYPE_XML,
  UNCOMPRESSED_XML,
  type Values,
  bytesOf,
  compressionXml,
  typeOf,
  widthOf,
} from './arrays.js';
import type { ArrayStore } from './xml-batch.js';
import { TERMS } from './terms.js';
import { PLACEHOLDER, addXml, flag, flat } from './xml.js';

const NUMPRESS_XML = {
  linear: { plain: flag(TERMS.linear), zlib: flag(TERMS.linearZlib) },
  slof: { plain: flag(TERMS.slof), zlib: flag(TERMS.slofZlib) },
  pic: { plain: flag(TERMS.pic), zlib: flag(TERMS.picZlib) },
};

function numpressFor({ role }: ArrayKind, { numpressLinear, numpressIntensity }: Encoding): NumpressKind | undefined {
  if (role === 'mz' || role === 'time') return numpressLinear ? 'linear' : undefined;
  return role === 'counts' || (role === 'reading' && numpressIntensity === 'slof') ? numpressIntensity : undefined;
}

export function inlineArrayStore(encoding: Encoding, scratch: Scratch): ArrayStore {
  const { zlib, level } = encoding;
  /** The base64 of the element that is being made, and where each array's starts. */
  const texts = new ByteList();
  const starts: number[] = [];
  const emptyArrays = new Map<ArrayKind, string>();

  const element = (terms: string, base64: Uint8Array): string => {
    starts.push(texts.length);
    texts.addBytes(base64);
    return `<binaryDataArray encodedLength="${base64.length}">\n${terms}<binary>${PLACEHOLDER}</binary>\n</binaryDataArray>\n`;
  };

  /** An empty array is marked as uncompressed, since some readers would try to inflate it and fail. */
  function emptyArray(kind: ArrayKind): string {
    const terms = TYPE_XML[typeOf(kind, encoding)] + UNCOMPRESSED_XML + kind.xml;
    const xml = flat(`<binaryDataArray encodedLength="0">\n${terms}<binary></binary>\n</binaryDataArray>\n`);
    emptyArrays.set(kind, xml);
    return xml;
  }

  function write(kind: ArrayKind, values: Values): string {
    if (values.length === 0) return emptyArrays.get(kind) ?? emptyArray(kind);
    const type = TYPE_XML[typeOf(kind, encoding)];
    // Some readers cannot decode numpress of a single value.
    const method = values.length > 1 ? numpressFor(kind, encoding) : undefined;
    const packed = method && !(values instanceof Int32Array) && numpress(method, values);
    if (packed) {
      // Numpress always decodes to 64 bits.
      const terms = TYPE_XML.float64 + NUMPRESS_XML[method][zlib ? 'zlib' : 'plain'] + kind.xml;
      if (!zlib) return element(terms, toBase64(packed));
      return element(
        terms,
        toBase64(level === undefined ? deflateBytes(packed) : platform.zlib.deflate(packed, level)),
      );
    }
    const terms = type + compressionXml(encoding) + kind.xml;
    const width = widthOf(kind, encoding);
    if (zlib && level === undefined) return element(terms, deflateToBase64(values, width));
    const bytes = bytesOf(values, width, scratch);
    return element(terms, toBase64(zlib ? platform.zlib.deflate(bytes, level) : bytes));
  }

  return {
    write,
    append(xml, bytes) {
      addXml(bytes, xml, (at) =>
        bytes.addBytes(new Uint8Array(texts.buffer, starts[at], (starts[at + 1] ?? texts.length) - starts[at]!)),
      );
      starts.length = texts.length = 0;
    },
  };
}
