/** The pseudo-MS/MS spectra of a plan. The plan holds the ions that the search found, and a spectrum is put together when it is read. */
import { type Fragments, type PseudoPrecursor, spectrumOf } from '../algorithms/pseudo-msms/pseudo-spectra.js';
import { sharedArray } from '../bytes.js';
import type { Signal } from '../model/signal.js';
import type { Precursor } from '../model/spectrum.js';
import { countUpTo } from '../numbers.js';
import {
  type Acquisition,
  type PlannedFunction,
  type PseudoSpectra,
  type SpectrumList,
  driftTimeOf,
  surveyId,
} from './spectrum-list.js';
import { mobilityOf } from './survey-search.js';

const FIELDS = ['mz', 'charge', 'time', 'width', 'bin', 'count', 'total', 'period'] as const;

/** A precursor, with the period in which it was found. */
export type FoundPrecursor = PseudoPrecursor & { period: number };

export function packPrecursors(precursors: FoundPrecursor[]): Float64Array {
  const packed = sharedArray(Float64Array, FIELDS.length * precursors.length);
  for (const [at, precursor] of precursors.entries())
    packed.set(
      FIELDS.map((field) => precursor[field]),
      FIELDS.length * at,
    );
  return packed;
}

/** Moves a period's fragments into memory that the threads share. */
export function shareFragments(fragments: Fragments): Fragments {
  const columns = Object.entries(fragments) as [keyof Fragments, Float32Array][];
  const { length } = fragments.mz;
  const all = sharedArray(Float32Array, columns.length * length);
  const shared = { ...fragments };
  for (const [at, [name, values]] of columns.entries())
    (shared[name] = all.subarray(at * length, (at + 1) * length)).set(values);
  return shared;
}

/** How many pseudo-MS/MS spectra stand in a scan's place. Nothing if the scan itself is written. */
export function pseudoSpectraAt(
  { pseudoSpectra }: Pick<PlannedFunction, 'pseudoSpectra'>,
  scan: number,
): number | undefined {
  return pseudoSpectra && pseudoSpectra.firstOfScan[scan + 1]! - pseudoSpectra.firstOfScan[scan]!;
}

/** The low-energy scan that came last before `time`, or the first. */
export const surveyAt = ({ times }: Acquisition, time: number): number => Math.max(0, countUpTo(times, time) - 1);

/** The spectrum in place `nth` among those of a scan. `scanCount` is about how many high-energy scans its peak lasts. */
export function readPseudoSpectrum(
  spectrumList: SpectrumList,
  { low, widths, fragments, precursors, firstOfScan }: PseudoSpectra,
  scan: number,
  nth: number,
): { signal: Signal; time: number; scanCount: number; ion: Omit<Precursor, 'activation'> } {
  const row = FIELDS.length * (firstOfScan[scan]! + nth);
  const found = Object.fromEntries(FIELDS.map((field, at) => [field, precursors[row + at]!])) as FoundPrecursor;
  const { mz, intensity } = spectrumOf(found, fragments[found.period]!, widths);
  const at = surveyAt(low, found.time);
  const survey = low.pieces[low.piece[at]!]!;
  const ion = {
    selectedMz: Math.fround(found.mz),
    charge: found.charge,
    intensity: Math.fround(found.count * widths.ion),
  };
  const drifts = survey.bins && !survey.bins.windows;
  return {
    signal: { mz, intensity, starts: Int32Array.of(0, mz.length) },
    time: Math.fround(found.time),
    scanCount: Math.min(low.times.length, Math.ceil((2 * found.width) / widths.cycle)),
    ion: {
      ...ion,
      ...(drifts && mobilityOf(survey, ion, driftTimeOf(survey.fn, survey.bins!, low.scan[at]!)(found.bin))),
      spectrumId: surveyId(spectrumList, survey, low.scan[at]!),
    },
  };
}
