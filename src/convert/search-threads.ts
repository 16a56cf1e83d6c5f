/** Shares the search for pseudo-MS/MS spectra among threads. */
import { scansHeld } from '../algorithms/pseudo-msms/ions.js';
import { sumOf } from '../numbers.js';
import type { PeriodSearcher } from '../plan/pseudo-msms.js';
import { pointCount } from '../raw/raw-function.js';
import { type SearchContext, searchRunner } from '../spectra/mse-experiment.js';
import { OrderedQueue, type Threading, withExecutor } from '../threads/executor.js';

/** In bytes: what the searching threads may take together, and what one takes for itself and for each point of the scans it holds. */
const MEMORY = { all: 800e6, thread: 100e6, point: 8 };

function threadsThatFit({ experiment: { low, high }, search }: SearchContext): number {
  const points = [...low.pieces, ...high.pieces].map(({ fn, bins }) => {
    const inAll = bins ? sumOf(bins.store.table.points) : pointCount(fn, 0, fn.times.length);
    return inAll / fn.times.length;
  });
  const bytes = MEMORY.thread + MEMORY.point * Math.max(...points) * scansHeld(search.widths);
  return Math.max(1, Math.floor(MEMORY.all / bytes));
}

/** `report` is told the share of an experiment's periods that are done. */
export function searchOnThreads(
  options: Threading,
  outputName: string,
  report: (done: number) => void,
): PeriodSearcher {
  return (context, periods, deliver) => {
    const mostThreads = Math.min(periods.length, threadsThatFit(context));
    const work = { runner: searchRunner(context, options.signal), context, outputName, mostThreads };
    return withExecutor(work, options, async (executor) => {
      const queue = new OrderedQueue(executor.window);
      for (const [at, period] of periods.entries()) {
        await queue.add(executor.run('period', period, { length: 'long' }), (result) => {
          deliver(result);
          report((at + 1) / periods.length);
        });
      }
      await queue.drain();
    });
  };
}
