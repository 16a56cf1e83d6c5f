/** The kinds of array in an ibd. pyimzML finds each one's kind and precision only in a group that it refers to. */
import type { Encoding } from '../../model/document.js';
import type { ImagePlacement } from '../../model/image.js';
import { TYPE_XML } from '../mzml/arrays.js';
import { TERMS, type Term, UNITS } from '../mzml/terms.js';
import { element, flag, param } from '../mzml/xml.js';
import { IMS } from './imaging-terms.js';

export interface ArrayGroup {
  id: string;
  term: Term;
  width: 4 | 8;
  /**
   * Whether it holds drift times or quadrupole positions. Those come after all m/z and intensity arrays in the ibd, since
   * MALDIquantForeign reads these one after another and ignores offsets.
   */
  mobility: boolean;
  xml: string;
}

/** m/z comes first. Only those that are used, since pyimzML draws on any group. */
export function arrayGroups({ bins }: ImagePlacement, { mzBits, intensityBits }: Encoding): ArrayGroup[] {
  const group = (id: string, term: Term, unit: Term, mobility = false): ArrayGroup => {
    const width = (term === TERMS.intensityArray ? intensityBits : mzBits) === 64 ? 8 : 4;
    const params = [
      flag(term, unit),
      TYPE_XML[width === 8 ? 'float64' : 'float32'],
      flag(TERMS.noCompression),
      param(IMS.external, 'true'),
    ];
    return { id, term, width, mobility, xml: element('referenceableParamGroup', { id }, ...params) };
  };
  return [
    group('mzArray', TERMS.mzArray, UNITS.mz),
    group('intensityArray', TERMS.intensityArray, UNITS.counts),
    ...(bins === 'drift' ? [group('mobilityArray', TERMS.mobilityArray, UNITS.millisecond, true)] : []),
    ...(bins === 'sonar'
      ? [
          group('quadrupoleLowerArray', TERMS.quadrupoleLowerArray, UNITS.mz, true),
          group('quadrupoleUpperArray', TERMS.quadrupoleUpperArray, UNITS.mz, true),
        ]
      : []),
  ];
}
