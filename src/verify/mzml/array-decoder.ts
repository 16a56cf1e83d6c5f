import { promisify } from 'node:util';
import { constants, inflate, inflateSync } from 'node:zlib';
import { NUMPRESS_BOUNDS } from '../../codecs/numpress.js';
import { TERMS, type Term } from '../../formats/mzml/terms.js';
import type { Container, Elements } from './containers.js';
import type { Item, ParsedArray } from './document-parser.js';
import { decodeLinear, decodePic, decodeSlof } from './numpress-decoders.js';

export interface DecodedArray {
  /** The accessions of the array's terms. */
  terms: ParsedArray['params'];
  /** Integers are given as doubles. */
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

const TYPES = [
  { accession: TERMS.float64.accession, type: Float64Array },
  { accession: TERMS.float32.accession, type: Float32Array },
  { accession: 'MS:1000519', type: Int32Array },
  { accession: 'MS:1000522', type: BigInt64Array },
];
const MAX_DEFLATE_RATIO = 1032;
/** For less, handing an array to another thread costs about what it saves. */
const LONG_TEXT = 1 << 15;
const inflateLater = promisify(inflate);
const NONE = new Float64Array(0);

/** Room for the `likely` number of bytes spares joining pieces. */
function roomFor(bytes: Buffer, likely: number): { chunkSize: number } {
  const room = Math.min(likely || 0, MAX_DEFLATE_RATIO * bytes.length);
  return { chunkSize: Math.ceil(Math.max(room, 0)) + constants.Z_MIN_CHUNK };
}

function inflated(bytes: Buffer, likely: number): Buffer {
  try {
    return inflateSync(bytes, roomFor(bytes, likely));
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    throw /^Z_(DATA_ERROR|BUF_ERROR|NEED_DICT)$/.test(code)
      ? new Error('its zlib data are damaged', { cause: error })
      : error;
  }
}

const inflatedAhead = new WeakMap<ParsedArray, Buffer>();

/**
 * Has zlib's own threads inflate an element's long arrays while the parser goes on. Gives nothing if it has none. A
 * fault is left for `decodeArray` to meet again.
 */
export function inflateAhead({ attributes, arrays }: Item): Promise<unknown> | undefined {
  const long = arrays.filter(({ text, params }) => text.length >= LONG_TEXT && params.has(TERMS.zlib.accession));
  const inflateOne = async (array: ParsedArray): Promise<void> => {
    const width = TYPES.find(({ accession }) => array.params.has(accession))?.type.BYTES_PER_ELEMENT ?? 0;
    const stored = array.text.bytes();
    inflatedAhead.set(
      array,
      await inflateLater(stored, roomFor(stored, width * Number(attributes.defaultArrayLength))),
    );
  };
  return long.length > 0 ? Promise.allSettled(long.map(inflateOne)) : undefined;
}

const asFloats = (values: Elements): DecodedArray['values'] =>
  values instanceof Float64Array || values instanceof Float32Array
    ? values
    : Float64Array.from(values as ArrayLike<number | bigint>, Number);

function readExternal({ params }: ParsedArray, { datasets }: Container): [name: string, values: Elements] {
  if (!datasets) throw new Error('it points outside the file');
  const value = (term: Term): string | undefined => params.get(term.accession)?.[0];
  const name = value(TERMS.externalDataset)!;
  return [name, datasets.read(name, Number(value(TERMS.externalOffset)), Number(value(TERMS.externalLength)))];
}

/** Throws what is wrong with the array. `length` is the number of values that the file states. */
export function decodeArray(array: ParsedArray, length: number, container: Container): DecodedArray {
  const { params, attributes, text } = array;
  const has = (term: { accession: string }): boolean => params.has(term.accession);
  const type = TYPES.find(has)?.type;
  if (!type) throw new Error('it is not an array of numbers');
  if (Number(attributes.encodedLength) !== text.length)
    throw new Error(`its encodedLength is ${attributes.encodedLength}, not ${text.length}`);

  if (has(TERMS.externalDataset)) {
    const [name, values] = readExternal(array, container);
    if (!(values instanceof type)) throw new Error(`its precision is not that of the dataset ${name}`);
    return { terms: params, values: asFloats(values), bound: EXACT };
  }

  if (text.length === 0) return { terms: params, values: NONE, bound: EXACT };
  const width = type.BYTES_PER_ELEMENT;
  const stored = text.bytes();
  const numpress = NUMPRESS.find(({ plain, zlib }) => has(plain) || has(zlib));
  const isDeflated = has(TERMS.zlib) || (numpress && has(numpress.zlib));
  const bytes = inflatedAhead.get(array) ?? (isDeflated ? inflated(stored, length * width) : stored);
  if (numpress) return { terms: params, values: numpress.decode(bytes), bound: numpress.bound };
  if (bytes.length % width !== 0) throw new Error('its bytes are no whole number of values');
  const own = bytes.byteOffset % width === 0 ? bytes : new Uint8Array(bytes);
  const values = new type(own.buffer as ArrayBuffer, own.byteOffset, own.length / width);
  return { terms: params, values: asFloats(values), bound: EXACT };
}
