/** The `spectrum` element. */
import { utf8 } from '../../bytes.js';
import type { PeakSummary } from '../../model/peak-summary.js';
import type { Precursor, Range, Spectrum, SpectrumKind } from '../../model/spectrum.js';
import { type ArrayKind, type ArrayWriter, arrayKind } from './arrays.js';
import { precursorXml, productXml } from './precursor-xml.js';
import { TERMS, type Term, UNITS } from './terms.js';
import { type Blank, type XmlBytes, blank, flagBytes, paramBlank, remembering } from './xml-bytes.js';
import { flag, list, param, paramWriter, userParam } from './xml.js';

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
export const COUNTS = arrayKind(TERMS.intensityArray, 'counts', UNITS.counts);

const userBlank = (name: string, unit: Term): Blank => blank((value) => userParam(name, value, unit));

const INDEX = blank((index) => `<spectrum index="${index}" id="`);
const LENGTH = blank((length) => `" defaultArrayLength="${length}">\n`);
const TYPES = Object.fromEntries(Object.entries(SPECTRUM_TYPES).map(([kind, term]) => [kind, flagBytes(term)]));
const CALIBRATION = flagBytes(TERMS.calibrationSpectrum);
const POLARITIES = { positive: flagBytes(TERMS.positive), negative: flagBytes(TERMS.negative) };
const CENTROID = flagBytes(TERMS.centroid);
const PROFILE = flagBytes(TERMS.profile);
const BASE_PEAK_MZ = paramBlank(TERMS.basePeakMz, UNITS.mz);
const BASE_PEAK_INTENSITY = paramBlank(TERMS.basePeakIntensity, UNITS.counts);
const TOTAL = paramBlank(TERMS.totalIonCurrent);
const LOWEST_MZ = paramBlank(TERMS.lowestMz, UNITS.mz);
const HIGHEST_MZ = paramBlank(TERMS.highestMz, UNITS.mz);
const LOWEST_WAVELENGTH = paramBlank(TERMS.lowestWavelength, UNITS.nanometre);
const HIGHEST_WAVELENGTH = paramBlank(TERMS.highestWavelength, UNITS.nanometre);
const NO_PEAKS = utf8(param(TERMS.basePeakIntensity, 0, UNITS.counts) + param(TERMS.totalIonCurrent, 0));
const PSEUDO_MSMS = utf8(userParam('derived spectrum', 'pseudo-MS/MS'));
const SINGLE_SCAN = utf8(`<scanList count="1">\n${flag(TERMS.noCombination)}<scan>\n`);
const SUMMED_SCANS = utf8(`<scanList count="1">\n${flag(TERMS.sumOfSpectra)}<scan>\n`);
const DRIFT_TIME = paramBlank(TERMS.driftTime, UNITS.millisecond);
const SCAN_OFFSET = paramBlank(TERMS.scanOffset, UNITS.mz);
const FAIMS_VOLTAGE = paramBlank(TERMS.faimsVoltage, UNITS.volt);
const QUADRUPOLE_FROM = userBlank('scanning quadrupole position lower bound', UNITS.mz);
const QUADRUPOLE_TO = userBlank('scanning quadrupole position upper bound', UNITS.mz);
const STAGE_X = userBlank('stage x position', UNITS.millimetre);
const STAGE_Y = userBlank('stage y position', UNITS.millimetre);
const SCAN_END = utf8('</scan>\n</scanList>\n');
const ARRAY_COUNT = blank((count) => `<binaryDataArrayList count="${count}">\n`);
const END = utf8('</binaryDataArrayList>\n</spectrum>\n');

const titleXml = paramWriter(TERMS.title);
const addLevel = remembering(paramWriter(TERMS.msLevel));
const addPreset = remembering(paramWriter(TERMS.presetScanConfiguration));
const addStartTime = remembering(paramWriter(TERMS.scanStartTime, UNITS.minute));
// The vocabulary allows its own term only on the instrument's source.
const addConeVoltage = remembering((volts?: number) => userParam(TERMS.coneVoltage.name, volts, UNITS.volt));
const addPrecursors = remembering((precursors: Precursor[]) => list('precursorList', precursors.map(precursorXml)));

interface Axis {
  array: ArrayKind;
  addWindow: (xml: XmlBytes, range: Range) => void;
}

function axisOf(term: Term, unit: Term, role: 'mz' | 'coordinate'): Axis {
  const [lower, upper] = [paramWriter(TERMS.windowLowerLimit, unit), paramWriter(TERMS.windowUpperLimit, unit)];
  const addWindow = remembering(({ from, to }: Range) =>
    list('scanWindowList', [`<scanWindow>\n${lower(from)}${upper(to)}</scanWindow>\n`]),
  );
  return { array: arrayKind(term, role, unit), addWindow };
}

const AXES = {
  mz: axisOf(TERMS.mzArray, UNITS.mz, 'mz'),
  mass: axisOf(TERMS.massArray, UNITS.dalton, 'mz'),
  wavelength: axisOf(TERMS.wavelengthArray, UNITS.nanometre, 'coordinate'),
};
const ABSORBANCE_COUNTS = arrayKind(TERMS.intensityArray, 'reading', UNITS.counts);
const DRIFT_TIMES = arrayKind(TERMS.mobilityArray, 'coordinate', UNITS.millisecond);
const QUADRUPOLE_LOWER = arrayKind(TERMS.quadrupoleLowerArray, 'coordinate', UNITS.mz);
const QUADRUPOLE_UPPER = arrayKind(TERMS.quadrupoleUpperArray, 'coordinate', UNITS.mz);

function addPeaks(xml: XmlBytes, { axis, mz }: Spectrum, peaks: PeakSummary): void {
  if (mz.length === 0) return xml.add(NO_PEAKS);
  const hasRange = peaks.basePeak >= 0 && axis !== 'mass';
  if (hasRange && axis === 'mz') xml.fill(BASE_PEAK_MZ, mz[peaks.basePeak]);
  xml.fill(BASE_PEAK_INTENSITY, peaks.basePeakIntensity);
  xml.fill(TOTAL, peaks.total);
  if (!hasRange) return;
  xml.fill(axis === 'mz' ? LOWEST_MZ : LOWEST_WAVELENGTH, peaks.lowestMz);
  xml.fill(axis === 'mz' ? HIGHEST_MZ : HIGHEST_WAVELENGTH, peaks.highestMz);
}

function addScan(xml: XmlBytes, spectrum: Spectrum, scanParams: string | undefined): void {
  const { scanWindow, quadrupoleWindow, stagePosition } = spectrum;
  xml.add(spectrum.scanCount > 1 ? SUMMED_SCANS : SINGLE_SCAN);
  if (scanParams) xml.addText(scanParams);
  addPreset(xml, spectrum.functionNumber);
  addStartTime(xml, spectrum.time);
  xml.fill(DRIFT_TIME, spectrum.driftTime);
  xml.fill(SCAN_OFFSET, spectrum.neutralMass);
  xml.fill(FAIMS_VOLTAGE, spectrum.faimsVoltage);
  addConeVoltage(xml, spectrum.coneVoltage);
  xml.fill(QUADRUPOLE_FROM, quadrupoleWindow?.from);
  xml.fill(QUADRUPOLE_TO, quadrupoleWindow?.to);
  xml.fill(STAGE_X, stagePosition?.x);
  xml.fill(STAGE_Y, stagePosition?.y);
  if (scanWindow) AXES[spectrum.axis].addWindow(xml, scanWindow);
  xml.add(SCAN_END);
}

function addArrays(xml: XmlBytes, spectrum: Spectrum, writeArray: ArrayWriter): void {
  const { axis, driftTimes, quadrupoleWindows } = spectrum;
  xml.fill(ARRAY_COUNT, driftTimes ? 3 : quadrupoleWindows ? 4 : 2);
  writeArray(xml, AXES[axis].array, spectrum.mz);
  writeArray(xml, axis === 'wavelength' ? ABSORBANCE_COUNTS : COUNTS, spectrum.intensity);
  if (driftTimes) writeArray(xml, DRIFT_TIMES, driftTimes);
  if (!quadrupoleWindows) return;
  writeArray(xml, QUADRUPOLE_LOWER, quadrupoleWindows.from);
  writeArray(xml, QUADRUPOLE_UPPER, quadrupoleWindows.to);
}

/** `scanParams` are further cvParams of its scan. */
export function addSpectrum(
  xml: XmlBytes,
  spectrum: Spectrum,
  peaks: PeakSummary,
  writeArray: ArrayWriter,
  scanParams?: string,
): void {
  const { title, nativeId, precursors, products } = spectrum;
  xml.fill(INDEX, spectrum.index);
  xml.addText(spectrum.id);
  xml.fill(LENGTH, spectrum.mz.length);
  xml.add(TYPES[spectrum.kind]!);
  if (spectrum.lockSpray) xml.add(CALIBRATION);
  // Without a level, OpenMS takes a UV spectrum for MS1.
  addLevel(xml, spectrum.msLevel ?? 0);
  if (spectrum.polarity) xml.add(POLARITIES[spectrum.polarity]);
  xml.add(spectrum.centroided ? CENTROID : PROFILE);
  addPeaks(xml, spectrum, peaks);
  if (title !== undefined) xml.addText(titleXml(title));
  if (nativeId !== undefined) xml.addText(userParam('native id', nativeId));
  if (spectrum.pseudoMsms) xml.add(PSEUDO_MSMS);
  addScan(xml, spectrum, scanParams);
  if (precursors.length > 0) addPrecursors(xml, precursors);
  if (products.length > 0) xml.addText(list('productList', products.map(productXml)));
  addArrays(xml, spectrum, writeArray);
  xml.add(END);
}
