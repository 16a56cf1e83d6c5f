/** mzMLb 1.0: the same document as mzML, in HDF5, with its arrays in datasets. */
import { deflateShuffled, deflateText, shuffle } from '../../codecs/deflate.js';
import { platform } from '../../platform.js';
import type { Format } from '../format.js';
import { documentAssembler, spectrumEncoder } from '../mzml/document-assembler.js';
import type { XmlBatch } from '../mzml/xml-batch.js';
import { TERMS } from '../mzml/terms.js';
import { externalArrayStore } from './external-arrays.js';
import { MzmlbWriter } from './mzmlb-writer.js';

/** The result is valid until the next call. Without a `level`, the built-in encoder is used. */
export function filterChunk(chunk: Uint8Array, width: 1 | 4 | 8, level: number | undefined): Uint8Array {
  if (level !== undefined) return platform.zlib.deflate(width === 1 ? chunk : shuffle(chunk, width), level);
  return width === 1 ? deflateText(chunk) : deflateShuffled(chunk, width);
}

export const MZMLB: Format<XmlBatch, 'mzMLb', 'mzMLb'> = {
  name: 'mzMLb',
  endings: ['mzMLb'],
  accepts: {
    stream: 'HDF5 needs a file',
    gzip: 'it is compressed within',
    noIndex: 'it always has an index',
    compression: true,
    numpress: 'numpress is for mzML only',
    precision: true,
  },
  encoder: ({ encoding }, scratch) => spectrumEncoder(externalArrayStore('spectrum', encoding, scratch)),
  pack: (chunk, width, { encoding }) => (encoding.zlib ? filterChunk(chunk, width, encoding.level) : chunk),
  assembler: ({ settings: { encoding }, files, chunks }) =>
    documentAssembler(new MzmlbWriter(files[0]!.writeAt, chunks, encoding), TERMS.conversionToMzmlb, (scratch) =>
      externalArrayStore('chromatogram', encoding, scratch),
    ),
};
