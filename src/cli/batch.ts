/** Converts the targets one after another, and reports on each. */
import { mkdirSync } from 'node:fs';
import { writing } from '../errors.js';
import type { ConvertResult } from '../convert/convert-result.js';
import { convertWithSummary } from '../convert/convert.js';
import { type ConvertOptions, resolveOutputSettings, resolveSettings } from '../options/settings.js';
import { counted } from '../text.js';
import { createProgress } from './progress.js';
import { STANDARD_OUTPUT, type Target, checkTargets, exists } from './targets.js';
import { EXIT, errorText, printJson, tell } from './terminal.js';

export interface BatchOptions {
  quiet?: boolean;
  json?: boolean;
  skipExisting?: boolean;
  /** Files other than runs that the command reads, and so must not replace. */
  alsoRead?: string[];
}

/** As schemas/result.schema.json describes it. */
type Outcome = ({ status: 'converted' } & ConvertResult) | { status: 'skipped' } | { status: 'failed'; error: string };

interface Report {
  outcome: Outcome;
  summary?: string[];
}

function sizeText(bytes: number): string {
  return bytes < 1e6
    ? `${Math.ceil(bytes / 1e3)} kB`
    : bytes < 1e9
      ? `${(bytes / 1e6).toFixed(1)} MB`
      : `${(bytes / 1e9).toFixed(2)} GB`;
}

function report({ input, output }: Target, { outcome, summary = [] }: Report, quiet: boolean): void {
  if (outcome.status === 'failed') return tell(`error: ${outcome.error}`);
  if (outcome.status === 'skipped') return quiet ? undefined : tell(`${input}: skipped, since ${output} exists`);
  const written = `${counted(outcome.spectra, 'spectrum', 'spectra')}, ${counted(outcome.chromatograms, 'chromatogram')}, ${sizeText(outcome.bytes)}`;
  const where = output === STANDARD_OUTPUT ? 'standard output' : output;
  if (!quiet) tell(`${input} -> ${where}: ${written}`, ...summary.map((line) => `  ${line}`));
  // Even under -q: these say that a number may not be what the user thinks.
  tell(
    ...[...outcome.losses.map((loss) => `salvaged, with data lost: ${loss}`), ...outcome.warnings].map(
      (line) => `warning: ${input}: ${line}`,
    ),
  );
}

async function convertTarget({ input, output, directory, problem }: Target, options: ConvertOptions): Promise<Report> {
  if (problem) return { outcome: { status: 'failed', error: `${input}: ${problem}` } };
  try {
    if (directory !== undefined) writing(directory, () => mkdirSync(directory, { recursive: true }));
    const { result, summary } = await convertWithSummary(
      input,
      output === STANDARD_OUTPUT ? process.stdout : output,
      options,
    );
    return { outcome: { status: 'converted', ...result }, summary };
  } catch (error) {
    return { outcome: { status: 'failed', error: errorText(error, input) } };
  }
}

/** Returns the exit code. */
export async function convertAll(
  targets: Target[],
  options: ConvertOptions,
  { quiet = false, json, skipExisting, alsoRead }: BatchOptions,
): Promise<number> {
  resolveSettings(options);
  for (const { output } of targets) resolveOutputSettings(options, output === STANDARD_OUTPUT ? undefined : output);
  checkTargets(targets, alsoRead);

  const progress = await createProgress(targets.length, quiet);
  const failures: string[] = [];
  let skipped = 0;
  for (const [at, target] of targets.entries()) {
    const { input, output } = target;
    const onProgress = (done: number): void => progress.update(at, input, done);
    onProgress(0);
    const skips = skipExisting && !target.problem && output !== STANDARD_OUTPUT && exists(output);
    const ended: Report = skips
      ? { outcome: { status: 'skipped' } }
      : await convertTarget(target, { ...options, onProgress });
    const { outcome } = ended;
    progress.clear();
    report(target, ended, quiet);
    if (json) printJson({ input, output, ...outcome });
    if (outcome.status === 'skipped') skipped++;
    if (outcome.status === 'failed')
      failures.push(outcome.error.startsWith(input) ? outcome.error : `${input}: ${outcome.error}`);
  }
  if (targets.length > 1 && (!quiet || failures.length > 0)) {
    const converted = targets.length - skipped - failures.length;
    tell(
      `${converted} converted, ${skipped} skipped, ${failures.length} failed${failures.length > 0 ? ':' : ''}`,
      ...failures.map((line) => `  ${line}`),
    );
  }
  return failures.length > 0 ? EXIT.failure : EXIT.success;
}
