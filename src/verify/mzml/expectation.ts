/** What a file must say of a spectrum or chromatogram. Named one by one, so that what a later release adds is not demanded of older files. */
import { TERMS, type Term } from '../../formats/mzml/terms.js';
import type { PeakSummary } from '../../model/peak-summary.js';
import type { Chromatogram, Precursor, Spectrum } from '../../model/spectrum.js';
import type { Aspect } from '../corrections.js';

type Value = number | undefined;

/** `exactly` is the rule; the others are for what a corrected step still leaves to compare. */
export type Rigour = 'exactly' | 'roughly' | 'but for a factor';

export interface Expectation {
  id: string;
  /** A userParam has its name for an accession. */
  numbers: { term: Term; values: Value[]; rigour?: Rigour }[];
  flags: [Term, boolean][];
  arrays: { term: Term; values: Float32Array | Float64Array | Int32Array | undefined; rigour?: Rigour }[];
}

const AXES = { mz: TERMS.mzArray, mass: TERMS.massArray, wavelength: TERMS.wavelengthArray };
const user = (name: string): Term => ({ accession: name, name });
const number = (term: Term, ...values: Value[]): Expectation['numbers'][number] => ({ term, values });

function polarityFlags({ polarity }: Spectrum | Chromatogram): Expectation['flags'] {
  return [
    [TERMS.positive, polarity === 'positive'],
    [TERMS.negative, polarity === 'negative'],
  ];
}

export interface Leeway {
  version: number;
  exempt: Set<Aspect>;
  /** Whether a filter dropped points, so that other points may also give another total. */
  dropsPoints: boolean;
}

type Values = (spectrum: Spectrum, peaks: PeakSummary, version: number) => Value[];

const each =
  (value: (precursor: Precursor) => Value): Values =>
  ({ precursors }) =>
    precursors.map(value);
const located =
  (value: (spectrum: Spectrum, peaks: PeakSummary) => Value): Values =>
  (spectrum, peaks) =>
    spectrum.axis === 'mz' && spectrum.mz.length > 0 ? [value(spectrum, peaks)] : [];

const MASSES: Aspect[] = ['points', 'mass scale'];
const WINDOWS: Aspect[] = ['isolation windows', 'levels'];
const IONS: Aspect[] = ['selected ions', 'levels'];
const LEVELS: Aspect[] = ['levels'];

interface Row {
  term: Term;
  values: Values;
  /** The aspects that exempt from it. */
  unless: Aspect[];
  /** The first format version that has it. */
  since: number;
}

const row = (term: Term, values: Values, unless: Aspect[] = [], since = 0): Row => ({ term, values, unless, since });

/** A table, since V8 takes longer to compile this as one function than all else in `verify`. */
const NUMBERS = [
  row(TERMS.msLevel, ({ msLevel }, _, version) => [msLevel ?? (version > 1 ? 0 : undefined)], LEVELS),
  row(TERMS.presetScanConfiguration, ({ functionNumber }) => [functionNumber]),
  row(TERMS.scanStartTime, ({ time }) => [time]),
  row(
    TERMS.driftTime,
    ({ driftTime, precursors }, _, version) => [
      driftTime,
      ...(version > 1 ? precursors.map((one) => one.driftTime) : []),
    ],
    ['drift times', 'selected ions'],
  ),
  row(TERMS.scanOffset, ({ neutralMass }) => [neutralMass]),
  row(TERMS.windowLowerLimit, ({ scanWindow }) => [scanWindow?.from]),
  row(TERMS.windowUpperLimit, ({ scanWindow }) => [scanWindow?.to]),
  row(TERMS.totalIonCurrent, (_, peaks) => [peaks.total], ['points']),
  row(TERMS.basePeakIntensity, (_, peaks) => [peaks.basePeakIntensity], ['points']),
  row(
    TERMS.basePeakMz,
    located(({ mz }, peaks) => mz[peaks.basePeak]),
    MASSES,
  ),
  row(
    TERMS.lowestMz,
    located((_, peaks) => peaks.lowestMz),
    MASSES,
  ),
  row(
    TERMS.highestMz,
    located((_, peaks) => peaks.highestMz),
    MASSES,
  ),
  row(
    TERMS.crossSection,
    each((one) => one.ccs),
    [...IONS, 'mass scale'],
    2,
  ),
  row(
    TERMS.isolationTarget,
    ({ precursors, products }) => precursors.map((one) => one.isolationTarget).concat(products),
    LEVELS,
  ),
  row(
    TERMS.isolationLowerOffset,
    each((one) => one.isolationOffsets?.lower ?? one.isolationOffset),
    WINDOWS,
  ),
  row(
    TERMS.isolationUpperOffset,
    each((one) => one.isolationOffsets?.upper ?? one.isolationOffset),
    WINDOWS,
  ),
  row(
    TERMS.selectedMz,
    each((one) => one.selectedMz),
    [...IONS, 'mass scale', 'precursor masses'],
  ),
  row(
    TERMS.chargeState,
    each((one) => one.charge),
    IONS,
  ),
  row(
    TERMS.peakIntensity,
    each((one) => one.intensity),
    IONS,
  ),
  row(
    TERMS.collisionEnergy,
    each((one) => one.collisionEnergy),
    LEVELS,
  ),
  row(
    TERMS.supplementalEnergy,
    each((one) => one.transferEnergy),
    LEVELS,
  ),
  row(
    TERMS.rampStart,
    each((one) => one.energyRamp?.from),
    LEVELS,
  ),
  row(
    TERMS.rampEnd,
    each((one) => one.energyRamp?.to),
    LEVELS,
  ),
  row(user('scanning quadrupole position lower bound'), ({ quadrupoleWindow }) => [quadrupoleWindow?.from]),
  row(user('scanning quadrupole position upper bound'), ({ quadrupoleWindow }) => [quadrupoleWindow?.to]),
];

function expectNumbers(
  spectrum: Spectrum,
  peaks: PeakSummary,
  { version, exempt, dropsPoints }: Leeway,
): Expectation['numbers'] {
  const isExempt = (aspect: Aspect): boolean => exempt.has(aspect);
  const numbers: Expectation['numbers'] = [];
  for (const { term, values, unless, since } of NUMBERS) {
    if (version >= since && !unless.some(isExempt)) numbers.push({ term, values: values(spectrum, peaks, version) });
  }
  if (exempt.has('points') && !exempt.has('totals') && !dropsPoints)
    numbers.push({ term: TERMS.totalIonCurrent, values: [peaks.total], rigour: 'roughly' });
  return numbers;
}

function expectArrays(spectrum: Spectrum, exempt: Set<Aspect>): Expectation['arrays'] {
  if (exempt.has('points')) return [];
  const { axis, quadrupoleWindows } = spectrum;
  const arrays: Expectation['arrays'] = [
    { term: AXES[axis], values: spectrum.mz, rigour: exempt.has('mass scale') ? 'but for a factor' : 'exactly' },
    { term: TERMS.intensityArray, values: spectrum.intensity },
    { term: TERMS.quadrupoleLowerArray, values: quadrupoleWindows?.from },
    { term: TERMS.quadrupoleUpperArray, values: quadrupoleWindows?.to },
  ];
  if (!exempt.has('drift times')) arrays.push({ term: TERMS.mobilityArray, values: spectrum.driftTimes });
  return arrays;
}

export function expectSpectrum(spectrum: Spectrum, peaks: PeakSummary, leeway: Leeway): Expectation {
  const { exempt } = leeway;
  const flags = polarityFlags(spectrum);
  flags.push([TERMS.centroid, spectrum.centroided], [TERMS.calibrationSpectrum, spectrum.lockSpray]);
  flags.push([user('derived spectrum'), spectrum.pseudoMsms === true]);
  if (!exempt.has('levels'))
    flags.push([TERMS.etd, spectrum.precursors.some(({ activation }) => activation === 'ETD')]);
  return {
    id: spectrum.id,
    numbers: expectNumbers(spectrum, peaks, leeway),
    flags,
    arrays: expectArrays(spectrum, exempt),
  };
}

/** `exempt` holds what any function is exempt from, since the TIC and BPC come from them all. */
export function expectChromatogram(chromatogram: Chromatogram, { exempt, dropsPoints }: Leeway): Expectation {
  const { kind } = chromatogram;
  const repicked = exempt.has('points') && (kind === 'tic' || kind === 'bpc');
  const rigour: Rigour = repicked ? 'roughly' : 'exactly';
  const intensity = { term: TERMS.intensityArray, values: chromatogram.intensity, rigour };
  return {
    id: chromatogram.id,
    numbers: [
      number(TERMS.isolationTarget, chromatogram.precursorMz, chromatogram.productMz),
      number(TERMS.collisionEnergy, chromatogram.collisionEnergy),
    ],
    flags: polarityFlags(chromatogram),
    arrays: [
      { term: TERMS.timeArray, values: chromatogram.time },
      { term: TERMS.nonStandardArray, values: chromatogram.functionNumbers },
      ...(repicked && (kind === 'bpc' || dropsPoints || exempt.has('totals')) ? [] : [intensity]),
    ],
  };
}
