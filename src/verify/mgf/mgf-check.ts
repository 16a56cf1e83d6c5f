/** Checks an MGF file, plain or gzipped. */
import { constants, gunzipSync } from 'node:zlib';
import { CHECKSUM_COMMENT, MZ_DECIMALS, SOURCE_COMMENT } from '../../formats/mgf/mgf-text.js';
import { FORMAT_PARAM, RECIPE_PARAM } from '../../formats/mzml/head.js';
import { parseDecimal } from '../../input/text-file.js';
import type { Spectrum } from '../../model/spectrum.js';
import { SpectrumReader } from '../../spectra/spectrum-reader.js';
import { printable } from '../../text.js';
import type { Aspect } from '../corrections.js';
import type { FileKind, Inspection, Repetition } from '../inspection.js';
import { massFault } from '../mass-check.js';
import { type Container, openGzip, openPlain } from '../mzml/containers.js';
import { firstDifference } from '../mzml/value-check.js';
import { type MgfComment, type MgfSpectrum, readMgf } from './mgf-reader.js';

/** Half the last decimal, and a little for the arithmetic. */
const MZ_BOUND = { absolute: 0.501 * 10 ** -MZ_DECIMALS, relative: 0 };
const EXACT = { absolute: 0, relative: 0 };

const precursorOf = ({ fields }: MgfSpectrum): (number | undefined)[] =>
  (fields.get('PEPMASS') ?? '').trim().split(/\s+/).map(parseDecimal);

function* differences(found: MgfSpectrum, spectrum: Spectrum, exempt: Set<Aspect>): Generator<string, void, void> {
  const { selectedMz, intensity, charge } = spectrum.precursors[0] ?? {};
  const [foundMz, foundIntensity] = precursorOf(found);
  const narrow = (value: number | undefined): number | undefined => value && Math.fround(value);
  const field = (name: string): string | undefined => found.fields.get(name);
  const pairs: [name: string, found: unknown, wanted: unknown][] = [
    ['SCANS', field('SCANS'), String(spectrum.scanNumber ?? spectrum.index + 1)],
    ['RTINSECONDS', narrow(parseDecimal(field('RTINSECONDS'))), narrow(60 * spectrum.time)],
  ];
  // Files of format version 2 have none.
  if (field('IONMODE') !== undefined) pairs.push(['IONMODE', field('IONMODE'), spectrum.polarity]);
  // A title may hold any value.
  if (exempt.size === 0) pairs.push(['TITLE', field('TITLE'), printable(spectrum.title ?? spectrum.id)]);
  if (!exempt.has('selected ions')) {
    pairs.push(
      ['CHARGE', field('CHARGE'), charge && `${Math.abs(charge)}${spectrum.polarity === 'negative' ? '-' : '+'}`],
      ['precursor intensity', narrow(foundIntensity), narrow(intensity)],
    );
    const moved = exempt.has('mass scale') || exempt.has('precursor masses');
    if (!moved && !(Math.abs(foundMz! - selectedMz!) <= MZ_BOUND.absolute))
      pairs.push(['precursor m/z', foundMz, selectedMz]);
  }
  for (const [name, value = 'absent', wanted = 'none'] of pairs) {
    if (value !== wanted && !(value === 'absent' && wanted === 'none'))
      yield `its ${name} is ${String(value)}, but the run gives ${String(wanted)}`;
  }
  if (exempt.has('points')) return;
  const mz = exempt.has('mass scale')
    ? undefined
    : firstDifference({ values: Float64Array.from(found.mz), bound: MZ_BOUND }, spectrum.mz);
  if (mz) yield `its m/z list ${mz}`;
  const heights = firstDifference({ values: Float32Array.from(found.intensity), bound: EXACT }, spectrum.intensity);
  if (heights) yield `its intensity list ${heights}`;
}

class MgfCheck {
  private readonly scans = new Set<string>();
  private version?: string;
  /** Whether the last thing read was the checksum. */
  private sealed = false;
  private values?: Repetition & { reader: SpectrumReader; expected: Generator<[Spectrum, number]> };

  constructor(private readonly inspection: Inspection) {}

  async perform(container: Container): Promise<string[]> {
    const { report } = this.inspection;
    try {
      for await (const item of readMgf(container.xml())) {
        this.sealed = false;
        if (item.kind === 'comment') await this.takeComment(item);
        else this.takeSpectrum(item);
      }
      for (const [missing] of this.values?.expected ?? [])
        report(`${missing.id}: the run gives it, but the file lacks it`);
    } finally {
      container.close();
      this.values?.reader.close();
    }
    if (this.version !== undefined && !this.sealed) report('it does not end in its checksum, so it may be cut short');
    return ['MGF syntax', 'scan numbers', ...(this.sealed ? ['checksum'] : [])];
  }

  private async takeComment({ name, text, checksum }: MgfComment): Promise<void> {
    const { inspection } = this;
    if (name === FORMAT_PARAM) {
      this.version = text;
    } else if (name === RECIPE_PARAM && !this.values) {
      const repetition = await inspection.repeatProcessing(this.version, text);
      if (!repetition) return;
      const reader = new SpectrumReader(repetition.plan.spectrumList);
      this.values = { ...repetition, reader, expected: reader.readAll() };
    } else if (name === SOURCE_COMMENT && this.version !== undefined) {
      const [, sha1, file] = /^(\S*) ?(.*)$/s.exec(text)!;
      inspection.checkSourceFile(String(JSON.parse(file!)), sha1);
    } else if (name === CHECKSUM_COMMENT) {
      this.sealed = true;
      if (text !== checksum) inspection.report(`its checksum is ${text}, but its bytes give ${checksum}`);
    }
  }

  private takeSpectrum(found: MgfSpectrum): void {
    this.inspection.result.spectra++;
    for (const fault of this.faultsOf(found)) this.inspection.report(`the spectrum at line ${found.line}: ${fault}`);
  }

  private *faultsOf(found: MgfSpectrum): Generator<string, void, void> {
    if (!(precursorOf(found)[0]! > 0)) yield 'it has no precursor m/z';
    const scans = found.fields.get('SCANS');
    if (scans !== undefined && this.scans.has(scans)) yield `SCANS=${scans} has been used before`;
    if (scans !== undefined) this.scans.add(scans);
    // The format allows peaks in any order; ours rise.
    const fault = massFault(found.mz, this.version !== undefined);
    if (fault) yield `its m/z list ${fault}`;
    if (!this.values) return;
    const { expected, exemptions, plan } = this.values;
    const next = expected.next();
    if (next.done) return yield 'the run does not give it';
    const [spectrum, entry] = next.value;
    yield* differences(found, spectrum, exemptions[plan.spectrumList.entries.functionIndex[entry]!]!);
  }
}

const isMgf = (start: string): boolean =>
  start.startsWith(`# ${FORMAT_PARAM}`) || (!/^\W*</.test(start) && /^(\xef\xbb\xbf)?BEGIN IONS\s*$/m.test(start));

function inflatedStart(start: string): string {
  try {
    const bytes = Buffer.from(start.slice(0, 1 << 12), 'latin1');
    return gunzipSync(bytes, { finishFlush: constants.Z_SYNC_FLUSH }).toString('latin1');
  } catch {
    return '';
  }
}

export const MGF: FileKind = {
  recognizes: isMgf,
  check: (inspection) => new MgfCheck(inspection).perform(openPlain(inspection.path)),
};

export const GZIPPED_MGF: FileKind = {
  recognizes: (start) => isMgf(inflatedStart(start)),
  check: (inspection) => new MgfCheck(inspection).perform(openGzip(inspection.path)),
};
