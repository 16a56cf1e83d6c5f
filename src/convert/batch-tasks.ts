/** The tasks that a conversion shares among threads. Each result depends only on the plan and the task, so any thread gives the same bytes. */
import { copyBytes } from '../bytes.js';
import { CHUNK_BYTES, type ChunkQueue, type EncodedBatch } from '../formats/format.js';
import { formatNamed } from '../formats/registry.js';
import { summarizePeaks } from '../model/peak-summary.js';
import type { TaskRunner } from '../model/worker.js';
import type { OutputSettings } from '../options/settings.js';
import { type EntryTotals, addToTotals, emptyTotals } from '../plan/chromatograms.js';
import type { BaselineShares } from '../spectra/baseline-shares.js';
import type { Mismatches } from '../spectra/doubts.js';
import type { SpectrumList } from '../spectra/spectrum-list.js';
import { SpectrumReader } from '../spectra/spectrum-reader.js';
import { type Executor, OrderedQueue } from '../threads/executor.js';
import type { Buffers } from './buffers.js';
import { type ChecksumTasks, checksumRunner } from './checksums.js';

/** What every thread of a conversion is given. */
export interface Assignment {
  spectrumList: SpectrumList;
  output: OutputSettings;
}

export interface BatchResult {
  encoded: EncodedBatch;
  totals: EntryTotals;
  points: number;
  mismatches: Mismatches;
  baselines: BaselineShares;
}

export type ConversionTasks = ChecksumTasks & {
  batch: { task: { from: number; to: number; buffer?: ArrayBufferLike }; result: BatchResult };
  /** The packed bytes replace those of the buffer, and the result is their length. */
  chunk: { task: { buffer: ArrayBufferLike; length: number; width: 1 | 4 | 8 }; result: number };
};

export function taskRunner({ spectrumList, output }: Assignment, abort?: AbortSignal): TaskRunner<ConversionTasks> {
  const format = formatNamed(output.format);
  const reader = new SpectrumReader(spectrumList);
  const startBatch = format.encoder(output, reader.scratch);
  return {
    ...checksumRunner(abort),
    batch({ from, to, buffer }) {
      const encoder = startBatch(buffer);
      const totals = emptyTotals(to - from);
      let points = 0;
      try {
        for (let entry = from; entry < to; entry++) {
          for (const spectrum of reader.read(entry)) {
            const peaks = summarizePeaks(spectrum);
            addToTotals(totals, entry - from, peaks);
            points += spectrum.mz.length;
            encoder.add(spectrum, peaks);
          }
        }
        const baselines = new Map(reader.baselines);
        return { encoded: encoder.finish(), totals, points, mismatches: reader.close(), baselines };
      } finally {
        reader.baselines.clear();
        reader.close();
      }
    },
    chunk({ buffer, length, width }) {
      const packed = format.pack!(new Uint8Array(buffer, 0, length), width, output);
      if (packed.buffer !== buffer) copyBytes(packed, new Uint8Array(buffer));
      return packed.length;
    },
  };
}

/** Has a format's chunks packed by the conversion's threads. */
export function chunkQueue(executor: Executor<ConversionTasks>, buffers: Buffers): ChunkQueue {
  const queue = new OrderedQueue(executor.window);
  return {
    takeBuffer: () => new Uint8Array(buffers.take(), 0, CHUNK_BYTES),
    add: ({ buffer, length }, width, deliver) =>
      queue.add(executor.run('chunk', { buffer, length, width }), async (packedLength) => {
        await deliver(new Uint8Array(buffer, 0, packedLength));
        buffers.give(buffer);
      }),
    drain: () => queue.drain(),
  };
}
