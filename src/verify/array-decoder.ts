import { inflate } from 'pako';
import { NUMPRESS_BOUNDS } from '../codecs/numpress.js';
import { TERMS } from '../formats/mzml/terms.js';
import type { Container } from './containers.js';
import type { ParsedArray } from './document-parser.js';
import { decodeLinear, decodePic, decodeSlof } from './numpress-decoders.js';

export interface DecodedArray {
  /** The accessions of the array's terms. */
  terms: ParsedArray['params'];
  values: Float32Array | Float64Array;
  /** How far a value may lie from what was encoded. */
  bound: { relative: number; absolute: number };
}

export const EXACT = { relative: 0, absolute: 0 };
const NUMPRESS = [
  {
    plain: TERMS.linear,
    zlib: TERMS.linearZlib,
    decode: decodeLinear,
    bound: { ...EXACT, relative: NUMPRESS_BOUNDS.linear },
  },
  { plain: TERMS.slof, zlib: TERMS.slofZlib, decode: decodeSlof, bound: { ...EXACT, relative: NUMPRESS_BOUNDS.slof } },
  { plain: TERMS.pic, zlib: TERMS.picZlib, decode: decodePic, bound: { ...EXACT, absolute: NUMPRESS_BOUNDS.pic } },
];

function inflated(bytes: Uint8Array): Buffer {
  try {
    const result = inflate(bytes);
    return Buffer.from(result.buffer, result.byteOffset, result.length);
  } catch {
    throw new Error('its zlib data are damaged');
  }
}

/** Throws what is wrong with the array. */
export function decodeArray({ params, attributes, text }: ParsedArray, container: Container): DecodedArray {
  const has = (term: { accession: string }): boolean => params.has(term.accession);
  const type = has(TERMS.float64) ? Float64Array : has(TERMS.float32) ? Float32Array : undefined;
  if (!type) throw new Error('it is not an array of floats');
  if (Number(attributes.encodedLength) !== text.length)
    throw new Error(`its encodedLength is ${attributes.encodedLength}, not ${text.length}`);

  if (has(TERMS.externalDataset)) {
    if (!container.datasets) throw new Error('it points outside the file');
    const [name, from, count] = [TERMS.externalDataset, TERMS.externalOffset, TERMS.externalLength].map(
      (term) => params.get(term.accession)?.[0],
    );
    const values = container.datasets.read(name!, Number(from), Number(count));
    if (!(values instanceof type)) throw new Error(`its precision is not that of the dataset ${name}`);
    return { terms: params, values, bound: EXACT };
  }

  const stored = Buffer.from(text, 'base64');
  // Node skips what is not base64.
  if (stored.toString('base64') !== text) throw new Error('its base64 text is damaged');
  if (stored.length === 0) return { terms: params, values: new type(0), bound: EXACT };
  const numpress = NUMPRESS.find(({ plain, zlib }) => has(plain) || has(zlib));
  const bytes = has(TERMS.zlib) || (numpress && has(numpress.zlib)) ? inflated(stored) : stored;
  if (numpress) return { terms: params, values: numpress.decode(bytes), bound: numpress.bound };
  if (bytes.length % type.BYTES_PER_ELEMENT !== 0) throw new Error('its bytes are no whole number of values');
  return { terms: params, values: new type(new Uint8Array(bytes).buffer), bound: EXACT };
}
