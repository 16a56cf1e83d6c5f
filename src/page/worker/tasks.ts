/** All that the page can ask of a Worker. */
import { describeResult, warningsOf } from '../../convert/convert-result.js';
import { convertWithSummary } from '../../convert/convert.js';
import { extract } from '../../extract/extract.js';
import { previewConversion } from '../../info/preview.js';
import { runInfoOf } from '../../info/run-info.js';
import { kernelFor } from '../../kernel/kernel.js';
import type { RunInfo } from '../../model/run-info.js';
import type { ConvertOptions } from '../../options/settings.js';
import { openRawRun } from '../../raw/raw-run.js';
import type { TableRequest } from '../../report/charts.js';
import type { PreviewWithSummary } from '../../report/facts.js';
import { gatherContent } from '../../report/gather.js';
import type { ChosenFile, FoundRun, Running } from '../messages.js';
import { findRuns, offer, unpack } from './runs.js';
import { type FunctionChoice, Viewer } from './viewer.js';

export interface Description {
  info: RunInfo;
  preview: PreviewWithSummary;
}

let viewer: Viewer;

async function openViewer(run: FoundRun, salvage: boolean): Promise<FunctionChoice[]> {
  viewer = new Viewer(await openRawRun(offer(run)), salvage);
  return viewer.choices();
}

export const TASKS = {
  /** Fails in a browser that cannot run the kernel. */
  start: () => void kernelFor(0),
  find: (_: Running, files: ChosenFile[], readable?: Blob) => findRuns(files, readable),
  unpack: (running: Running, run: FoundRun) => unpack(run, true, running),

  describe: async (_: Running, found: FoundRun): Promise<Description> => {
    const run = await openRawRun(offer(found), { withPoints: false });
    return { info: await runInfoOf(run), preview: await previewConversion(run) };
  },
  report: async (_: Running, run: FoundRun) => gatherContent(await openRawRun(offer(run)), false),

  /** Opens the run that `total`, `spectrum` and `trace` are about. */
  view: (_: Running, run: FoundRun, salvage: boolean) => openViewer(run, salvage),
  total: (...args: Parameters<Viewer['total']>) => viewer.total(...args),
  spectrum: (...args: Parameters<Viewer['spectrum']>) => viewer.spectrum(...args),
  trace: (...args: Parameters<Viewer['trace']>) => viewer.trace(...args),

  extract: (_: Running, run: FoundRun, { kind, options }: TableRequest, output: string) =>
    extract(kind, offer(run), output, options),

  convert: async (
    { onProgress }: Running,
    run: FoundRun,
    options: ConvertOptions,
    output: string,
  ): Promise<{ lines: string[]; warnings: string[] }> => {
    const { result, summary } = await convertWithSummary(offer(run), output, { ...options, onProgress });
    return { lines: describeResult(run.path, output, result, summary), warnings: warningsOf(result) };
  },
};
