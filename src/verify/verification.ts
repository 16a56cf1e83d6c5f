/** One pass over a file, feeding every check. */
import { InputError, OptionError, causeOf } from '../errors.js';
import { FORMAT_PARAM, FORMAT_VERSION, RECIPE_PARAM } from '../formats/mzml/head.js';
import { TERMS } from '../formats/mzml/terms.js';
import type { ReadOptions } from '../options/read-options.js';
import { resolveSettings } from '../options/settings.js';
import { planConversion } from '../plan/plan.js';
import { sha1Of } from '../plan/source-files.js';
import { fileKey } from '../input/files.js';
import type { RawRun } from '../raw/raw-run.js';
import { type DecodedArray, decodeArray } from './array-decoder.js';
import { type Container, containerKind, openContainer } from './containers.js';
import { exemptionsFor } from './corrections.js';
import { DocumentParser, type Item, type Params, type Parsed } from './document-parser.js';
import { spectrumMassFault } from './mass-check.js';
import { StructureCheck } from './structure-check.js';
import { ValueCheck } from './value-check.js';
import type { VerifyResult } from './verify-result.js';

const MAX_FAULTS_LISTED = 100;

export class Verification {
  private readonly faults: string[] = [];
  private faultCount = 0;
  private readonly report = (fault: string): void =>
    void (this.faultCount++ < MAX_FAULTS_LISTED && this.faults.push(fault));
  private readonly structure = new StructureCheck(this.report);
  private readonly leftOut: string[] = [];
  private values?: ValueCheck;
  private recipeSeen = false;
  private sourceFiles = 0;

  constructor(
    private readonly path: string,
    private readonly run: RawRun | undefined,
  ) {}

  async perform(): Promise<VerifyResult> {
    const kind = containerKind(this.path);
    const checked: string[] = [];
    let container: Container | undefined;
    try {
      container = await openContainer(this.path, kind);
      const parser = new DocumentParser();
      for await (const bytes of container.xml()) {
        this.structure.takeBytes(bytes);
        for (const parsed of parser.feed(bytes)) await this.take(parsed, container);
      }
      parser.end();
      checked.push('XML', 'array lengths', ...this.structure.finish(container));
      this.values?.finish();
      if (this.sourceFiles > 0) checked.push('source checksums');
      if (this.values) checked.push('values');
      if (this.run && !this.recipeSeen)
        this.report('it records no waters2mzml options, so its values cannot be held against the run');
    } catch (error) {
      if (error instanceof InputError) throw error;
      // HDF5 reports a whole stack, whose last line says the most.
      const cause =
        causeOf(error)
          .split('\n')
          .findLast((line) => /^\s*#\d+/.test(line))
          ?.replace(/^.*\(\): /, '') ?? causeOf(error);
      this.report(`it cannot be read to its end: ${cause}`);
    } finally {
      container?.close();
      this.values?.close();
    }
    const { spectrum, chromatogram } = this.structure.lists;
    return {
      spectra: spectrum.count,
      chromatograms: chromatogram.count,
      checked,
      leftOut: this.leftOut,
      faults: this.faults,
      faultCount: this.faultCount,
    };
  }

  private async take(parsed: Parsed, container: Container): Promise<void> {
    this.structure.take(parsed);
    if (parsed.kind === 'spectrum' || parsed.kind === 'chromatogram') {
      const arrays = this.decodeArrays(parsed, container);
      const fault = spectrumMassFault(arrays);
      if (fault) this.report(`${parsed.attributes.id}: ${fault}`);
      this.values?.take(parsed, arrays);
    } else if (this.run && parsed.kind === 'sourceFile') {
      await this.checkSourceFile(this.run, parsed.attributes.name ?? '', parsed.params);
    } else if (this.run && parsed.kind === 'dataProcessing' && parsed.params.has(RECIPE_PARAM)) {
      await this.repeatProcessing(this.run, parsed.params);
    }
  }

  private decodeArrays({ attributes, arrays }: Item, container: Container): DecodedArray[] {
    return arrays.flatMap((array, at) => {
      try {
        const decoded = decodeArray(array, container);
        const stated = array.attributes.arrayLength ?? attributes.defaultArrayLength;
        if (decoded.values.length !== Number(stated))
          throw new Error(`it has ${decoded.values.length} values, but its stated length is ${stated}`);
        return [decoded];
      } catch (error) {
        this.report(`${attributes.id}: array ${at + 1} is faulty: ${causeOf(error).split('\n')[0]}`);
        return [];
      }
    });
  }

  private async checkSourceFile(run: RawRun, name: string, params: Params): Promise<void> {
    const file = run.directory.files.get(fileKey(name) ?? '');
    this.sourceFiles++;
    if (!file || file.problem) this.report(`the source file ${name} is not in the run`);
    else if ((await sha1Of(file, () => undefined)) !== params.get(TERMS.sha1.accession)?.[0]) {
      this.report(`the source file ${name} has another checksum in the run`);
    }
  }

  private async repeatProcessing(run: RawRun, params: Params): Promise<void> {
    this.recipeSeen = true;
    const version = params.get(FORMAT_PARAM)?.[0];
    if (!(Number(version) <= FORMAT_VERSION))
      return this.report(`its format version is ${version}; a later waters2mzml can check its values`);
    try {
      const options = JSON.parse(params.get(RECIPE_PARAM)![0]!) as ReadOptions;
      const plan = await planConversion(run, resolveSettings(options));
      const { bySource, leftOut } = exemptionsFor(Number(version), plan);
      this.leftOut.push(...leftOut);
      if (bySource.some((aspects) => aspects.has('spectra'))) return;
      this.values = new ValueCheck(plan, Number(version), bySource, this.report);
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof OptionError)) throw error;
      this.report(`the options that it records are damaged: ${error.message}`);
    }
  }
}
