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

export interface ConvertResult {
  format: 'mzML' | 'mzMLb';
  spectra: number;
  chromatograms: number;
  /** In the spectra. */
  points: number;
  bytes: number;
  /** Threads used, the main one included: 1 for a small run. */
  threads: number;
  /** What was done to the data, as the file's `dataProcessing` records it. */
  steps: string[];
  lockMass: LockMassResult[];
  leftOut: LeftOut[];
  /** What `salvage` could not read. */
  losses: string[];
  warnings: string[];
}
