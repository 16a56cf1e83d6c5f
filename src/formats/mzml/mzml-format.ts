/** mzML 1.1, indexed unless asked otherwise. */
import type { Format } from '../format.js';
import { packGzip, textStream } from '../gzip.js';
import { inlineArrayWriter } from './arrays.js';
import { documentAssembler, spectrumEncoder } from './document.js';
import type { Fragment } from './fragment.js';
import { IndexedMzmlWriter, plainMzmlWriter } from './mzml-writer.js';
import { TERMS } from './terms.js';

export const MZML: Format<Fragment, 'mzML', 'mzML' | 'mzML.gz'> = {
  name: 'mzML',
  endings: ['mzML', 'mzML.gz'],
  accepts: { stream: true, gzip: true, noIndex: true, compression: true, numpress: true, precision: true },
  encoder: ({ encoding }, scratch) => spectrumEncoder({ write: inlineArrayWriter(encoding, scratch) }),
  pack: packGzip,
  assembler(workshop) {
    const { index, encoding } = workshop.settings;
    const stream = textStream(workshop);
    const writer = index ? new IndexedMzmlWriter(stream.write, workshop.spool()) : plainMzmlWriter(stream.write);
    const document = documentAssembler(writer, TERMS.conversionToMzml, (scratch) => ({
      write: inlineArrayWriter(encoding, scratch),
    }));
    return { ...document, finish: () => document.finish().then(stream.finish) };
  },
};
