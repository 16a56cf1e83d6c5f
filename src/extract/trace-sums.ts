/** The values of chromatograms. Each scan gives its own, so threads can share the scans. */
import type { Range } from '../model/spectrum.js';
import type { TaskRunner } from '../model/worker.js';
import { cutBatches, threadsWorthStarting } from '../spectra/batches.js';
import { type Mismatches, addMismatch, describeMismatches } from '../spectra/doubts.js';
import type { SpectrumList } from '../spectra/spectrum-list.js';
import { SpectrumReader } from '../spectra/spectrum-reader.js';
import { OrderedQueue, withExecutor } from '../threads/executor.js';
import type { RunScans, Scan } from './scans.js';
import { wholeBinRange } from './selection.js';
import { RangeSum, TotalSum, withinDrift } from './sums.js';

export interface TraceContext {
  spectrumList: SpectrumList;
  /** A range for each trace, or `totals` for the TIC and the BPC. */
  traces: Range[] | 'totals';
  drift?: Range;
}

type TraceTasks = { entries: { task: number[]; result: { values: Float64Array[]; mismatches: Mismatches } } };

export function traceRunner({ spectrumList, traces, drift }: TraceContext): TaskRunner<TraceTasks> {
  const reader = new SpectrumReader(spectrumList);
  return {
    entries(entries) {
      const { length } = entries;
      const sum = traces === 'totals' ? new TotalSum(length) : new RangeSum(traces, length, ({ row }) => row);
      const kept = withinDrift(drift, sum);
      try {
        for (const [row, entry] of entries.entries()) {
          let bin = 0;
          for (const spectrum of reader.read(entry)) kept.add({ spectrum, row, bin: bin++ });
        }
        const values = sum instanceof TotalSum ? [sum.total, sum.highest] : sum.sums;
        return { values: values.map((each) => each.map((value) => value || 0)), mismatches: reader.close() };
      } finally {
        reader.close();
      }
    },
  };
}

/** For each trace, a value for each scan. */
export async function sumTraces(
  run: RunScans,
  scans: Scan[],
  traces: TraceContext['traces'],
  drift?: Range,
): Promise<Float64Array[]> {
  const { spectrumList } = run.plan;
  const context = { spectrumList, traces, drift: wholeBinRange(run, drift) };
  const entries = scans.map(({ entry }) => entry);
  const batches = cutBatches(spectrumList, entries);
  const work = {
    runner: traceRunner(context),
    context,
    outputName: 'the table',
    mostThreads: threadsWorthStarting(batches),
  };
  const values = Array.from({ length: traces === 'totals' ? 2 : traces.length }, () => new Float64Array(scans.length));
  const mismatches: Mismatches = new Map();
  await withExecutor(work, { threads: run.options.threads, signal: run.options.abort }, async (executor) => {
    const queue = new OrderedQueue(executor.window);
    for (const { from, to } of batches) {
      await queue.add(executor.run('entries', entries.slice(from, to)), (result) => {
        result.values.forEach((each, trace) => values[trace]!.set(each, from));
        for (const mismatch of result.mismatches.values()) addMismatch(mismatches, mismatch);
        run.options.onProgress?.(to / scans.length);
      });
    }
    await queue.drain();
  });
  for (const message of describeMismatches(mismatches)) run.warn(message);
  return values;
}
