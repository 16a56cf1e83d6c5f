import type { FormatName } from '../formats/registry.js';
import type { WrittenImage } from '../model/image.js';
import type { LeftOut, LockMassResult } from '../model/result.js';

export interface ConvertResult<Name extends FormatName = FormatName> {
  format: Name;
  spectra: number;
  chromatograms: number;
  /** In the spectra. */
  points: number;
  /** Of all the files. */
  bytes: number;
  /** Threads used, the main one included: 1 for a small run. */
  threads: number;
  /** Every file that was written; none for a stream. */
  files: string[];
  /** For imzML, what each of its files holds. */
  images?: WrittenImage[];
  /** What was done to the data, as the file's `dataProcessing` records it. */
  steps: string[];
  lockMass: LockMassResult[];
  leftOut: LeftOut[];
  /** What `salvage` could not read. */
  losses: string[];
  /** Advice, such as what the next tool will need. */
  notes: string[];
  warnings: string[];
}
