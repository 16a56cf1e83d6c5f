/** What a format is told of a file besides its spectra. */
import type { RunMetadata } from './run-info.js';
import type { ChromatogramKind, SpectrumKind } from './spectrum.js';

export interface SourceFile {
  /** The same for every spelling of the name. */
  id: string;
  name: string;
  sha1?: string;
  holdsScans: boolean;
}

export type StepKind =
  | 'calibration'
  | 'peak-picking'
  | 'precursor-recalculation'
  | 'filtering'
  | 'threshold'
  | 'deisotoping'
  | 'deconvolution'
  | 'other';

/** Something that changed the data. */
export interface ProcessingStep {
  kind: StepKind;
  /** A sentence, for the summary and the file alike. */
  description: string;
  /** Numbers that a program may want, by name. */
  values?: Record<string, number>;
}

/** What `--update` needs to tell from a file's head whether it is current. */
export interface Fingerprint {
  /** Absent if the run changed while it was read, and so is in no state that can be named. */
  run?: string;
  /** Of all that decides the bytes, except gzip and the source checksums, which the file itself shows. */
  options: string;
  /** If the run has several images: what the name of each has before its ending. */
  images?: string[];
  /** The spectra are MSe, which some tools need a table beside the file for. */
  isMse?: true;
}

/** What a file says before its first spectrum. */
export interface DocumentHead {
  metadata: RunMetadata;
  directoryName: string;
  sourceFiles: SourceFile[];
  spectrumCount: number;
  chromatogramCount: number;
  spectrumKinds: SpectrumKind[];
  chromatogramKinds: ChromatogramKind[];
  hasLockSpray: boolean;
  /** msconvert's ways of writing the head, on request. */
  style: { utcStartTime?: boolean; stripLocation?: boolean; stripVersion?: boolean };
  /** The options as JSON, from which `verify` repeats the conversion. */
  recipe: string;
  fingerprint: Fingerprint;
  steps: ProcessingStep[];
  /** What a salvaged conversion lacks. */
  losses: string[];
}

/** How arrays are stored. */
export interface Encoding {
  zlib: boolean;
  /** zlib's level. Without one the built-in encoder is used. */
  level?: number;
  mzBits: 32 | 64;
  intensityBits: 32 | 64;
  numpressLinear: boolean;
  numpressIntensity?: 'slof' | 'pic';
}
