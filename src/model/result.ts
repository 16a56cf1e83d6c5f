import type { Polarity, Range } from './spectrum.js';

export interface LeftOut {
  description: string;
  /** The flag that would keep it, if one would. */
  keepWith?: string;
}

export interface LockMassResult {
  polarity: Polarity;
  referenceMz: number;
  /** The caller, the method's `Lock Mass`, or the compound that the method names. */
  referenceFrom: 'option' | 'method' | 'compound';
  scans: number;
  scansUsed: number;
  /** Of the measured errors, before correction. */
  ppmRange: Range;
  /** The scans used: their time in minutes and their error. */
  measurements: { time: number; ppm: number }[];
}
