import type { ChromatogramKind } from './chromatogram.js';
import type { RunMetadata } from './run-info.js';
import type { SpectrumKind } from './spectrum.js';

export interface SourceFile {
  /** The same for every spelling of the name. */
  id: string;
  name: string;
  sha1?: string;
  holdsScans: boolean;
}

export type StepKind =
  'calibration' | 'peak-picking' | 'precursor-recalculation' | 'filtering' | 'threshold' | 'deconvolution' | 'other';

/** Something that changed the data. */
export interface ProcessingStep {
  kind: StepKind;
  /** A sentence, for the summary and the file alike. */
  description: string;
  /** Numbers that a program may want, by name. */
  values?: Record<string, number>;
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
  steps: ProcessingStep[];
  /** What a salvaged conversion lacks. */
  losses: string[];
}
