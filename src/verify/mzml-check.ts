/** Checks mzML, gzipped mzML and mzMLb. */
import { causeOf } from '../errors.js';
import { type DecodedArray, decodeArray } from './array-decoder.js';
import { type Container, openGzip, openHdf5, openPlain } from './containers.js';
import type { Item } from './document-parser.js';
import { walkDocument } from './document-walk.js';
import type { FileKind, Inspection, Report } from './inspection.js';
import { spectrumMassFault } from './mass-check.js';
import { ValueCheck } from './value-check.js';

function decodeArrays({ attributes, arrays }: Item, container: Container, report: Report): DecodedArray[] {
  return arrays.flatMap((array, at) => {
    try {
      const decoded = decodeArray(array, container);
      const stated = array.attributes.arrayLength ?? attributes.defaultArrayLength;
      if (decoded.values.length !== Number(stated))
        throw new Error(`it has ${decoded.values.length} values, but its stated length is ${stated}`);
      return [decoded];
    } catch (error) {
      report(`${attributes.id}: array ${at + 1} is faulty: ${causeOf(error).split('\n')[0]}`);
      return [];
    }
  });
}

async function checkMzml(inspection: Inspection, container: Container): Promise<string[]> {
  const { report } = inspection;
  let values: ValueCheck | undefined;
  try {
    const checked = await walkDocument(inspection, container, {
      repeat: (repetition) => (values = new ValueCheck(repetition, report)),
      take(parsed) {
        if (parsed.kind !== 'spectrum' && parsed.kind !== 'chromatogram') return;
        const arrays = decodeArrays(parsed, container, report);
        const fault = spectrumMassFault(arrays);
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
