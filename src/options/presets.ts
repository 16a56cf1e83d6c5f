/** What each tool needs of a file, and the ordinary options that give it. docs/tools.md says why. */
import { type ValuesOf, flag, oneOf, optional } from './option.js';
import type { OutputOptions } from './output-options.js';
import type { ReadOptions } from './read-options.js';

/** What the run, or the user's own options, may keep a file from having. `plan/tool-needs.ts` tests each. */
export type Need =
  | 'spectra'
  | 'precursors'
  | 'centroids'
  | 'unique scan numbers'
  | 'no frames'
  | 'frames'
  | 'drift bins'
  | 'isolation offsets'
  | 'mzML or plain MGF'
  | 'no compression'
  | 'no numpress'
  | 'experiment table'
  | 'accurate MS1 images'
  | 'corrected masses'
  | 'pixel size';

export interface Preset {
  /** As its makers write it. */
  name: string;
  options: ReadOptions & OutputOptions;
  needs: Need[];
}

const PEAK_LISTS = { centroid: true, mobility: 'sum' } as const;
const SEARCH = { ...PEAK_LISTS, dda: true, monoisotopic: true, scanNumbers: 'unique' } as const;
const SEARCH_NEEDS: Need[] = ['precursors', 'centroids', 'no frames', 'no numpress'];

export const PRESETS = {
  comet: { name: 'Comet', options: SEARCH, needs: [...SEARCH_NEEDS, 'unique scan numbers', 'mzML or plain MGF'] },
  tandem: {
    name: 'X!Tandem',
    options: { ...SEARCH, compression: 'none' },
    needs: [...SEARCH_NEEDS, 'no compression'],
  },
  sage: { name: 'Sage', options: { ...SEARCH, utcStartTime: true }, needs: SEARCH_NEEDS },
  openms: { name: 'OpenMS', options: PEAK_LISTS, needs: ['centroids', 'no frames'] },
  xcms: { name: 'xcms', options: { ...PEAK_LISTS, scanNumbers: 'unique' }, needs: ['centroids', 'no frames'] },
  mzmine: { name: 'mzmine', options: { mobility: 'frames' }, needs: ['frames', 'isolation offsets'] },
  skyline: { name: 'Skyline', options: { mobility: 'frames', ticFunctions: true }, needs: ['frames'] },
  deimos: { name: 'DEIMoS', options: { mobility: 'bins' }, needs: ['drift bins'] },
  'ms-dial': { name: 'MS-DIAL', options: PEAK_LISTS, needs: ['spectra', 'no frames', 'experiment table'] },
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
