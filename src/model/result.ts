import type { Polarity, Range } from './spectrum.js';

export interface LeftOut {
  description: string;
  /** The flag that would keep it, if one would. */
  keepWith?: string;
}

export interface LockMassResult {
  polarity: Polarity;
  referenceMz: number;
  /**
   * Where the reference came from: the option; the method's `Lock Mass` or a saved correction; or a compound, named or
   * recognised.
   */
  referenceFrom: 'option' | 'method' | 'compound';
  /** The compound, if it was recognised from the lock scans. */
  recognised?: string;
  /**
   * Absent for the lock spray. `saved` is the run's `lmgt.inf`. With `sample`, sums of neighbouring scans are counted
   * as scans.
   */
  takenFrom?: 'saved' | 'sample';
  scans: number;
  scansUsed: number;
  /** The range of the measured errors, before correction. */
  ppmRange: Range;
  /** The scans used: their time in minutes and their error. */
  measurements: { time: number; ppm: number }[];
}
