/** Holds a file's spectra and chromatograms against those that the run gives when the recorded processing is repeated. */
import { summarizePeaks } from '../../model/peak-summary.js';
import { addToTotals, emptyTotals, readChromatograms } from '../../plan/chromatograms.js';
import { ScanReader } from '../../spectra/scan-reader.js';
import { SpectrumReader } from '../../spectra/spectrum-reader.js';
import type { Repetition, Report } from '../inspection.js';
import type { DecodedArray } from './array-decoder.js';
import type { Item } from './document-parser.js';
import { type Expectation, type Rigour, expectChromatogram, expectSpectrum } from './expectation.js';

/** Sums of 32-bit intensities in another order. */
const ROUGH_SHARE = 1e-5;
/** Masses are rounded to 32 bits after each multiplication, and the factor is read from two such masses. */
const RESCALING_SHARE = 2 ** -22;

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

const haveSameBytes = (a: ArrayBufferView, b: ArrayBufferView): boolean =>
  a.constructor === b.constructor && Buffer.compare(bytesOf(a), bytesOf(b)) === 0;

/** Spares writing numbers as text where all is well. */
function areSameNumbers(texts: string[] | undefined, values: (number | undefined)[]): boolean {
  let count = 0;
  for (const value of values) if (value !== undefined && Number(texts?.[count++]) !== value) return false;
  return count === (texts?.length ?? 0);
}

/** In words that follow the array's name. */
export function firstDifference(
  { values, bound }: Pick<DecodedArray, 'values' | 'bound'>,
  expected: Float32Array | Float64Array | Int32Array,
  rigour: Rigour = 'exactly',
): string | undefined {
  if (values.length !== expected.length) return `has ${values.length} values, but the run gives ${expected.length}`;
  if (values.length === 0 || haveSameBytes(values, expected)) return undefined;
  const narrow = values instanceof Float32Array;
  const factor = rigour === 'but for a factor' ? values.at(-1)! / expected.at(-1)! : 1;
  const relative = bound.relative + { exactly: 0, roughly: ROUGH_SHARE, 'but for a factor': RESCALING_SHARE }[rigour];
  for (let at = 0; at < values.length; at++) {
    const wanted = narrow ? Math.fround(factor * expected[at]!) : factor * expected[at]!;
    if (Object.is(values[at], wanted) || Math.abs(values[at]! - wanted) <= bound.absolute + relative * Math.abs(wanted))
      continue;
    return `has ${values[at]} at point ${at}, but the run gives ${wanted}`;
  }
  return undefined;
}

/** The faults of one element, in words that follow its id. */
export function* differences(item: Item, arrays: DecodedArray[], expected: Expectation): Generator<string, void, void> {
  if (item.attributes.id !== expected.id) return yield `the run gives ${expected.id} in its place`;
  for (const { term, values, rigour } of expected.numbers) {
    if (areSameNumbers(item.params.get(term.accession), values)) continue;
    const found = (item.params.get(term.accession) ?? []).map(Number).join(', ');
    const wanted = values.filter((value) => value !== undefined).join(', ');
    const near = rigour === 'roughly' && Math.abs(Number(found) / Number(wanted) - 1) <= ROUGH_SHARE;
    if (found !== wanted && !near)
      yield `its ${term.name} is ${found || 'absent'}, but the run gives ${wanted || 'none'}`;
  }
  for (const [term, present] of expected.flags) {
    if (item.params.has(term.accession) !== present) yield `it is ${present ? 'not' : 'wrongly'} marked "${term.name}"`;
  }
  for (const { term, values, rigour } of expected.arrays) {
    const array = arrays.find(({ terms }) => terms.has(term.accession));
    // One that is there but cannot be read has been reported.
    if (!array && item.arrays.some(({ params }) => params.has(term.accession))) continue;
    const difference =
      array && values ? firstDifference(array, values, rigour) : array ? 'should not be there' : values && 'is missing';
    if (difference) yield `its ${term.name} ${difference}`;
  }
}

export class ValueCheck {
  private readonly spectra: SpectrumReader;
  private readonly scans = new ScanReader();
  private readonly expected: Record<Item['kind'], Generator<Expectation>>;

  constructor(
    { plan, version, exemptions }: Repetition,
    private readonly report: Report,
  ) {
    const spectra = (this.spectra = new SpectrumReader(plan.spectrumList));
    const { scans } = this;
    const { entries, settings } = plan.spectrumList;
    const totals = emptyTotals(entries.count);
    const dropsPoints = (settings.minIntensity ?? settings.thresholds ?? settings.mz) !== undefined;
    const ofAnyFunction = { version, dropsPoints, exempt: new Set(exemptions.flatMap((aspects) => [...aspects])) };
    const spectrum = (function* () {
      for (const [each, entry] of spectra.readAll()) {
        const peaks = summarizePeaks(each);
        addToTotals(totals, entry, peaks);
        yield expectSpectrum(each, peaks, { version, dropsPoints, exempt: exemptions[entries.functionIndex[entry]!]! });
      }
    })();
    const chromatogram = (function* () {
      // The totals need every spectrum, including any that the file lacks.
      for (const missing of spectrum) report(`${missing.id}: the run gives it, but the file lacks it`);
      for (const each of readChromatograms(plan, totals, scans)) yield expectChromatogram(each, ofAnyFunction);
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
