/** One conversion, from opening the run to renaming the output into place. */
import { OptionError } from '../errors.js';
import { yieldToEvents } from '../event-loop.js';
import { foreignFormatOf, formatNamed } from '../formats/registry.js';
import { imageSuffixes } from '../imaging/image-words.js';
import { describeEarlyEnd, findEarlyEnd } from '../info/run-info.js';
import type { Fingerprint } from '../model/document.js';
import type { Output, OutputStream } from '../model/output.js';
import type { WorkerPool } from '../model/worker.js';
import { sumOf } from '../numbers.js';
import { resolveConversion } from '../options/expand.js';
import type { ConvertOptions } from '../options/settings.js';
import { pseudoMsmsAdvice } from '../plan/msms.js';
import { planConversion } from '../plan/plan.js';
import { noticeChanges } from '../plan/run-changes.js';
import { reportedSteps, summaryLines } from '../plan/step-words.js';
import { platform } from '../platform.js';
import { openRawRun } from '../raw/raw-run.js';
import { type Threading, withPool } from '../threads/executor.js';
import { prepareForTool } from '../tools/next-tool.js';
import { hashAhead } from './checksums.js';
import type { ConvertResult } from './convert-result.js';
import { fingerprintOf } from './fingerprint.js';
import { type Part, pathsOf, splitByImage } from './parts.js';
import { searchOnThreads } from './search-threads.js';
import { type Written, writePlan } from './write-plan.js';

/** The search for pseudo-MS/MS spectra is about this share of a conversion that has one. */
const SEARCH_SHARE = 0.75;

export interface Converted {
  result: ConvertResult;
  /** The lines of the command's summary. */
  summary: string[];
}

const spectraIn = ({ plan }: Part): number => plan.spectrumList.entries.firstIndex.at(-1)!;

/** Adds each output to `files` as it is opened, so that the caller can discard it whatever happens. */
async function writeParts(
  parts: Part[],
  fingerprint: Fingerprint,
  output: string | OutputStream,
  options: ConvertOptions & Threading,
  files: Output[],
): Promise<Written[]> {
  const weights = parts.map((part) => spectraIn(part) + 1);
  const written: Written[] = [];
  for (const [at, { plan, settings, paths }] of parts.entries()) {
    const first = files.length;
    const needsSeeking = formatNamed(settings.format).accepts.stream !== true;
    for (const target of typeof output === 'string' ? paths : [output])
      files.push(platform.openOutput(target, needsSeeking, options.signal));
    const [before, all] = [sumOf(weights.slice(0, at)), sumOf(weights)];
    const onProgress = (done: number): void => options.onProgress?.((before + done * weights[at]!) / all);
    written.push(await writePlan(plan, fingerprint, settings, files.slice(first), { ...options, onProgress }));
    for (const file of files.slice(first)) await file.finish();
  }
  return written;
}

/**
 * As `convert`, with a summary. `beforeWriting` is told the files, which for images only the run can say, and may
 * throw to prevent them.
 */
export async function convertWithSummary(
  input: string,
  output: string | OutputStream,
  given: ConvertOptions,
  beforeWriting?: (paths: string[]) => void,
): Promise<Converted> {
  const path = typeof output === 'string' ? output : undefined;
  const conversion = resolveConversion(given, path);
  const { settings, output: outputSettings } = conversion;
  const { signal: abort } = conversion.options;
  const format = formatNamed(outputSettings.format);
  for (const each of pathsOf(path, format)) platform.guardOutput(input, each);
  if (format.companions?.some((ending) => path?.toLowerCase().endsWith(`.${ending}`)))
    throw new OptionError(`${path} is the name of the file that goes beside it; end it in .${format.endings[0]}`);
  const run = await openRawRun(input, { abort });
  const files: Output[] = [];
  const convertOn = async (pool?: WorkerPool): Promise<Converted> => {
    const options = { ...conversion.options, pool };
    let searched = 0;
    const searcher = searchOnThreads(options, path ?? input, (done) =>
      options.onProgress?.((searched = Math.max(searched, SEARCH_SHARE * done))),
    );
    const stopHashing = options.sourceChecksums === false ? undefined : hashAhead(run.directory, options);
    const plan = await planConversion(run, settings, { abort, searcher, ddaIsImplied: !given.dda }).finally(
      stopHashing,
    );
    const onProgress = (done: number): void => options.onProgress?.(searched + (1 - searched) * done);
    const { parts, images, ...told } = await splitByImage(run, plan, outputSettings, path);
    const paths = parts.flatMap((part) => part.paths);
    for (const each of paths)
      for (const place of new Set([input, run.directory.path])) platform.guardOutput(place, each);
    beforeWriting?.(paths);
    const earlyEnd = images ? undefined : await findEarlyEnd(run);
    if (earlyEnd) plan.notes.push(describeEarlyEnd(earlyEnd));
    if (!images && !options.for && options.pseudoMsms === undefined)
      plan.notes.push(...pseudoMsmsAdvice(run, plan.spectrumList));
    const fingerprint = fingerprintOf(plan, conversion, imageSuffixes(images ?? []));
    noticeChanges(plan, fingerprint);
    let written = await writeParts(parts, fingerprint, output, { ...options, onProgress }, files);
    // A loss is recorded in the head, which has no room left for one.
    if (noticeChanges(plan, fingerprint) && files.every(({ isFile }) => isFile)) {
      for (const file of files.splice(0)) await file.discard();
      written = await writeParts(parts, fingerprint, output, { ...options, onProgress: undefined }, files);
    }
    const beside = await prepareForTool(plan, conversion, path, files, images);
    await yieldToEvents(abort);
    await platform.commit(files);
    const { steps, leftOut } = reportedSteps(plan.steps, format.holdsImages);
    const foreign = foreignFormatOf(path ?? '');
    const misnamed = foreign ? [`${path} holds ${format.name}, although its name says ${foreign}`] : [];
    const notes = [...plan.notes, ...told.notes, ...written.flatMap((part) => part.notes)];
    // The search for pseudo-MS/MS spectra may have met the same scans.
    const met = written.flatMap(({ warnings }) => warnings);
    const result = {
      format: outputSettings.format,
      spectra: sumOf(parts.map(spectraIn)),
      chromatograms: sumOf(written.map(({ chromatograms }) => chromatograms)),
      points: sumOf(written.map(({ points }) => points)),
      bytes: sumOf(files.map((file) => file.bytesWritten())),
      threads: Math.max(...written.map(({ threads }) => threads)),
      files: [...paths, ...beside],
      ...(images && { images }),
      steps,
      lockMass: plan.lockMass,
      leftOut,
      losses: plan.losses,
      notes,
      warnings: [
        ...misnamed,
        ...plan.warnings,
        ...told.warnings,
        ...met.filter((each) => !plan.warnings.includes(each)),
      ],
    };
    return { result, summary: [...told.summary, ...summaryLines({ steps: plan.steps, notes }, format.holdsImages)] };
  };
  try {
    return await withPool(convertOn);
  } finally {
    for (const file of files) await file.discard();
    run.directory.close();
  }
}
