import type { Polarity } from './spectrum.js';

export type ChromatogramKind =
  'tic' | 'bpc' | 'srm' | 'sim' | 'pressure' | 'flow-rate' | 'temperature' | 'absorption' | 'analog';

export interface Chromatogram {
  id: string;
  kind: ChromatogramKind;
  /** Minutes. */
  time: Float64Array;
  intensity: Float32Array;
  /** The function of each point of a TIC, with `ticFunctions`. */
  functionNumbers?: Int32Array;
  polarity?: Polarity;
  precursorMz?: number;
  productMz?: number;
  compound?: string;
  /** Electronvolts. */
  collisionEnergy?: number;
  coneVoltage?: number;
  /** Seconds. */
  dwellTime?: number;
  /** An analog channel's unit as the run spells it. The values are in that unit only if `scale` is 1. */
  unit?: string;
  scale?: number;
}
