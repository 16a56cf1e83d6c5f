/** Runs a plan's batches on the threads, and feeds them to the format's assembler in order. */
import { yieldToEvents } from '../event-loop.js';
import type { Assembler, EncodedBatch } from '../formats/format.js';
import { formatNamed } from '../formats/registry.js';
import type { DocumentHead, Fingerprint, SourceFile } from '../model/document.js';
import type { Output } from '../model/output.js';
import type { RunningOptions } from '../options/output-options.js';
import type { OutputSettings } from '../options/settings.js';
import { type EntryTotals, emptyTotals, readChromatograms } from '../plan/chromatograms.js';
import { documentHead } from '../plan/document-head.js';
import type { Plan } from '../plan/plan.js';
import { refuseChangesUnlessSalvaging } from '../plan/run-changes.js';
import { type ListedFile, describeSourceFile, listSourceFiles } from '../plan/source-files.js';
import { type BaselineShares, addBaseline, describeBaseline } from '../spectra/baseline-shares.js';
import { type Batch, batchesInFlight, cutBatches, threadsWorthStarting } from '../spectra/batches.js';
import { type Mismatches, addMismatch, describeMismatches } from '../spectra/doubts.js';
import { ScanReader } from '../spectra/scan-reader.js';
import { type Executor, OrderedQueue, type Threading, withExecutor } from '../threads/executor.js';
import { type ConversionTasks, chunkQueue, taskRunner } from './batch-tasks.js';
import { Buffers } from './buffers.js';
import { hashSourceFiles } from './checksums.js';

/** The cost of checksumming a byte, beside the costs of batches. */
const HASH_COST = 0.15;

export interface Written {
  chromatograms: number;
  points: number;
  threads: number;
  /** What only reading the scans could show. */
  notes: string[];
  warnings: string[];
}

class PlanWriter {
  private readonly mismatches: Mismatches = new Map();
  private readonly baselines: BaselineShares = new Map();
  private readonly totals: EntryTotals;
  /** The head with its last checksums, which can only be written between two batches. */
  private lateHead?: PromiseSettledResult<DocumentHead>;
  private chromatograms = 0;
  private points = 0;
  private costDone = 0;
  private costInAll = 1;

  constructor(
    private readonly plan: Plan,
    private readonly batches: Batch[],
    private readonly assembler: Assembler<EncodedBatch>,
    private readonly executor: Executor<ConversionTasks>,
    private readonly buffers: Buffers,
    private readonly options: RunningOptions,
  ) {
    this.totals = emptyTotals(plan.spectrumList.entries.count);
  }

  async write(fingerprint: Fingerprint): Promise<Written> {
    const { plan, assembler } = this;
    const sources = listSourceFiles(plan.run, plan);
    for (const { cost } of this.batches) this.costInAll += cost;
    const { started, settled } = this.startHead(fingerprint, sources);
    // The threads that are free start on the first batches while the checksums are made.
    const outcomes = await Promise.allSettled([started, this.writeSpectra(started)]);
    const failure = outcomes.find((outcome) => outcome.status === 'rejected');
    if (failure) throw failure.reason;
    await settled;
    this.amendHead();

    await this.writeChromatograms();
    // What has gone to a stream cannot be taken back, so it must not end as a whole file does.
    refuseChangesUnlessSalvaging(plan);
    await assembler.finish();
    this.options.onProgress?.(1);
    const { chromatograms, points } = this;
    const [notes, warnings] = [describeBaseline(this.baselines), describeMismatches(this.mismatches)];
    return { chromatograms, points, threads: this.executor.threads, notes, warnings };
  }

  /** The head is `started` once it is written, and `settled` once its last checksums are known or have failed. */
  private startHead(
    fingerprint: Fingerprint,
    sources: ListedFile[],
  ): { started: Promise<void>; settled?: Promise<unknown> } {
    const { plan, assembler } = this;
    const headOf = (files: SourceFile[]): DocumentHead => documentHead(plan, fingerprint, files);
    if (this.options.sourceChecksums === false)
      return { started: assembler.start(headOf(sources.map(describeSourceFile)), false) };
    for (const { file } of sources) this.costInAll += HASH_COST * file.size;
    // Salvage goes on without a file that it cannot read.
    const mayWait = assembler.amend !== undefined && !plan.spectrumList.settings.salvage;
    const { first, whole } = hashSourceFiles(sources, mayWait, this.executor, (bytes) =>
      this.advance(HASH_COST * bytes),
    );
    return {
      started: first.then((files) => assembler.start(headOf(files), whole !== undefined)),
      settled: whole && Promise.allSettled([whole.then(headOf)]).then(([outcome]) => (this.lateHead = outcome)),
    };
  }

  private amendHead(): void {
    const { lateHead } = this;
    this.lateHead = undefined;
    if (lateHead?.status === 'rejected') throw lateHead.reason;
    if (lateHead) this.assembler.amend!(lateHead.value);
  }

  private async writeSpectra(started: Promise<void>): Promise<void> {
    const queue = new OrderedQueue(batchesInFlight(this.batches, this.executor.window));
    for (const { from, to, cost } of this.batches) {
      await queue.add(this.executor.run('batch', { from, to, buffer: this.buffers.take() }), async (result) => {
        await started;
        this.amendHead();
        await this.assembler.addBatch(result.encoded);
        this.buffers.give(result.encoded.buffer);
        this.totals.tic.set(result.totals.tic, from);
        this.totals.basePeak.set(result.totals.basePeak, from);
        this.points += result.points;
        for (const mismatch of result.mismatches.values()) addMismatch(this.mismatches, mismatch);
        for (const [fn, { profile, baseline }] of result.baselines) addBaseline(this.baselines, fn, profile, baseline);
        this.advance(cost);
      });
    }
    await queue.drain();
  }

  private async writeChromatograms(): Promise<void> {
    if (!this.assembler.addChromatogram) return;
    const reader = new ScanReader();
    try {
      for (const chromatogram of readChromatograms(this.plan, this.totals, reader)) {
        await this.assembler.addChromatogram(chromatogram);
        this.chromatograms++;
        await yieldToEvents(this.options.signal);
      }
    } finally {
      // Set, not added: the scans of channels that were also written as spectra have been counted already.
      for (const [key, mismatch] of reader.close()) this.mismatches.set(key, mismatch);
    }
  }

  private advance(cost: number): void {
    this.costDone += cost;
    this.options.onProgress?.(this.costDone / this.costInAll);
  }
}

/** `files` are the one that was named and then the format's companions. They are neither committed nor discarded. */
export async function writePlan(
  plan: Plan,
  fingerprint: Fingerprint,
  settings: OutputSettings,
  files: Output[],
  options: RunningOptions & Threading,
): Promise<Written> {
  const format = formatNamed(settings.format);
  const batches = cutBatches(plan.spectrumList);
  const context = { spectrumList: plan.spectrumList, output: settings };
  const runner = taskRunner(context, options.signal);
  const work = { runner, context, outputName: files[0]!.name, mostThreads: threadsWorthStarting(batches) };
  const buffers = new Buffers();
  return withExecutor(work, options, async (executor) => {
    const assembler = format.assembler({ settings, files, chunks: chunkQueue(executor, buffers) });
    return new PlanWriter(plan, batches, assembler, executor, buffers, options).write(fingerprint);
  }).finally(() => buffers.close());
}
