/** What a file must say of a spectrum or chromatogram. Named one by one, so that what a later release adds is not demanded of older files. */
import { TERMS, type Term } from '../formats/mzml/terms.js';
import type { Chromatogram } from '../model/chromatogram.js';
import type { PeakSummary } from '../model/peak-summary.js';
import type { Precursor, Spectrum } from '../model/spectrum.js';
import type { Aspect } from './corrections.js';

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

export function expectSpectrum(
  spectrum: Spectrum,
  peaks: PeakSummary,
  { version, exempt, dropsPoints }: Leeway,
): Expectation {
  const { axis, precursors, quadrupoleWindow, quadrupoleWindows, scanWindow } = spectrum;
  const each = (value: (precursor: Precursor) => Value): Value[] => precursors.map(value);
  const unless = <Item>(aspects: Aspect[], ...items: Item[]): Item[] =>
    aspects.some((aspect) => exempt.has(aspect)) ? [] : items;
  const located = axis === 'mz' && spectrum.mz.length > 0 ? peaks : undefined;
  const total = number(TERMS.totalIonCurrent, peaks.total);
  const massRigour: Rigour = exempt.has('mass scale') ? 'but for a factor' : 'exactly';
  return {
    id: spectrum.id,
    numbers: [
      ...unless(['levels'], number(TERMS.msLevel, spectrum.msLevel ?? (version > 1 ? 0 : undefined))),
      number(TERMS.presetScanConfiguration, spectrum.functionNumber),
      number(TERMS.scanStartTime, spectrum.time),
      ...unless(
        ['drift times'],
        number(TERMS.driftTime, spectrum.driftTime, ...(version > 1 ? each((one) => one.driftTime) : [])),
      ),
      number(TERMS.scanOffset, spectrum.neutralMass),
      number(TERMS.windowLowerLimit, scanWindow?.from),
      number(TERMS.windowUpperLimit, scanWindow?.to),
      ...(!exempt.has('points') ? [total] : dropsPoints ? [] : [{ ...total, rigour: 'roughly' as const }]),
      ...unless(['points'], number(TERMS.basePeakIntensity, peaks.basePeakIntensity)),
      ...unless(
        ['points', 'mass scale'],
        number(TERMS.basePeakMz, located && spectrum.mz[located.basePeak]),
        number(TERMS.lowestMz, located?.lowestMz),
        number(TERMS.highestMz, located?.highestMz),
      ),
      ...(version > 1 ? [number(TERMS.crossSection, ...each((one) => one.ccs))] : []),
      ...unless(['levels'], number(TERMS.isolationTarget, ...each((one) => one.isolationTarget), ...spectrum.products)),
      ...unless(
        ['isolation windows', 'levels'],
        number(TERMS.isolationLowerOffset, ...each((one) => one.isolationOffsets?.lower ?? one.isolationOffset)),
        number(TERMS.isolationUpperOffset, ...each((one) => one.isolationOffsets?.upper ?? one.isolationOffset)),
      ),
      ...unless(['selected ions', 'mass scale', 'levels'], number(TERMS.selectedMz, ...each((one) => one.selectedMz))),
      ...unless(
        ['selected ions', 'levels'],
        number(TERMS.chargeState, ...each((one) => one.charge)),
        number(TERMS.peakIntensity, ...each((one) => one.intensity)),
      ),
      ...unless(
        ['levels'],
        number(TERMS.collisionEnergy, ...each((one) => one.collisionEnergy)),
        number(TERMS.supplementalEnergy, ...each((one) => one.transferEnergy)),
        number(TERMS.rampStart, ...each((one) => one.energyRamp?.from)),
        number(TERMS.rampEnd, ...each((one) => one.energyRamp?.to)),
      ),
      number(user('scanning quadrupole position lower bound'), quadrupoleWindow?.from),
      number(user('scanning quadrupole position upper bound'), quadrupoleWindow?.to),
    ],
    flags: [
      ...polarityFlags(spectrum),
      [TERMS.centroid, spectrum.centroided],
      [TERMS.calibrationSpectrum, spectrum.lockSpray],
      ...unless<[Term, boolean]>(['levels'], [TERMS.etd, precursors.some(({ activation }) => activation === 'ETD')]),
    ],
    arrays: unless<Expectation['arrays'][number]>(
      ['points'],
      { term: AXES[axis], values: spectrum.mz, rigour: massRigour },
      { term: TERMS.intensityArray, values: spectrum.intensity },
      ...unless(['drift times'], { term: TERMS.mobilityArray, values: spectrum.driftTimes }),
      { term: TERMS.quadrupoleLowerArray, values: quadrupoleWindows?.from },
      { term: TERMS.quadrupoleUpperArray, values: quadrupoleWindows?.to },
    ),
  };
}

/** `exempt` holds what any source is exempt from, since the TIC and BPC come from them all. */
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
      ...(repicked && (kind === 'bpc' || dropsPoints) ? [] : [intensity]),
    ],
  };
}
