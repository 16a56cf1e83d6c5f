/** What the checks of every kind of file share: the faults, the source checksums and the repeating of recorded options. */
import { OptionError } from '../errors.js';
import { FORMAT_VERSION } from '../formats/mzml/head.js';
import { fileNamed } from '../input/run-files.js';
import type { RunFile } from '../model/run-directory.js';
import type { ReadOptions } from '../options/read-options.js';
import { resolveSettings } from '../options/settings.js';
import { type Plan, planConversion } from '../plan/plan.js';
import type { RawRun } from '../raw/raw-run.js';
import { type Aspect, exemptionsFor, refusalSince, settingsAsMeant } from './corrections.js';
import type { VerifyResult } from './verify-result.js';

const MAX_FAULTS_LISTED = 100;

export type Report = (fault: string) => void;

/** The conversion that a file records, planned again. */
export interface Repetition {
  plan: Plan;
  version: number;
  /** For each planned function, what cannot be compared because a processing step has been corrected since. */
  exemptions: Set<Aspect>[];
}

export class Inspection {
  /** A check raises the counts as it reads, so that they also stand for a file that breaks off. */
  readonly result: VerifyResult = { spectra: 0, chromatograms: 0, checked: [], leftOut: [], faults: [], faultCount: 0 };
  readonly report: Report = (fault) =>
    void (this.result.faultCount++ < MAX_FAULTS_LISTED && this.result.faults.push(fault));

  /** For each source file with a checksum, its name if the run's file has another. */
  private readonly differing: Promise<string | undefined>[] = [];
  private readonly withoutChecksum: string[] = [];
  private recipeSeen = false;
  private repeated = false;

  constructor(
    readonly path: string,
    readonly run: RawRun | undefined,
    private readonly sha1Of: (file: RunFile) => Promise<string>,
  ) {}

  /** Does nothing without the run. The checksum is made while the other checks go on. */
  checkSourceFile(name: string, sha1: string | undefined): void {
    if (!this.run) return;
    const file = fileNamed(this.run.directory, name);
    if (!file || file.problem) return this.report(`the source file ${name} is not in the run`);
    if (sha1 === undefined) return void this.withoutChecksum.push(name);
    const outcome = this.sha1Of(file).then((made) => (made === sha1 ? undefined : name));
    // A failure is met when the outcome is awaited.
    outcome.catch(() => undefined);
    this.differing.push(outcome);
  }

  /** These faults come first, since another run explains all the others. */
  async awaitSourceFiles(): Promise<void> {
    const names = (await Promise.all(this.differing)).filter((name) => name !== undefined);
    const faults = names.map((name) => `the source file ${name} has another checksum in the run`);
    this.result.faults = [...faults, ...this.result.faults].slice(0, MAX_FAULTS_LISTED);
    this.result.faultCount += faults.length;
  }

  /**
   * Takes the format version and the options' JSON as the file records them. Gives nothing without the run, or when no
   * value can be compared, and has then said why. Otherwise the caller must compare the values.
   */
  async repeatProcessing(version: string | undefined, options: string): Promise<Repetition | undefined> {
    if (!this.run) return undefined;
    this.recipeSeen = true;
    if (!(Number(version) <= FORMAT_VERSION))
      return void this.report(`its format version is ${version}; a later waters2mzml can check its values`);
    try {
      const settings = settingsAsMeant(Number(version), resolveSettings(JSON.parse(options) as ReadOptions));
      const refusal = refusalSince(Number(version), this.run, settings);
      if (refusal) return void this.result.leftOut.push(refusal);
      const plan = await planConversion(this.run, settings);
      const { byFunction, leftOut } = exemptionsFor(Number(version), plan);
      this.result.leftOut.push(...leftOut);
      if (!byFunction) return undefined;
      this.repeated = true;
      return { plan, version: Number(version), exemptions: byFunction };
    } catch (error) {
      if (!(error instanceof SyntaxError || error instanceof OptionError)) throw error;
      return void this.report(`the options that it records are damaged: ${error.message}`);
    }
  }

  /** For a file that was read to its end. */
  conclude(checked: string[]): void {
    this.result.checked.push(...checked);
    // A conversion records all checksums or none.
    if (this.differing.length > 0) {
      this.result.checked.push('source checksums');
      for (const name of this.withoutChecksum)
        this.report(`the source file ${name} has no checksum, though others have`);
    }
    if (this.repeated) this.result.checked.push('values');
    if (this.run && !this.recipeSeen)
      this.report('it records no waters2mzml options, so its values cannot be held against the run');
  }
}

/** A kind of file that `verify` reads. */
export interface FileKind {
  /** `start` is the file's first 64 KiB, one character for each byte. */
  recognizes(start: string): boolean;
  /**
   * Reports faults, and returns what it checked in the file itself, in words. An `InputError` that it throws ends
   * `verify`; any other error is the fault that the file cannot be read to its end.
   */
  check(inspection: Inspection): Promise<string[]>;
}
