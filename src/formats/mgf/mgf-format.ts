/** Mascot generic format: the peaks of MS/MS spectra, as text. */
import { hex, utf8 } from '../../bytes.js';
import { ByteList } from '../../model/byte-list.js';
import { platform } from '../../platform.js';
import { packGzip, textStream } from '../chunks.js';
import type { EncodedBatch, Format } from '../format.js';
import { CHECKSUM_COMMENT, comment, headText, spectrumText } from './mgf-text.js';

interface TextBatch extends EncodedBatch {
  length: number;
}

/** As msconvert's "TPP compatibility" writes it, which is where many tools look for the scan and charge. */
const TPP_TITLE = '<RunId>.<ScanNumber>.<ScanNumber>.<ChargeState> File:"<SourcePath>", NativeID:"<Id>"';
const IS_TEXT = 'its numbers are text';

export const MGF: Format<TextBatch, 'mgf', 'mgf' | 'mgf.gz'> = {
  name: 'mgf',
  endings: ['mgf', 'mgf.gz'],
  accepts: { stream: true, gzip: true, noIndex: true, compression: IS_TEXT, numpress: IS_TEXT, precision: IS_TEXT },
  implies: {
    msmsOnly: true,
    centroid: true,
    dda: true,
    monoisotopic: true,
    pseudoMsms: 'auto',
    mobility: 'sum',
    title: TPP_TITLE,
  },
  encoder: () => (buffer) => {
    const bytes = new ByteList(buffer);
    return {
      add: (spectrum) => bytes.addText(spectrumText(spectrum)),
      finish: () => ({ buffer: bytes.buffer, length: bytes.length }),
    };
  },
  pack: packGzip,
  assembler(context) {
    const stream = textStream(context);
    const checksum = platform.hash('sha1');
    const write = (bytes: Uint8Array): Promise<void> => {
      checksum.update(bytes);
      return stream.write(bytes);
    };
    return {
      start: (head) => write(utf8(headText(head))),
      addBatch: ({ buffer, length }) => write(new Uint8Array(buffer, 0, length)),
      async finish() {
        await stream.write(utf8(comment(CHECKSUM_COMMENT, hex(checksum.digest()))));
        await stream.finish();
      },
    };
  },
};
