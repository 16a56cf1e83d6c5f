/** mzML 1.1, indexed unless asked otherwise. */
import { packGzip, textStream } from '../chunks.js';
import type { Format } from '../format.js';
import { documentAssembler, spectrumEncoder } from './document-assembler.js';
import type { XmlBatch } from './xml-batch.js';
import { inlineArrayStore } from './inline-arrays.js';
import { IndexedMzmlWriter, plainMzmlWriter } from './mzml-writer.js';
import { TERMS } from './terms.js';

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
    const document = documentAssembler(writer, TERMS.conversionToMzml, (scratch) =>
      inlineArrayStore(encoding, scratch),
    );
    return { ...document, finish: () => document.finish().then(stream.finish) };
  },
};
