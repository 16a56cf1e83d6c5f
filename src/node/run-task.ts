/** Converts one run of a command that has several. A thread for each run is faster than sharing each among all threads. */
import { folded } from '../input/run-names.js';
import { resolve } from 'node:path';
import { type Converted, convertWithSummary } from '../convert/convert.js';
import { OptionError } from '../errors.js';
import type { OutputStream } from '../model/output.js';
import type { ReportProgress, TaskRunner } from '../model/worker.js';
import type { ConvertOptions } from '../options/settings.js';
import { statusOf } from './input/disk.js';
import { isStreamOrDevice } from './output/real-path.js';

/** What holds for all the runs. */
export interface BatchRules {
  options: ConvertOptions;
  skipExisting: boolean;
  /** The input of each output that was named, by `outputKey`. */
  inputs: Map<string, string>;
}

/** There is no result for a run that was skipped. */
export type RunTasks = { run: { task: { input: string; output: string }; result: Converted | undefined } };

/** The same for two outputs that would be one file on some system. */
export const outputKey = (path: string): string => folded(resolve(path));

export const allExist = (paths: string[]): boolean =>
  paths.length > 0 && paths.every((path) => statusOf(path)?.isFile() && !isStreamOrDevice(path));

class AlreadyWritten extends Error {}

export async function convertRun(
  input: string,
  output: string | OutputStream,
  { options, skipExisting, inputs }: BatchRules,
  onProgress: ReportProgress,
): Promise<Converted | undefined> {
  // The files of a run with several images are known only once it has been opened.
  const beforeWriting = (paths: string[]): void => {
    for (const path of paths) {
      const other = path === output ? undefined : inputs.get(outputKey(path));
      if (other !== undefined) throw new OptionError(`${other} and ${input} would both be written to ${path}`);
    }
    if (skipExisting && allExist(paths)) throw new AlreadyWritten();
  };
  try {
    return await convertWithSummary(input, output, { ...options, onProgress }, beforeWriting);
  } catch (error) {
    if (error instanceof AlreadyWritten) return undefined;
    throw error;
  }
}

export function runRunner(rules: BatchRules): TaskRunner<RunTasks> {
  const alone = { ...rules, options: { ...rules.options, threads: 1 } };
  return { run: ({ input, output }, report) => convertRun(input, output, alone, report) };
}
