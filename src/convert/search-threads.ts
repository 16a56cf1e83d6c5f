/** Shares the search for pseudo-MS/MS spectra among threads. */
import { scansHeld } from '../algorithms/pseudo-msms/ions.js';
import type { WorkerThread } from '../model/worker.js';
import type { RunningOptions } from '../options/output-options.js';
import type { PeriodSearcher } from '../plan/pseudo-msms.js';
import { platform } from '../platform.js';
import { pointCount } from '../raw/raw-function.js';
import { type SearchContext, type SearchTasks, searchRunner } from '../spectra/mse-experiment.js';
import { Executor, OrderedQueue } from '../threads/executor.js';

/** In bytes: what the searching threads may take together, and what one takes for itself and for each point of the scans it holds. */
const MEMORY = { all: 800e6, thread: 100e6, point: 8 };

function threadsThatFit({ experiment: { low, high }, search }: SearchContext): number {
  const points = [...low.pieces, ...high.pieces].map(({ fn, bins }) => {
    const inAll = bins
      ? bins.store.table.points.reduce((sum, count) => sum + count, 0)
      : pointCount(fn, 0, fn.times.length);
    return inAll / fn.times.length;
  });
  const bytes = MEMORY.thread + MEMORY.point * Math.max(...points) * scansHeld(search.widths);
  return Math.max(1, Math.floor(MEMORY.all / bytes));
}

/** `report` is told the share of an experiment's periods that are done. */
export function searchOnThreads(
  options: RunningOptions,
  outputName: string,
  report: (done: number) => void,
): PeriodSearcher {
  return (context, periods, deliver) => {
    const searchWith = async (workers: WorkerThread[]): Promise<void> => {
      const runner = searchRunner(context, options.signal);
      const executor = new Executor<SearchTasks>(runner, context, workers, outputName, options.signal);
      const queue = new OrderedQueue(executor.window);
      try {
        for (const [at, period] of periods.entries()) {
          await queue.add(executor.run('period', period, { length: 'long' }), (result) => {
            deliver(result);
            report((at + 1) / periods.length);
          });
        }
        await queue.drain();
      } finally {
        executor.close();
      }
    };
    const { threads } = platform;
    if (!threads || periods.length <= 1) return searchWith([]);
    const count = Math.min(periods.length, threadsThatFit(context), options.threads ?? threads.usableCores());
    return threads.withPool((pool) => searchWith(pool.workersFor(count - 1)));
  };
}
