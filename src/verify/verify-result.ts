export interface VerifyResult {
  spectra: number;
  chromatograms: number;
  /** What was checked, in words. A file without an index has no index or checksum to check. */
  checked: string[];
  /** The comparisons with the run that a step corrected since the file was written makes impossible, and why. */
  leftOut: string[];
  /** The first 100. The file is sound if there are none. */
  faults: string[];
  faultCount: number;
}
