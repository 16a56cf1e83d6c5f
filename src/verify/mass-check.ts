/** What a spectrum's masses must be, whatever run they came from. */
import { TERMS } from '../formats/mzml/terms.js';
import type { DecodedArray } from './mzml/array-decoder.js';
import type { Item } from './mzml/document-parser.js';

const AXES = [TERMS.mzArray, TERMS.massArray];
/** Arrays that mark a frame, whose masses rise only within a bin: ours, and the mobility arrays of other writers. */
const FRAME_ARRAYS = [
  TERMS.mobilityArray.accession,
  TERMS.quadrupoleLowerArray.accession,
  ...[1002477, 1002816, 1002893, 1003006, 1003008, 1003153].map((number) => `MS:${number}`),
];

/** The first thing that is wrong with the masses, in words that follow the array's name. */
export function massFault(mz: ArrayLike<number>, mustRise: boolean): string | undefined {
  for (let point = 0, previous = 0; point < mz.length; point++) {
    const mass = mz[point]!;
    if (!(mass > 0 && mass < Infinity)) return `has the impossible value ${mass} at point ${point}`;
    if (mustRise && mass < previous) return `falls from ${previous} to ${mass} at point ${point}`;
    previous = mass;
  }
  return undefined;
}

export function spectrumMassFault(item: Item, arrays: DecodedArray[]): string | undefined {
  const isFrame = item.arrays.some(({ params }) => FRAME_ARRAYS.some((accession) => params.has(accession)));
  for (const { accession, name } of AXES) {
    const axis = arrays.find(({ terms }) => terms.has(accession));
    const fault = axis && massFault(axis.values, !isFrame);
    if (fault) return `its ${name} ${fault}`;
  }
  return undefined;
}
