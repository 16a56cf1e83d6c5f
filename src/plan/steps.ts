/** What a plan does to the data, as values. `step-words.ts` turns them into words. */
import type { MeasuredShape } from '../algorithms/peaks/width.js';
import type { Widths } from '../algorithms/pseudo-msms/widths.js';
import type { Threshold } from '../algorithms/threshold.js';
import type { LockMassResult } from '../model/result.js';
import type { Damage } from '../model/run-info.js';
import { sumOf } from '../numbers.js';
import type { OpenRange } from '../options/option.js';
import type { Settings } from '../options/settings.js';
import { acquisitionOf, holdsNeutralMasses, isProfile } from '../raw/raw-function.js';
import type { PlannedFunction, SpectrumList } from '../spectra/spectrum-list.js';

export type Filters = Pick<Settings, 'functions' | 'msLevels' | 'polarity' | 'time' | 'scans' | 'indexes'>;

/** Why functions are left out. */
export type Omission = 'collapsed' | 'lockSpray' | 'uv' | 'filtered' | 'notMsMs' | 'stage' | 'empty';

export type Step =
  | { type: 'functions left out'; why: Omission; functions: number[]; scans: number }
  | { type: 'processed left out'; spectra: number }
  | { type: 'bins summed'; functionNumber: number; keepAs: 'frames' | 'bins' }
  | { type: 'cyclic timing'; functionNumber: number; delay: number; pushesPerBin: number }
  | {
      type: 'continued acquisition';
      first: number;
      pieces: number[];
      flaggedAsLockSpray: number[];
      borrowCalibration: number[];
    }
  | { type: 'level set'; functionNumber: number; level: number }
  | {
      type: 'lock mass';
      result: LockMassResult;
      corrected: number;
      storedAsCalibrated: number;
      /** Whether the lock scans come in blocks. */
      inBlocks: boolean;
    }
  | { type: 'filters'; filters: Filters }
  | { type: 'high energy'; functions: number[] }
  | {
      type: 'pseudo-MS/MS';
      high: number;
      low: number;
      spectra: number;
      leftOut: { noCharge: number; fewFragments: number };
      minFragments: number;
      widths: Widths;
      separation?: 'drift' | 'sweep';
      widthGiven: boolean;
    }
  | { type: 'neutral masses'; processedNumber: number }
  | { type: 'dda'; functions: number[]; mergedScans: number; mergedSpectra: number }
  | { type: 'monoisotopic' }
  | { type: 'centroids'; scans: number }
  | { type: 'peak width'; functionNumber: number; processedNumber: number; shape: MeasuredShape }
  | { type: 'mass range'; range: OpenRange }
  | { type: 'minimum intensity'; minimum: number }
  | { type: 'threshold'; threshold: Threshold }
  | { type: 'zeros'; zeros: Exclude<Settings['zeros'], 'stored'> }
  | { type: 'isolation width'; width: number }
  | { type: 'unique scan numbers' };

/** How many of the scans in the plan pass the test. */
export function countScans(
  { plannedFunctions, entries }: SpectrumList,
  test: (planned: PlannedFunction, scan: number) => boolean,
): number {
  let count = 0;
  for (let entry = 0; entry < entries.count; entry++) {
    if (test(plannedFunctions[entries.functionIndex[entry]!]!, entries.scan[entry]!)) count += entries.span[entry]!;
  }
  return count;
}

export function hasFilters({ functions, msLevels, polarity, time, scans, indexes }: Filters): boolean {
  return (functions ?? msLevels ?? polarity ?? time ?? scans ?? indexes) !== undefined;
}

function* continuationSteps(plannedFunctions: PlannedFunction[]): Generator<Step> {
  const continuing = plannedFunctions
    .filter(({ fn }) => fn.piece)
    .map(({ fn }) => ({ number: fn.number, ...fn.piece! }));
  for (const first of new Set(continuing.map(({ of }) => of))) {
    const pieces = continuing.filter(({ of }) => of === first);
    const numbers = (some: typeof pieces): number[] => some.map(({ number }) => number);
    yield {
      type: 'continued acquisition',
      first,
      pieces: numbers(pieces),
      flaggedAsLockSpray: numbers(pieces.filter((piece) => piece.flaggedAsLockSpray)),
      borrowCalibration: numbers(pieces.filter((piece) => piece.borrowsCalibration)),
    };
  }
}

/** The steps that follow from the settings, in the order in which they are applied. */
export function* processingSteps(spectrumList: SpectrumList): Generator<Step> {
  const { settings, plannedFunctions, entries } = spectrumList;
  const functionsWhere = (test: (planned: PlannedFunction) => boolean): number[] =>
    plannedFunctions.filter(test).map(({ fn }) => fn.number);

  yield* continuationSteps(plannedFunctions);
  if (hasFilters(settings)) yield { type: 'filters', filters: settings };
  const highEnergy = functionsWhere(
    ({ role, fn, isReplaced }) =>
      role.highEnergy &&
      !isReplaced &&
      !(fn.number in settings.setLevels) &&
      !(acquisitionOf(fn) in settings.setLevels),
  );
  if (highEnergy.length > 0) yield { type: 'high energy', functions: highEnergy };
  for (const { fn, processedNumber } of plannedFunctions) {
    if (processedNumber > 0 && holdsNeutralMasses(fn, 0)) yield { type: 'neutral masses', processedNumber };
  }
  const dependent = settings.dda ? functionsWhere(({ survey }) => survey !== undefined) : [];
  if (dependent.length > 0) {
    const merged = entries.span.filter((span) => span > 1);
    const mergedScans = sumOf(merged);
    yield { type: 'dda', functions: dependent, mergedScans, mergedSpectra: merged.length };
    if (settings.monoisotopic) yield { type: 'monoisotopic' };
  }
  const picked = countScans(
    spectrumList,
    ({ centroids, isReplaced, fn }, scan) => centroids && !isReplaced && isProfile(fn, scan),
  );
  if (picked > 0) {
    yield { type: 'centroids', scans: picked };
    for (const { fn, processedNumber, shape } of plannedFunctions) {
      if (shape && !fn.piece) yield { type: 'peak width', shape, functionNumber: fn.number, processedNumber };
    }
  }
  const { thresholds = [] } = settings;
  for (const threshold of thresholds) if (threshold.beforeMz) yield { type: 'threshold', threshold };
  if (settings.mz) yield { type: 'mass range', range: settings.mz };
  if (settings.minIntensity !== undefined) yield { type: 'minimum intensity', minimum: settings.minIntensity };
  for (const threshold of thresholds) if (!threshold.beforeMz) yield { type: 'threshold', threshold };
  const rezeroed = countScans(
    spectrumList,
    ({ centroids, zeros, fn }, scan) => !centroids && zeros !== 'stored' && isProfile(fn, scan),
  );
  if (rezeroed > 0 && settings.zeros !== 'stored') yield { type: 'zeros', zeros: settings.zeros };
  if (settings.isolationWidth !== undefined) yield { type: 'isolation width', width: settings.isolationWidth };
  if (settings.scanNumbers === 'unique') yield { type: 'unique scan numbers' };
}

export interface Findings {
  steps: Step[];
  /** What cannot be read. Unless salvaging, the first of these ends the conversion. */
  damage: Damage[];
  /** Advice, for the summary. */
  notes: string[];
  warnings: string[];
}
