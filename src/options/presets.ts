/** What each tool needs of a file, and the ordinary options that give it. docs/tools.md says why. */
import type { FormatEnding } from '../formats/registry.js';
import { type ValuesOf, flag, oneOf, optional } from './option.js';
import type { OutputOptions } from './output-options.js';
import type { ReadOptions } from './read-options.js';

/** What the run, or the user's own options, may keep a file from having. `tools/needs.ts` tests each. */
export type Need =
  | 'spectra'
  | 'precursors'
  | 'centroids'
  | 'unique scan numbers'
  | 'no frames'
  | 'frames'
  | 'drift bins'
  | 'one drift axis'
  | 'isolation offsets'
  | 'one polarity'
  | 'function 1 first'
  | 'function numbers as levels'
  | 'all-ion energies'
  | 'collision energies'
  | 'no compression'
  | 'no numpress'
  | 'experiment table'
  | 'accurate MS1 images'
  | 'corrected masses'
  | 'pixel size';

/** What the tool can do without, but its user should know of. `tools/needs.ts` words each. */
export type Hint = 'set masses' | 'isolation width' | 'all-ion mode';

export interface Preset {
  /** As its makers write it. */
  name: string;
  options: ReadOptions & OutputOptions;
  /** Given where the tool is known to read no others. */
  reads?: FormatEnding[];
  needs: Need[];
  hints?: Hint[];
}

const PEAK_LISTS = { centroid: true, mobility: 'sum' } as const;
const SEARCH = { ...PEAK_LISTS, dda: true, monoisotopic: true, pseudoMsms: 'auto', scanNumbers: 'unique' } as const;
const SMALL_MOLECULES = { ...PEAK_LISTS, dda: true, pseudoMsms: 'auto', scanNumbers: 'unique' } as const;
const MSMS_NEEDS: Need[] = ['precursors', 'centroids', 'no frames'];

export const PRESETS = {
  comet: {
    name: 'Comet',
    options: SEARCH,
    reads: ['mzML', 'mzML.gz', 'mgf'],
    needs: [...MSMS_NEEDS, 'no numpress', 'unique scan numbers'],
  },
  tandem: {
    name: 'X!Tandem',
    options: { ...SEARCH, compression: 'none' },
    reads: ['mzML', 'mgf'],
    needs: [...MSMS_NEEDS, 'no numpress', 'no compression'],
  },
  sage: {
    name: 'Sage',
    options: SEARCH,
    reads: ['mzML', 'mzML.gz', 'mgf', 'mgf.gz'],
    needs: [...MSMS_NEEDS, 'no numpress'],
  },
  fragpipe: { name: 'FragPipe', options: SEARCH, reads: ['mzML', 'mgf'], needs: MSMS_NEEDS },
  sirius: {
    name: 'SIRIUS',
    options: SMALL_MOLECULES,
    reads: ['mzML', 'mgf'],
    needs: [...MSMS_NEEDS, 'spectra', 'one polarity'],
  },
  gnps: {
    name: 'GNPS',
    options: { ...SMALL_MOLECULES, compression: 'none' },
    reads: ['mzML', 'mgf'],
    needs: [...MSMS_NEEDS, 'no numpress', 'unique scan numbers', 'collision energies'],
  },
  openms: { name: 'OpenMS', options: PEAK_LISTS, needs: ['centroids', 'no frames'] },
  xcms: {
    name: 'xcms',
    options: { ...PEAK_LISTS, scanNumbers: 'unique' },
    needs: ['centroids', 'no frames'],
    hints: ['set masses', 'isolation width'],
  },
  mzmine: {
    name: 'mzmine',
    options: { mobility: 'bins', sumMixedMobility: true },
    needs: ['one drift axis', 'isolation offsets'],
    hints: ['set masses'],
  },
  skyline: {
    name: 'Skyline',
    options: { mobility: 'frames', ticFunctions: true },
    needs: ['frames', 'function 1 first', 'function numbers as levels'],
  },
  deimos: { name: 'DEIMoS', options: { mobility: 'bins' }, needs: ['drift bins'] },
  'ms-dial': {
    name: 'MS-DIAL',
    options: PEAK_LISTS,
    needs: ['spectra', 'no frames', 'experiment table', 'all-ion energies'],
    hints: ['set masses', 'all-ion mode'],
  },
  metaspace: {
    name: 'METASPACE',
    options: { format: 'imzML', centroid: true },
    needs: ['accurate MS1 images', 'centroids', 'corrected masses', 'pixel size'],
  },
} satisfies Record<string, Preset>;

export type Tool = keyof typeof PRESETS;

export const PRESET_OPTIONS = {
  /** Sets the options that this tool needs. Any that are given as well win. */
  for: optional(
    oneOf(...(Object.keys(PRESETS) as Tool[])),
    flag('Output', '--for <TOOL>', 'set what this tool needs; other flags win'),
  ),
};

export type PresetOptions = ValuesOf<typeof PRESET_OPTIONS>;
