/** The `spectrum` element. */
import type { PeakSummary } from '../../model/peak-summary.js';
import type { Precursor, Range, Spectrum, SpectrumKind } from '../../model/spectrum.js';
import { type ArrayKind, type ArrayWriter, arrayKind } from './arrays.js';
import { precursorXml, productXml } from './precursor-xml.js';
import { TERMS, type Term, UNITS } from './terms.js';
import { flag, flat, list, paramWriter, remembering, userParam } from './xml.js';

export const SPECTRUM_TYPES: Record<SpectrumKind, Term> = {
  ms1: TERMS.ms1Spectrum,
  msn: TERMS.msnSpectrum,
  'precursor-ion': TERMS.precursorIonSpectrum,
  'neutral-loss': TERMS.neutralLossSpectrum,
  'neutral-gain': TERMS.neutralGainSpectrum,
  srm: TERMS.srmSpectrum,
  sim: TERMS.simSpectrum,
  'diode-array': TERMS.radiationSpectrum,
  processed: TERMS.massSpectrum,
};
export const POLARITY_XML = { positive: flag(TERMS.positive), negative: flag(TERMS.negative) };
export const COUNTS = arrayKind(TERMS.intensityArray, 'counts', UNITS.counts);

const TYPE_XML = Object.fromEntries(Object.entries(SPECTRUM_TYPES).map(([kind, term]) => [kind, flag(term)]));
const CALIBRATION = flag(TERMS.calibrationSpectrum);
const CENTROID = flag(TERMS.centroid);
const PROFILE = flag(TERMS.profile);
const SINGLE_SCAN = flag(TERMS.noCombination);
const SUMMED_SCANS = flag(TERMS.sumOfSpectra);

const PSEUDO_MSMS = userParam('derived spectrum', 'pseudo-MS/MS');

const level = remembering(paramWriter(TERMS.msLevel));
const title = paramWriter(TERMS.title);
const basePeakMz = paramWriter(TERMS.basePeakMz, UNITS.mz);
const basePeakIntensity = paramWriter(TERMS.basePeakIntensity, UNITS.counts);
const totalIonCurrent = paramWriter(TERMS.totalIonCurrent);
const lowestMz = paramWriter(TERMS.lowestMz, UNITS.mz);
const highestMz = paramWriter(TERMS.highestMz, UNITS.mz);
const lowestWavelength = paramWriter(TERMS.lowestWavelength, UNITS.nanometre);
const highestWavelength = paramWriter(TERMS.highestWavelength, UNITS.nanometre);
const preset = remembering(paramWriter(TERMS.presetScanConfiguration));
const startTime = remembering(paramWriter(TERMS.scanStartTime, UNITS.minute));
const driftTime = paramWriter(TERMS.driftTime, UNITS.millisecond);
const scanOffset = paramWriter(TERMS.scanOffset, UNITS.mz);
const faimsVoltage = paramWriter(TERMS.faimsVoltage, UNITS.volt);
// The vocabulary allows its own term only on the instrument's source.
const coneVoltage = remembering((volts?: number) => userParam(TERMS.coneVoltage.name, volts, UNITS.volt));
const precursorsXml = remembering((precursors: Precursor[]) => list('precursorList', precursors.map(precursorXml)));
const NO_PEAKS = flat(basePeakIntensity(0) + totalIonCurrent(0));

function axisWriters(term: Term, unit: Term, role: 'mz' | 'coordinate'): AxisWriters {
  const [lower, upper] = [paramWriter(TERMS.windowLowerLimit, unit), paramWriter(TERMS.windowUpperLimit, unit)];
  const window = remembering(({ from, to }: Range) =>
    list('scanWindowList', [`<scanWindow>\n${lower(from)}${upper(to)}</scanWindow>\n`]),
  );
  return { array: arrayKind(term, role, unit), window };
}
interface AxisWriters {
  array: ArrayKind;
  window: (range: Range) => string;
}
const AXES = {
  mz: axisWriters(TERMS.mzArray, UNITS.mz, 'mz'),
  mass: axisWriters(TERMS.massArray, UNITS.dalton, 'mz'),
  wavelength: axisWriters(TERMS.wavelengthArray, UNITS.nanometre, 'coordinate'),
};
const ABSORBANCE_COUNTS = arrayKind(TERMS.intensityArray, 'reading', UNITS.counts);
const DRIFT_TIMES = arrayKind(TERMS.mobilityArray, 'coordinate', UNITS.millisecond);
const QUADRUPOLE_LOWER = arrayKind(TERMS.quadrupoleLowerArray, 'coordinate', UNITS.mz);
const QUADRUPOLE_UPPER = arrayKind(TERMS.quadrupoleUpperArray, 'coordinate', UNITS.mz);

function peaksXml({ axis, mz }: Spectrum, peaks: PeakSummary): string {
  if (mz.length === 0) return NO_PEAKS;
  const totals = basePeakIntensity(peaks.basePeakIntensity) + totalIonCurrent(peaks.total);
  if (peaks.basePeak < 0 || axis === 'mass') return totals;
  if (axis === 'wavelength') return totals + lowestWavelength(peaks.lowestMz) + highestWavelength(peaks.highestMz);
  return basePeakMz(mz[peaks.basePeak]) + totals + lowestMz(peaks.lowestMz) + highestMz(peaks.highestMz);
}

function scanXml(spectrum: Spectrum, scanParams: string): string {
  const { scanWindow, quadrupoleWindow, stagePosition, neutralMass, axis } = spectrum;
  return (
    '<scanList count="1">\n' +
    (spectrum.scanCount > 1 ? SUMMED_SCANS : SINGLE_SCAN) +
    '<scan>\n' +
    scanParams +
    preset(spectrum.functionNumber) +
    startTime(spectrum.time) +
    driftTime(spectrum.driftTime) +
    scanOffset(neutralMass) +
    faimsVoltage(spectrum.faimsVoltage) +
    coneVoltage(spectrum.coneVoltage) +
    userParam('scanning quadrupole position lower bound', quadrupoleWindow?.from, UNITS.mz) +
    userParam('scanning quadrupole position upper bound', quadrupoleWindow?.to, UNITS.mz) +
    userParam('stage x position', stagePosition?.x, UNITS.millimetre) +
    userParam('stage y position', stagePosition?.y, UNITS.millimetre) +
    (scanWindow ? AXES[axis].window(scanWindow) : '') +
    '</scan>\n</scanList>\n'
  );
}

function arraysXml({ axis, mz, intensity, driftTimes, quadrupoleWindows }: Spectrum, writeArray: ArrayWriter): string {
  return (
    `<binaryDataArrayList count="${driftTimes ? 3 : quadrupoleWindows ? 4 : 2}">\n` +
    writeArray(AXES[axis].array, mz) +
    writeArray(axis === 'wavelength' ? ABSORBANCE_COUNTS : COUNTS, intensity) +
    (driftTimes ? writeArray(DRIFT_TIMES, driftTimes) : '') +
    (quadrupoleWindows
      ? writeArray(QUADRUPOLE_LOWER, quadrupoleWindows.from) + writeArray(QUADRUPOLE_UPPER, quadrupoleWindows.to)
      : '') +
    '</binaryDataArrayList>\n'
  );
}

/** `scanParams` are further cvParams of its scan. */
export function spectrumXml(spectrum: Spectrum, peaks: PeakSummary, writeArray: ArrayWriter, scanParams = ''): string {
  return (
    `<spectrum index="${spectrum.index}" id="${spectrum.id}" defaultArrayLength="${spectrum.mz.length}">\n` +
    TYPE_XML[spectrum.kind]! +
    (spectrum.lockSpray ? CALIBRATION : '') +
    // Without a level, OpenMS takes a UV spectrum for MS1.
    level(spectrum.msLevel ?? 0) +
    (spectrum.polarity ? POLARITY_XML[spectrum.polarity] : '') +
    (spectrum.centroided ? CENTROID : PROFILE) +
    peaksXml(spectrum, peaks) +
    title(spectrum.title) +
    userParam('native id', spectrum.nativeId) +
    (spectrum.pseudoMsms ? PSEUDO_MSMS : '') +
    scanXml(spectrum, scanParams) +
    precursorsXml(spectrum.precursors) +
    list('productList', spectrum.products.map(productXml)) +
    arraysXml(spectrum, writeArray) +
    '</spectrum>\n'
  );
}
