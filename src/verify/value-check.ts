/** Holds a file's spectra and chromatograms against those that the run gives when the recorded processing is repeated. */
import type { Chromatogram } from '../model/chromatogram.js';
import { type PeakSummary, summarizePeaks } from '../model/peak-summary.js';
import type { Precursor, Spectrum } from '../model/spectrum.js';
import { TERMS, type Term } from '../formats/mzml/terms.js';
import { addToTotals, emptyTotals, readChromatograms } from '../plan/chromatograms.js';
import type { Plan } from '../plan/plan.js';
import { ScanReader } from '../spectra/scan-reader.js';
import { SpectrumReader } from '../spectra/spectrum-reader.js';
import type { DecodedArray } from './array-decoder.js';
import type { Item } from './document-parser.js';
import type { Report } from './structure-check.js';

type Value = number | undefined;

/** Named one by one, so that what a later release adds is not demanded of older files. */
interface Expectation {
  id: string;
  /** A userParam has its name for an accession. */
  numbers: [Term, ...Value[]][];
  flags: [Term, boolean][];
  arrays: [Term, Float32Array | Float64Array | undefined][];
}

const AXES = { mz: TERMS.mzArray, mass: TERMS.massArray, wavelength: TERMS.wavelengthArray };
const user = (name: string): Term => ({ accession: name, name });

function polarityFlags({ polarity }: Spectrum | Chromatogram): Expectation['flags'] {
  return [
    [TERMS.positive, polarity === 'positive'],
    [TERMS.negative, polarity === 'negative'],
  ];
}

function expectSpectrum(spectrum: Spectrum, peaks: PeakSummary): Expectation {
  const { axis, precursors, quadrupoleWindow, quadrupoleWindows, scanWindow } = spectrum;
  const each = (value: (precursor: Precursor) => Value): Value[] => precursors.map(value);
  const located = axis === 'mz' && spectrum.mz.length > 0 ? peaks : undefined;
  return {
    id: spectrum.id,
    numbers: [
      [TERMS.msLevel, spectrum.msLevel],
      [TERMS.presetScanConfiguration, spectrum.functionNumber],
      [TERMS.scanStartTime, spectrum.time],
      [TERMS.driftTime, spectrum.driftTime],
      [TERMS.scanOffset, spectrum.neutralMass],
      [TERMS.windowLowerLimit, scanWindow?.from],
      [TERMS.windowUpperLimit, scanWindow?.to],
      [TERMS.totalIonCurrent, peaks.total],
      [TERMS.basePeakIntensity, peaks.basePeakIntensity],
      [TERMS.basePeakMz, located && spectrum.mz[located.basePeak]],
      [TERMS.lowestMz, located?.lowestMz],
      [TERMS.highestMz, located?.highestMz],
      [TERMS.isolationTarget, ...each((one) => one.isolationTarget), ...spectrum.products],
      [TERMS.isolationLowerOffset, ...each((one) => one.isolationOffset)],
      [TERMS.isolationUpperOffset, ...each((one) => one.isolationOffset)],
      [TERMS.selectedMz, ...each((one) => one.selectedMz)],
      [TERMS.chargeState, ...each((one) => one.charge)],
      [TERMS.peakIntensity, ...each((one) => one.intensity)],
      [TERMS.collisionEnergy, ...each((one) => one.collisionEnergy)],
      [TERMS.supplementalEnergy, ...each((one) => one.transferEnergy)],
      [TERMS.rampStart, ...each((one) => one.energyRamp?.from)],
      [TERMS.rampEnd, ...each((one) => one.energyRamp?.to)],
      [user('scanning quadrupole position lower bound'), quadrupoleWindow?.from],
      [user('scanning quadrupole position upper bound'), quadrupoleWindow?.to],
    ],
    flags: [
      ...polarityFlags(spectrum),
      [TERMS.centroid, spectrum.centroided],
      [TERMS.calibrationSpectrum, spectrum.lockSpray],
      [TERMS.etd, precursors.some(({ activation }) => activation === 'ETD')],
    ],
    arrays: [
      [AXES[axis], spectrum.mz],
      [TERMS.intensityArray, spectrum.intensity],
      [TERMS.mobilityArray, spectrum.driftTimes],
      [TERMS.quadrupoleLowerArray, quadrupoleWindows?.from],
      [TERMS.quadrupoleUpperArray, quadrupoleWindows?.to],
    ],
  };
}

function expectChromatogram(chromatogram: Chromatogram): Expectation {
  return {
    id: chromatogram.id,
    numbers: [
      [TERMS.isolationTarget, chromatogram.precursorMz, chromatogram.productMz],
      [TERMS.collisionEnergy, chromatogram.collisionEnergy],
    ],
    flags: polarityFlags(chromatogram),
    arrays: [
      [TERMS.timeArray, chromatogram.time],
      [TERMS.intensityArray, chromatogram.intensity],
    ],
  };
}

function firstDifference({ values, bound }: DecodedArray, expected: Float32Array | Float64Array): string | undefined {
  if (values.length !== expected.length) return `has ${values.length} values, but the run gives ${expected.length}`;
  const narrow = values instanceof Float32Array;
  for (let at = 0; at < values.length; at++) {
    const wanted = narrow ? Math.fround(expected[at]!) : expected[at]!;
    if (
      Object.is(values[at], wanted) ||
      Math.abs(values[at]! - wanted) <= bound.absolute + bound.relative * Math.abs(wanted)
    )
      continue;
    return `has ${values[at]} at point ${at}, but the run gives ${wanted}`;
  }
  return undefined;
}

function* differences(item: Item, arrays: DecodedArray[], expected: Expectation): Generator<string, void, void> {
  if (item.attributes.id !== expected.id) return yield `the run gives ${expected.id} in its place`;
  for (const [term, ...values] of expected.numbers) {
    const found = (item.params.get(term.accession) ?? []).map(Number).join(', ');
    const wanted = values.filter((value) => value !== undefined).join(', ');
    if (found !== wanted) yield `its ${term.name} is ${found || 'absent'}, but the run gives ${wanted || 'none'}`;
  }
  for (const [term, present] of expected.flags) {
    if (item.params.has(term.accession) !== present) yield `it is ${present ? 'not' : 'wrongly'} marked "${term.name}"`;
  }
  for (const [term, values] of expected.arrays) {
    const array = arrays.find(({ terms }) => terms.has(term.accession));
    const difference =
      array && values
        ? firstDifference(array, values)
        : array
          ? 'should not be there'
          : values && 'is missing or unreadable';
    if (difference) yield `its ${term.name} ${difference}`;
  }
}

export class ValueCheck {
  private readonly spectra: SpectrumReader;
  private readonly scans = new ScanReader();
  private readonly expected: Record<Item['kind'], Generator<Expectation>>;

  constructor(
    plan: Plan,
    private readonly report: Report,
  ) {
    const spectra = (this.spectra = new SpectrumReader(plan.spectrumList));
    const { scans } = this;
    const totals = emptyTotals(plan.spectrumList.entries.count);
    const spectrum = (function* () {
      for (const [each, entry] of spectra.readAll()) {
        const peaks = summarizePeaks(each);
        addToTotals(totals, entry, peaks);
        yield expectSpectrum(each, peaks);
      }
    })();
    const chromatogram = (function* () {
      // The totals need every spectrum, including any that the file lacks.
      for (const missing of spectrum) report(`${missing.id}: the run gives it, but the file lacks it`);
      for (const each of readChromatograms(plan, totals, scans)) yield expectChromatogram(each);
    })();
    this.expected = { spectrum, chromatogram };
  }

  take(item: Item, arrays: DecodedArray[]): void {
    const next = this.expected[item.kind].next();
    for (const fault of next.done ? ['the run does not give it'] : differences(item, arrays, next.value))
      this.report(`${item.attributes.id}: ${fault}`);
  }

  finish(): void {
    for (const missing of this.expected.chromatogram)
      this.report(`${missing.id}: the run gives it, but the file lacks it`);
  }

  close(): void {
    this.spectra.close();
    this.scans.close();
  }
}
