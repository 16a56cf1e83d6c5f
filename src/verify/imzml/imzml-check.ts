/** Checks imzML and the ibd beside it. */
import { causeOf } from '../../errors.js';
import { IMS } from '../../formats/imzml/imaging-terms.js';
import { TERMS } from '../../formats/mzml/terms.js';
import { planImages } from '../../imaging/image-plans.js';
import type { FileKind, Inspection, Repetition } from '../inspection.js';
import { spectrumMassFault } from '../mass-check.js';
import type { DecodedArray } from '../mzml/array-decoder.js';
import { openPlain } from '../mzml/containers.js';
import type { Item, Params, Parsed } from '../mzml/document-parser.js';
import { type Visitor, walkDocument } from '../mzml/document-walk.js';
import { rethrowIfNoFault } from '../no-fault.js';
import { IbdFile, wholeValue } from './ibd-file.js';
import { ImageValueCheck, checkGrid, imageNamed } from './image-value-check.js';

const POSITION_Z = 'IMS:1000052';

class ImzmlCheck implements Visitor {
  private content: Params = new Map();
  private settings: Params = new Map();
  private values?: ImageValueCheck;
  private readonly positions = new Set<string>();
  /** Where a continuous file's first spectrum has its m/z array. */
  private sharedAxis?: string;

  constructor(
    private readonly inspection: Inspection,
    private readonly ibd: IbdFile,
  ) {}

  /** A wrong ibd makes every array wrong, so it must be the first fault. */
  begin(content: Params): Promise<void> {
    this.content = content;
    return this.ibd.checkIdentity(content, this.inspection.report);
  }

  /** The head has given the `scanSettings` by now. */
  async repeat(repetition: Repetition): Promise<void> {
    const { run, report } = this.inspection;
    const image = imageNamed(this.settings, (await planImages(run!, repetition.plan)).images);
    if (!image) return report('the run has no image of the functions and region that it names');
    checkGrid(this.settings, image, report);
    if (this.content.has(IMS.continuous.accession) !== (image.placement.axis !== undefined))
      report(`it should be ${image.placement.axis ? 'continuous' : 'processed'}`);
    this.values = new ImageValueCheck(repetition, image, report);
  }

  take(parsed: Parsed): void {
    if (parsed.kind === 'scanSettings') this.settings = new Map([...parsed.params, ...this.settings]);
    if (parsed.kind !== 'spectrum') return;
    const report = (fault?: string): void =>
      void (fault && this.inspection.report(`${parsed.attributes.id}: ${fault}`));
    report(this.positionFault(parsed.params));
    const arrays = this.readArrays(parsed, report);
    if (arrays.length === parsed.arrays.length) report(this.arraysFault(parsed, arrays));
    this.values?.take(parsed, arrays);
  }

  finish(): string[] {
    const { report } = this.inspection;
    if (this.content.has(IMS.continuous.accession) === this.content.has(IMS.processed.accession))
      report('it must be marked either continuous or processed');
    if ([IMS.columns, IMS.rows].some((term) => !wholeValue(this.settings, term)))
      report('it does not give the number of its columns and rows');
    this.values?.finish();
    this.ibd.checkOverlap(report);
    return ['UUID', 'checksum', 'offsets', 'positions'];
  }

  close(): void {
    this.ibd.close();
    this.values?.close();
  }

  private positionFault(params: Params): string | undefined {
    const [x, y] = [wholeValue(params, IMS.x), wholeValue(params, IMS.y)];
    if (!x || !y) return 'its position is missing, or no whole number from 1';
    const [width = x, height = y] = [wholeValue(this.settings, IMS.columns), wholeValue(this.settings, IMS.rows)];
    if (x > width || y > height) return `its position (${x}, ${y}) lies outside the ${width} × ${height} pixels`;
    const key = `${x} ${y} ${Number(params.get(POSITION_Z)?.[0] ?? 1)}`;
    if (this.positions.has(key)) return `its position (${x}, ${y}) is that of an earlier spectrum`;
    return void this.positions.add(key);
  }

  private readArrays({ arrays }: Item, report: (fault: string) => void): DecodedArray[] {
    return arrays.flatMap(({ params }, at) => {
      try {
        const isShared = this.content.has(IMS.continuous.accession) && params.has(TERMS.mzArray.accession);
        const place = [IMS.offset, IMS.length].map((term) => wholeValue(params, term)).join();
        const array = this.ibd.array(params, isShared && this.sharedAxis !== undefined);
        if (isShared && place !== (this.sharedAxis ??= place))
          throw new Error('it is not the one m/z array that the spectra of a continuous file share');
        return [array];
      } catch (error) {
        rethrowIfNoFault(this.inspection.path, error);
        report(`array ${at + 1} is faulty: ${causeOf(error)}`);
        return [];
      }
    });
  }

  private arraysFault(item: Item, arrays: DecodedArray[]): string | undefined {
    const absent = [TERMS.mzArray, TERMS.intensityArray].find(
      ({ accession }) => !arrays.some(({ terms }) => terms.has(accession)),
    );
    if (absent) return `it has no ${absent.name}`;
    if (arrays.some(({ values }) => values.length !== arrays[0]!.values.length)) return 'its arrays differ in length';
    return spectrumMassFault(item, arrays);
  }
}

export const IMZML: FileKind = {
  recognizes: (start) => /<cvParam\s[^>]*accession=["']IMS:10000(3[01]|80|9[0-2])["']/.test(start),
  async check(inspection) {
    const check = new ImzmlCheck(inspection, new IbdFile(inspection.path));
    try {
      await walkDocument(inspection, openPlain(inspection.path), check);
      return ['XML', ...check.finish()];
    } finally {
      check.close();
    }
  },
};
