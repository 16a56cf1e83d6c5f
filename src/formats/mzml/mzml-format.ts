/** mzML 1.1, indexed unless asked otherwise. */
import { packGzip, textStream } from '../chunks.js';
import type { Format } from '../format.js';
import { ZLIB_XML } from './arrays.js';
import { documentAssembler, spectrumEncoder } from './document-assembler.js';
import type { XmlBatch } from './xml-batch.js';
import type { HeadAdditions } from './head.js';
import { inlineArrayStore } from './inline-arrays.js';
import { IndexedMzmlWriter, plainMzmlWriter } from './mzml-writer.js';
import { TERMS } from './terms.js';
import { element } from './xml.js';

const ZLIB_GROUP_ID = 'array_compression';
/**
 * RaMS decodes every array by the first compression term in the file, and an empty array is marked as uncompressed. So
 * a group in the head, which nothing refers to, names zlib before any array can.
 */
const ZLIB_FIRST: HeadAdditions = {
  paramGroups: [element('referenceableParamGroup', { id: ZLIB_GROUP_ID }, ZLIB_XML)],
  ids: [ZLIB_GROUP_ID],
};

export const MZML: Format<XmlBatch, 'mzML', 'mzML' | 'mzML.gz'> = {
  name: 'mzML',
  endings: ['mzML', 'mzML.gz'],
  accepts: { stream: true, gzip: true, noIndex: true, compression: true, numpress: true, precision: true },
  encoder: ({ encoding }, scratch) => spectrumEncoder(inlineArrayStore(encoding, scratch)),
  pack: packGzip,
  assembler(context) {
    const { index, gzip, encoding } = context.settings;
    const stream = textStream(context);
    const destination = gzip ? stream : context.files[0]!;
    const writer = index ? new IndexedMzmlWriter(destination, context.files[0]!.spool()) : plainMzmlWriter(destination);
    const document = documentAssembler(
      writer,
      TERMS.conversionToMzml,
      (scratch) => inlineArrayStore(encoding, scratch),
      encoding.zlib ? ZLIB_FIRST : undefined,
    );
    return { ...document, finish: () => document.finish().then(stream.finish) };
  },
};
