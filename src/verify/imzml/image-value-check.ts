/** Holds an imzML file's grid, pixels and values against the run. */
import { FUNCTIONS_PARAM, REGION_PARAM } from '../../formats/imzml/image-head.js';
import { IMS } from '../../formats/imzml/imaging-terms.js';
import { pixelSpectra } from '../../formats/imzml/pixel-spectrum.js';
import type { Term } from '../../formats/mzml/terms.js';
import type { ImagePlan } from '../../imaging/image-plans.js';
import type { ImageChannel } from '../../model/image.js';
import { summarizePeaks } from '../../model/peak-summary.js';
import { SpectrumReader } from '../../spectra/spectrum-reader.js';
import type { Repetition, Report } from '../inspection.js';
import type { DecodedArray } from '../mzml/array-decoder.js';
import type { Item, Params } from '../mzml/document-parser.js';
import { type Expectation, expectSpectrum } from '../mzml/expectation.js';
import { differences } from '../mzml/value-check.js';

/** The one of a run's images that the file's `scanSettings` name. */
export function imageNamed(settings: Params, images: ImagePlan[]): ImagePlan | undefined {
  return images.find(
    ({ placement: { info } }) =>
      info.functions.join() === settings.get(FUNCTIONS_PARAM)?.[0] &&
      info.region?.toString() === settings.get(REGION_PARAM)?.[0],
  );
}

export function checkGrid(settings: Params, { placement: { info, axis } }: ImagePlan, report: Report): void {
  const user = (name: string): Term => ({ accession: name, name });
  const ofChannels = (value: (channel: ImageChannel) => number | undefined): (number | undefined)[] =>
    axis?.channels.map(value) ?? [];
  const expected: [Term, (number | undefined)[]][] = [
    [IMS.columns, [info.width]],
    [IMS.rows, [info.height]],
    [IMS.pitchX, [info.pitch.x]],
    [IMS.pitchY, [info.pitch.y]],
    [IMS.originX, [info.origin?.x]],
    [IMS.originY, [info.origin?.y]],
    [user('axis value'), ofChannels(({ position }) => position)],
    [user('precursor m/z'), ofChannels(({ precursorMz }) => precursorMz)],
    [user('product m/z'), ofChannels(({ productMz }) => productMz)],
  ];
  for (const [{ accession, name }, values] of expected) {
    const found = settings.get(accession)?.join(', ') ?? '';
    const wanted = values.filter((value) => value !== undefined).join(', ');
    if (found !== wanted) report(`its ${name} is ${found || 'absent'}, but the run gives ${wanted || 'none'}`);
  }
}

export class ImageValueCheck {
  private readonly spectra: SpectrumReader;
  private readonly expected: Generator<Expectation>;

  constructor(
    { plan: whole, version, exemptions }: Repetition,
    { plan, placement }: ImagePlan,
    private readonly report: Report,
  ) {
    const spectra = (this.spectra = new SpectrumReader(plan.spectrumList));
    const { plannedFunctions, entries, settings } = plan.spectrumList;
    const dropsPoints = (settings.minIntensity ?? settings.thresholds ?? settings.mz) !== undefined;
    const exempt = plannedFunctions.map(
      ({ fn }) => exemptions[whole.spectrumList.plannedFunctions.findIndex((each) => each.fn === fn)]!,
    );
    const asPixel = pixelSpectra(placement.axis, spectra.scratch);
    const { width } = placement.info;
    this.expected = (function* () {
      for (const [read, entry] of spectra.readAll()) {
        const spectrum = asPixel(read);
        const leeway = { version, dropsPoints, exempt: exempt[entries.functionIndex[entry]!]! };
        const expectation = expectSpectrum(spectrum, summarizePeaks(spectrum), leeway);
        const pixel = placement.pixels[entry]!;
        expectation.numbers.push(
          { term: IMS.x, values: [(pixel % width) + 1] },
          { term: IMS.y, values: [Math.floor(pixel / width) + 1] },
        );
        yield expectation;
      }
    })();
  }

  take(item: Item, arrays: DecodedArray[]): void {
    const next = this.expected.next();
    for (const fault of next.done ? ['the run does not give it'] : differences(item, arrays, next.value))
      this.report(`${item.attributes.id}: ${fault}`);
  }

  finish(): void {
    for (const missing of this.expected) this.report(`${missing.id}: the run gives it, but the file lacks it`);
  }

  close(): void {
    this.spectra.close();
  }
}
