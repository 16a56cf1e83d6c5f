import type { Polarity, Range } from './spectrum.js';

export interface LeftOut {
  description: string;
  /** The flag that would keep it, if one would. */
  keepWith?: string;
}

export interface LockMassResult {
  polarity: Polarity;
  referenceMz: number;
  /** The caller; the method's `Lock Mass` or a saved correction; or the compound, named or recognised. */
  referenceFrom: 'option' | 'method' | 'compound';
  /** The compound, if it was recognised from the lock scans. */
  recognised?: string;
  /** Unless it was measured in the lock spray: the run's `lmgt.inf`, or the sample's scans, which are counted in pools. */
  takenFrom?: 'saved' | 'sample';
  scans: number;
  scansUsed: number;
  /** Of the measured errors, before correction. */
  ppmRange: Range;
  /** The scans used: their time in minutes and their error. */
  measurements: { time: number; ppm: number }[];
}
