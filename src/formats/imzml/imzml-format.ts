/** imzML 1.1: mzML that gives each spectrum a pixel, with its arrays in an ibd file beside it. */
import type { Format } from '../format.js';
import { ImzmlWriter } from './imzml-writer.js';
import { type PixelBatch, pixelEncoder } from './pixel-encoder.js';

const PLAIN = 'imaging software reads only plain arrays';

export const IMZML: Format<PixelBatch, 'imzML', 'imzML'> = {
  name: 'imzML',
  endings: ['imzML'],
  accepts: {
    stream: 'it is two files',
    gzip: 'imaging software reads only plain files',
    noIndex: true,
    compression: PLAIN,
    numpress: PLAIN,
    precision: true,
  },
  companions: ['ibd'],
  holdsImages: true,
  implies: { mobility: 'sum', srmAsSpectra: true, simAsSpectra: true },
  encoder: pixelEncoder,
  assembler: (context) => new ImzmlWriter(context),
};
