/** Whether the outputs that exist are those that converting the run now would give. */
import { writeFileSync } from 'node:fs';
import { basename, dirname, join, parse } from 'node:path';
import { hasSameOptions } from '../../convert/fingerprint.js';
import { pathsOf } from '../../convert/parts.js';
import { InputError, OutputError } from '../../errors.js';
import { FORMAT_VERSION } from '../../formats/mzml/head.js';
import { formatNamed, formatOfName } from '../../formats/registry.js';
import { digestOf, runFingerprint } from '../../input/fingerprint.js';
import { fileNamed } from '../../input/run-files.js';
import { marksRun } from '../../input/run-names.js';
import type { RunDirectory } from '../../model/run-directory.js';
import { namesIn, readStart, statusOf } from '../../node/input/disk.js';
import { archivePathOf } from '../../node/input/file-kind.js';
import { locateRun } from '../../node/input/locate.js';
import { allExist } from '../../node/run-task.js';
import { type Conversion, presetOf, resolveConversion } from '../../options/expand.js';
import type { ConvertOptions } from '../../options/settings.js';
import { sha1Of } from '../../plan/source-files.js';
import { EXPERIMENT_TABLE_ENDING } from '../../tools/experiment-table.js';
import type { Target } from '../targets.js';
import { type OutputRecord, readOutputRecord } from './output-record.js';

/** A file that users open, with what it says of itself. */
interface Existing extends OutputRecord {
  path: string;
  /** The file, and then its companions. */
  paths: string[];
}

/** What `imageSuffixes` puts before the ending. */
const IMAGE_SUFFIX = /^(\.function\d+)?(\.positive|\.negative)?(\.region\d+)?(?=\.[^.]*$)/;
const OTHER_RUN = 'is of another run, or of an earlier state of this one';

async function withRun<T>(input: string, withPoints: boolean, use: (run: RunDirectory) => T): Promise<Awaited<T>> {
  const directory = await locateRun(input, withPoints);
  try {
    return await use(directory);
  } finally {
    directory.close();
  }
}

async function haveChecksums(run: RunDirectory, sources: OutputRecord['sources']): Promise<boolean> {
  const made = new Map<string, string | undefined>();
  for (const { name, sha1 } of sources) {
    const file = fileNamed(run, name);
    if (!made.has(name)) made.set(name, file && (await sha1Of(file, () => undefined)));
    if (made.get(name) !== sha1) return false;
  }
  return true;
}

function whyIncomplete({ path, paths, isWhole, ibd }: Existing): string | undefined {
  if (statusOf(path)?.size === 0) return `${path} is empty`;
  if (!isWhole) return `${path} is cut short`;
  const [, companion] = paths;
  if (companion === undefined || !ibd) return undefined;
  if (!allExist([companion])) return `${companion} is missing`;
  if (statusOf(companion)!.size < ibd.size) return `${companion} is cut short`;
  const isOwn = readStart(companion, ibd.uuid.length / 2).toString('hex') === ibd.uuid;
  return isOwn ? undefined : `${companion} belongs to another imzML`;
}

function whyNoTable({ fingerprint }: Existing, output: string, { options }: Conversion): string | undefined {
  const table = `${formatOfName(output)?.stem ?? output}.${EXPERIMENT_TABLE_ENDING}`;
  const isNeeded = fingerprint?.isMse && presetOf(options)?.needs.includes('experiment table');
  return isNeeded && !statusOf(table)?.size ? `${table} is missing or empty` : undefined;
}

function whyMadeDifferently(file: Existing, conversion: Conversion): string | undefined {
  const { path, version, fingerprint, isGzipped, sources } = file;
  if (version === undefined) return `${path} does not say what it was made from`;
  if (version !== FORMAT_VERSION || !fingerprint) return `${path} was made by another release`;
  const isSame =
    hasSameOptions(fingerprint, conversion) &&
    isGzipped === conversion.output.gzip &&
    sources.length > 0 === (conversion.options.sourceChecksums ?? true);
  return isSame ? undefined : `${path} was made with other options`;
}

/**
 * The fingerprint misses a change within a file that keeps its size. The file's times show such a change, but also a
 * mere copy or `chmod`, so the checksums decide. A hidden file keeps their verdict until something is touched again.
 */
async function whyChangedWithin(input: string, run: RunDirectory, files: Existing[]): Promise<string | undefined> {
  const own = [...run.files.values()].map(({ path }) => path);
  const paths = run.isPacked ? [archivePathOf(input)?.archive ?? input] : [run.path, ...own];
  const changed = paths.flatMap((path) => statusOf(path) ?? []).flatMap(({ mtimeMs, ctimeMs }) => [mtimeMs, ctimeMs]);
  const written = files.map(({ path }) => statusOf(path)?.mtimeMs ?? 0);
  if (changed.every((time) => written.every((ofOutput) => time < ofOutput))) return undefined;
  const { path } = files[0]!;
  const sources = files.flatMap((file) => file.sources);
  const listed = new Set(sources.map(({ name }) => fileNamed(run, name)));
  // Drift bins are listed only if they are written, although the search for a precursor reads them too.
  const [, unlisted] = [...run.files].find(([key, file]) => marksRun(key) && !listed.has(file)) ?? [];
  if (unlisted) return `${path} is older than the run, and has no checksum of ${unlisted.name}`;
  const memo = join(dirname(path), `.${basename(path)}.checked`);
  const state = digestOf([JSON.stringify([changed, written])]);
  if (allExist([memo]) && readStart(memo, state.length).toString() === state) return undefined;
  if (!(await withRun(input, true, (whole) => haveChecksums(whole, sources)))) return `${path} ${OTHER_RUN}`;
  try {
    writeFileSync(memo, state);
  } catch {
    // The next update reads the run again.
  }
  return undefined;
}

/** The checksums of a run's indexes and header tell it from other runs, and the outputs of every release record them. */
async function isOfRun(run: RunDirectory, { fingerprint, sources }: Existing): Promise<boolean> {
  if (fingerprint?.run === runFingerprint(run)) return true;
  const identifying = sources.filter(({ name }) => /(_header\.txt|\.idx)$/i.test(name));
  return identifying.length > 0 ? haveChecksums(run, identifying) : !fingerprint;
}

function existing(paths: string[]): Existing | undefined {
  const record = readOutputRecord(paths[0]!);
  return record && { ...record, path: paths[0]!, paths };
}

/** Gives the error's message in place of the result, since one unreadable run or output must not end the batch. */
async function orFailure<T>(judge: () => Promise<T>): Promise<T | string> {
  try {
    return await judge();
  } catch (error) {
    if (!(error instanceof InputError || error instanceof OutputError)) throw error;
    return error.message;
  }
}

/** The outputs that one command finds. Each folder is listed once, however many runs go there. */
export class ExistingOutputs {
  private readonly listings = new Map<string, string[]>();

  constructor(private readonly options: ConvertOptions) {}

  /** Why `--update` must convert the run again, or `undefined` if it need not. At least one file was `found`. */
  async whyOutOfDate({ input, output }: Target, found: Existing[]): Promise<string | undefined> {
    const conversion = resolveConversion(this.options, output);
    const judge = async (run: RunDirectory): Promise<string | undefined> => {
      const ofRun = runFingerprint(run);
      const whyStale = (file: Existing): string | undefined =>
        whyIncomplete(file) ??
        whyMadeDifferently(file, conversion) ??
        (file.fingerprint!.run === ofRun ? whyNoTable(file, output, conversion) : `${file.path} ${OTHER_RUN}`);
      // An earlier state of the run may have had other images, whose files are still there.
      const current = found.find((file) => !whyStale(file));
      if (!current) return whyStale(found[0]!);
      const files: Existing[] = [];
      for (const suffix of current.fingerprint!.images ?? ['']) {
        const [path] = pathsOf(output, formatNamed(conversion.output.format), suffix);
        const file = found.find((each) => each.path === path);
        const why = file ? whyStale(file) : `${path} is missing`;
        if (why) return why;
        files.push(file!);
      }
      return whyChangedWithin(input, run, files);
    };
    return orFailure(() => withRun(input, false, judge));
  }

  /** What is wrong with the files for whose sake `--skip-existing` skips a run. */
  async faults({ input, output }: Target): Promise<string[]> {
    const conversion = resolveConversion(this.options, output);
    const found = this.find(output);
    const files = found[0]?.path === output ? found.slice(0, 1) : found;
    const ours = files.filter(({ version }) => version !== undefined);
    const faults: string[] = [];
    const compare = async (run: RunDirectory): Promise<void> => {
      for (const file of ours) if (!(await isOfRun(run, file))) faults.push(`${file.path} ${OTHER_RUN}`);
    };
    const failure = await orFailure(async () => {
      faults.push(...files.flatMap((file) => whyIncomplete(file) ?? whyNoTable(file, output, conversion) ?? []));
      if (ours.length > 0) await withRun(input, false, compare);
    });
    return failure ? [...faults, `its output could not be checked: ${failure}`] : faults;
  }

  /** `output`, and for imzML the names that images of its run would have, as far as they exist. */
  find(output: string): Existing[] {
    const format = formatNamed(resolveConversion(this.options, output).output.format);
    const suffixes = format.holdsImages ? this.suffixesBeside(output) : [];
    return [...new Set(['', ...suffixes])].flatMap((suffix) => existing(pathsOf(output, format, suffix)) ?? []);
  }

  private suffixesBeside(output: string): string[] {
    const folder = dirname(output);
    const names = this.listings.get(folder) ?? namesIn(folder).map((name) => name.normalize());
    this.listings.set(folder, names);
    const stem = parse(output).name.normalize();
    return names.flatMap((name) => (name.startsWith(stem) && IMAGE_SUFFIX.exec(name.slice(stem.length))?.[0]) || []);
  }
}
