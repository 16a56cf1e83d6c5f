/** One conversion, from opening the run to renaming the output into place. */
import type { DocumentHead, SourceFile } from '../model/document.js';
import type { OutputStream } from '../model/output-stream.js';
import type { ConvertResult } from '../model/result.js';
import { chromatogramXml } from '../formats/mzml/chromatogram-xml.js';
import type { DocumentWriter } from '../formats/mzml/document-writer.js';
import { FragmentBuilder } from '../formats/mzml/fragment.js';
import { PROCESSING_ID, headXml } from '../formats/mzml/head.js';
import { openingTag } from '../formats/mzml/xml.js';
import { type RawRun, closeRawRun, openRawRun } from '../raw/raw-run.js';
import { type Batch, batchesInFlight, cutBatches } from './batches.js';
import { type EntryTotals, chromatogramKinds, emptyTotals, readChromatograms } from '../plan/chromatograms.js';
import { usableCores } from '../threads/cores.js';
import { type Executor, OrderedQueue, inlineExecutor, pooledExecutor } from '../threads/executor.js';
import { type Mismatches, addMismatch, breathe, describeMismatches } from '../plan/findings.js';
import {
  type ConvertOptions,
  type OutputSettings,
  resolveOutputSettings,
  resolveSettings,
} from '../options/settings.js';
import { type Output, fileOutput, streamOutput } from '../output/output.js';
import { refuseOutputInside } from '../output/output-guard.js';
import { type Plan, planConversion } from '../plan/plan.js';
import { ScanReader } from '../spectra/scan-reader.js';
import { hashSourceFiles, listSourceFiles, refuseGrownFiles } from '../plan/source-files.js';
import { FileSpool } from '../output/spool.js';
import { arrayStoreFor } from './batch-tasks.js';
import { documentWriter } from './writers.js';

/** A worker costs about as much to start and warm up as this many batches take. */
const BATCHES_PER_THREAD = 16;
/** zlib is done with a small run before our own encoder has been compiled. */
const SMALL_RUN_LEVEL = 3;
/** The cost of checksumming a byte, beside the costs of batches. */
const HASH_COST = 0.15;

function documentHead(run: RawRun, plan: Plan, sourceFiles: SourceFile[]): DocumentHead {
  const { sources, entries, settings } = plan.spectrumList;
  const written = [...new Set(entries.source)].sort((a, b) => a - b).map((at) => sources[at]!);
  return {
    metadata: run.metadata,
    directoryName: run.directory.name,
    sourceFiles,
    spectrumKinds: [...new Set(written.map(({ kind }) => kind))],
    chromatogramKinds: [...new Set(chromatogramKinds(plan))],
    hasLockSpray: written.some(({ fn }) => fn.lockSpray),
    recipe: JSON.stringify(settings),
    steps: plan.steps,
    losses: plan.losses,
  };
}

class Conversion {
  private readonly mismatches: Mismatches = new Map();
  private readonly totals: EntryTotals;
  private readonly batches: Batch[];
  private readonly settings: OutputSettings;
  private points = 0;
  private costDone = 0;
  private costInAll = 1;

  constructor(
    private readonly run: RawRun,
    private readonly plan: Plan,
    settings: OutputSettings,
    private readonly options: ConvertOptions,
  ) {
    this.batches = cutBatches(plan.spectrumList);
    const small = this.batches.length <= 1 && settings.format === 'mzML';
    this.settings = small
      ? { ...settings, encoding: { ...settings.encoding, level: settings.encoding.level ?? SMALL_RUN_LEVEL } }
      : settings;
    this.totals = emptyTotals(plan.spectrumList.entries.count);
  }

  async writeTo(output: Output): Promise<ConvertResult> {
    const { plan, settings, batches } = this;
    const { signal: abort } = this.options;
    const worthwhile = Math.ceil(batches.length / BATCHES_PER_THREAD);
    const threads = worthwhile > 1 ? Math.min(worthwhile, this.options.threads ?? usableCores()) : 1;
    const work = { spectrumList: plan.spectrumList, output: settings };
    const executor = threads > 1 ? pooledExecutor(work, threads, output.name, abort) : inlineExecutor(work, abort);
    const spool = new FileSpool(output);
    try {
      await this.writeDocument(documentWriter(settings, output, spool, executor), executor);
    } finally {
      spool.close();
      await executor.close();
    }
    return {
      format: settings.format,
      spectra: plan.spectrumList.entries.firstIndex.at(-1)!,
      chromatograms: chromatogramKinds(plan).length,
      points: this.points,
      bytes: output.bytesWritten(),
      threads: executor.threads,
      steps: plan.steps.map(({ description }) => description),
      lockMass: plan.lockMass,
      leftOut: plan.leftOut,
      losses: plan.losses,
      warnings: [...plan.warnings, ...describeMismatches(this.mismatches)],
    };
  }

  private async writeDocument(writer: DocumentWriter, executor: Executor): Promise<void> {
    const { run, plan, batches } = this;
    const sources = listSourceFiles(run, plan);
    for (const { file } of sources) this.costInAll += HASH_COST * file.size;
    for (const { cost } of batches) this.costInAll += cost;
    const head = hashSourceFiles(sources, (bytes) => this.advance(HASH_COST * bytes), this.options.signal).then(
      async (hashed) => {
        await writer.writeText(headXml(documentHead(run, plan, hashed), this.settings.format));
        const count = plan.spectrumList.entries.firstIndex.at(-1)!;
        if (count > 0)
          await writer.writeText(openingTag('spectrumList', { count, defaultDataProcessingRef: PROCESSING_ID }));
      },
    );
    // The workers start on their first batches while the checksums are made.
    const spectra = this.writeSpectra(writer, executor, head);
    const failure = (await Promise.allSettled([head, spectra])).find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;

    await writer.endList('spectrum');
    const count = chromatogramKinds(plan).length;
    const opening = openingTag('chromatogramList', { count, defaultDataProcessingRef: PROCESSING_ID });
    await writer.writeText((batches.length > 0 ? '</spectrumList>\n' : '') + opening);
    await this.writeChromatograms(writer);
    await writer.endList('chromatogram');
    await writer.writeText('</chromatogramList>\n</run>\n</mzML>\n');
    await writer.finish();
    if (!plan.spectrumList.settings.salvage) refuseGrownFiles(sources);
    this.options.onProgress?.(1);
  }

  private async writeSpectra(writer: DocumentWriter, executor: Executor, headWritten: Promise<void>): Promise<void> {
    const queue = new OrderedQueue(batchesInFlight(this.batches, executor.window));
    const spare: SharedArrayBuffer[] = [];
    for (const { from, to, cost } of this.batches) {
      await queue.add(executor.run('batch', { from, to, buffer: spare.pop() }), async (result) => {
        await headWritten;
        await writer.writeFragment('spectrum', result);
        spare.push(result.buffer);
        this.totals.tic.set(result.totals.tic, from);
        this.totals.basePeak.set(result.totals.basePeak, from);
        this.points += result.points;
        this.addMismatches(result.mismatches);
        this.advance(cost);
      });
    }
    await queue.drain();
  }

  private async writeChromatograms(writer: DocumentWriter): Promise<void> {
    const reader = new ScanReader();
    const arrays = arrayStoreFor('chromatogram', this.settings, reader.scratch);
    let index = 0;
    let buffer: SharedArrayBuffer | undefined;
    try {
      for (const chromatogram of readChromatograms(this.plan, this.totals, reader)) {
        reader.scratch.reset();
        const builder = new FragmentBuilder(arrays, buffer);
        builder.add(chromatogram.id, chromatogramXml(chromatogram, index++, arrays.write));
        const fragment = builder.finish();
        await writer.writeFragment('chromatogram', fragment);
        await breathe(this.options.signal);
        buffer = fragment.buffer;
      }
    } finally {
      // Channels that were also written as spectra have been counted.
      for (const [file, mismatch] of reader.close()) this.mismatches.set(file, mismatch);
    }
  }

  private addMismatches(mismatches: Mismatches): void {
    for (const mismatch of mismatches.values()) addMismatch(this.mismatches, mismatch);
  }

  private advance(cost: number): void {
    this.costDone += cost;
    this.options.onProgress?.(this.costDone / this.costInAll);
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
  const { signal: abort } = options;
  const path = typeof output === 'string' ? output : undefined;
  const settings = resolveSettings(options);
  const outputSettings = resolveOutputSettings(options, path);
  if (path !== undefined) refuseOutputInside(input, path);
  const run = await openRawRun(input, { abort });
  let target: Output | undefined;
  try {
    if (path !== undefined) refuseOutputInside(run.directory.path, path);
    const plan = await planConversion(run, settings, { abort });
    target = typeof output === 'string' ? fileOutput(output, outputSettings.format === 'mzMLb') : streamOutput(output);
    const result = await new Conversion(run, plan, outputSettings, options).writeTo(target);
    await breathe(abort);
    target.commit();
    return result;
  } finally {
    target?.discard();
    closeRawRun(run);
  }
}
