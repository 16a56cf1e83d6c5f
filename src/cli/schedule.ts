/** How the runs of a command share the threads, judged by their sizes before any is opened. */
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { isDirectory, statusOf } from '../node/input/disk.js';
import { usableCores } from '../node/threads/limits.js';
import type { Target } from './targets.js';

/** Costs are in bytes of input. Opening and planning a run takes about as long as converting this many. */
const RUN_COST = 1 << 20;
/** Starting a worker and warming it up takes about as long as converting this many bytes. */
const COST_PER_THREAD = 24 << 20;
/** About the most that threads speed up one run, whose checksums are serial; see docs/performance.md. */
const SPEED_UP_OF_ONE_RUN = 4;

export interface Scheduled extends Target {
  cost: number;
  /** One thread converts it while others convert other runs. Otherwise it is converted alone, with all the threads. */
  onOneThread: boolean;
}

function bytesOf(input: string): number {
  try {
    const paths = isDirectory(input) ? readdirSync(input).map((name) => join(input, name)) : [input];
    return paths.reduce((sum, path) => sum + (statusOf(path)?.size ?? 0), 0);
  } catch {
    // Converting it will say what is wrong.
    return 0;
  }
}

export function schedule<Run extends Target>(
  targets: Run[],
  skips: (target: Run) => boolean,
  askedThreads: number | undefined,
): { runs: (Run & Scheduled)[]; threads: number } {
  const sized = targets.map((target) => ({
    ...target,
    cost: skips(target) || target.problem ? 0 : RUN_COST + bytesOf(target.input),
  }));
  const total = sized.reduce((sum, { cost }) => sum + cost, 0);
  const worthwhile = Math.ceil(total / COST_PER_THREAD);
  const threads = worthwhile > 1 ? Math.min(worthwhile, askedThreads ?? usableCores()) : 1;
  // On one thread, a larger run would still be running long after the others had ended.
  const largestForOneThread = Math.max(COST_PER_THREAD, total / Math.min(threads, SPEED_UP_OF_ONE_RUN));
  // Archives are unpacked by the main thread, one at a time and in order.
  const fitsOneThread = (input: string, cost: number): boolean =>
    threads > 1 && (cost === 0 || (cost <= largestForOneThread && isDirectory(input)));
  return { runs: sized.map((run) => ({ ...run, onOneThread: fitsOneThread(run.input, run.cost) })), threads };
}

/** Whether a run of this cost takes so long that no other should be queued behind it. */
export const isLong = (cost: number): boolean => cost > COST_PER_THREAD;
