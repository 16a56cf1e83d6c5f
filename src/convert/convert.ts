/** One conversion, from opening the run to renaming the output into place. */
import { breathe } from '../breathe.js';
import { formatNamed, formatOfName } from '../formats/registry.js';
import type { OutputStream } from '../model/output-stream.js';
import { type ConvertOptions, resolveOutputSettings, resolveSettings } from '../options/settings.js';
import { refuseOutputInside } from '../output/output-guard.js';
import { type Output, fileOutput, streamOutput } from '../output/output.js';
import { planConversion } from '../plan/plan.js';
import { reportedSteps, summaryLines } from '../plan/step-words.js';
import { closeRawRun, openRawRun } from '../raw/raw-run.js';
import type { ConvertResult } from './convert-result.js';
import { writePlan } from './write-plan.js';

/** As `convert`, with the lines of the command's summary. */
export async function convertWithSummary(
  input: string,
  output: string | OutputStream,
  options: ConvertOptions,
): Promise<{ result: ConvertResult; summary: string[] }> {
  const { signal: abort } = options;
  const path = typeof output === 'string' ? output : undefined;
  const settings = resolveSettings(options);
  const outputSettings = resolveOutputSettings(options, path);
  const { accepts, companions = [] } = formatNamed(outputSettings.format);
  const paths =
    path === undefined ? [] : [path, ...companions.map((ending) => `${formatOfName(path)?.stem ?? path}.${ending}`)];
  for (const each of paths) refuseOutputInside(input, each);
  const run = await openRawRun(input, { abort });
  const files: Output[] = [];
  try {
    for (const each of paths) refuseOutputInside(run.directory.path, each);
    const plan = await planConversion(run, settings, { abort });
    if (typeof output !== 'string') files.push(streamOutput(output));
    for (const each of paths) files.push(fileOutput(each, accepts.stream !== true));
    const { chromatograms, points, threads, warnings } = await writePlan(run, plan, outputSettings, files, options);
    await breathe(abort);
    for (const file of files) file.commit();
    const { steps, leftOut } = reportedSteps(plan.steps);
    const result = {
      format: outputSettings.format,
      spectra: plan.spectrumList.entries.firstIndex.at(-1)!,
      chromatograms,
      points,
      bytes: files.reduce((sum, file) => sum + file.bytesWritten(), 0),
      threads,
      steps,
      lockMass: plan.lockMass,
      leftOut,
      losses: plan.losses,
      notes: plan.notes,
      warnings: [...plan.warnings, ...warnings],
    };
    return { result, summary: summaryLines(plan) };
  } finally {
    for (const file of files) file.discard();
    closeRawRun(run);
  }
}

/**
 * Converts the run at `input`, a `.raw` directory or a zip file of one. `output` is a file, whose name picks
 * the format, or a stream, which is left open. If the promise rejects, no file has been made or changed.
 */
export async function convert(
  input: string,
  output: string | OutputStream,
  options: ConvertOptions = {},
): Promise<ConvertResult> {
  return (await convertWithSummary(input, output, options)).result;
}
