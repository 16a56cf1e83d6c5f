/** Checks mzML, gzipped mzML and mzMLb. */
import { causeOf } from '../../errors.js';
import type { FileKind, Inspection } from '../inspection.js';
import { spectrumMassFault } from '../mass-check.js';
import { rethrowIfNoFault } from '../no-fault.js';
import { type DecodedArray, decodeArray } from './array-decoder.js';
import { type Container, openGzip, openPlain } from './containers.js';
import type { Item } from './document-parser.js';
import { walkDocument } from './document-walk.js';
import { DamagedChunk, openHdf5 } from './hdf5-container.js';
import { ValueCheck } from './value-check.js';

/** Makes a function that gives the arrays that can be read, and reports the others. */
function arrayReader({ path, report }: Inspection, container: Container): (item: Item) => DecodedArray[] {
  const damagedChunks = new Set<string>();
  return ({ attributes, arrays }) => {
    const readable: DecodedArray[] = [];
    arrays.forEach((array, at) => {
      try {
        const stated = array.attributes.arrayLength ?? attributes.defaultArrayLength;
        const decoded = decodeArray(array, Number(stated), container);
        if (decoded.values.length !== Number(stated))
          throw new Error(`it has ${decoded.values.length} values, but its stated length is ${stated}`);
        readable.push(decoded);
      } catch (error) {
        rethrowIfNoFault(path, error);
        if (!(error instanceof DamagedChunk))
          return report(`${attributes.id}: array ${at + 1} is faulty: ${causeOf(error)}`);
        if (!damagedChunks.has(error.message))
          report(`${error.message}, so the arrays in it cannot be read; the first is of ${attributes.id}`);
        damagedChunks.add(error.message);
      }
    });
    return readable;
  };
}

async function checkMzml(inspection: Inspection, container: Container): Promise<string[]> {
  const { report } = inspection;
  const readArrays = arrayReader(inspection, container);
  let values: ValueCheck | undefined;
  try {
    const checked = await walkDocument(inspection, container, {
      repeat: (repetition) => void (values = new ValueCheck(repetition, report)),
      take(parsed) {
        if (parsed.kind !== 'spectrum' && parsed.kind !== 'chromatogram') return;
        const arrays = readArrays(parsed);
        const fault = spectrumMassFault(parsed, arrays);
        if (fault) report(`${parsed.attributes.id}: ${fault}`);
        values?.take(parsed, arrays);
      },
    });
    values?.finish();
    return ['XML', 'array lengths', ...checked];
  } finally {
    container.close();
    values?.close();
  }
}

const kind = (signature: string, open: (path: string) => Container | Promise<Container>): FileKind => ({
  recognizes: (start) => start.startsWith(signature),
  check: async (inspection) => checkMzml(inspection, await open(inspection.path)),
});

export const MZML = kind('', openPlain);
export const GZIPPED_MZML = kind('\x1f\x8b', openGzip);
export const MZMLB = kind('\x89HDF', openHdf5);
