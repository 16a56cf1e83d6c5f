/** A Worker's script: runs the tasks that the page sends, and answers each. */
import { causeOf, isForUser } from '../../errors.js';
import type { FromWorker, Running, ToWorker } from '../messages.js';
import { pieceStored } from './output.js';
import { useBrowser } from './platform.js';
import { forgetRuns, locateRun } from './runs.js';
import { TASKS } from './tasks.js';

const PROGRESS_MILLISECONDS = 100;

const ready = useBrowser(locateRun);
const underWay = new Map<number, AbortController>();
const answer = (message: FromWorker): void => postMessage(message);

function errorText(error: unknown): string {
  if (isForUser(error)) return error.message;
  if (error instanceof RangeError && /alloc|memory/i.test(error.message))
    return 'this browser has run out of memory; use the waters2mzml command';
  return `internal error: ${causeOf(error)} (please report it)`;
}

async function run(id: number, task: string, args: unknown[]): Promise<void> {
  const controller = new AbortController();
  underWay.set(id, controller);
  let reported = performance.now();
  const onProgress = (done: number): void => {
    if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
    reported = performance.now();
    answer({ id, done });
  };
  try {
    await ready;
    const action = TASKS[task as keyof typeof TASKS] as (running: Running, ...args: unknown[]) => unknown;
    answer({ id, result: await action({ abort: controller.signal, onProgress }, ...args) });
  } catch (error) {
    answer({ id, error: errorText(error) });
  } finally {
    underWay.delete(id);
  }
}

onmessage = ({ data }: MessageEvent<ToWorker>) => {
  if (data === 'stored') pieceStored();
  else if (data === 'forget') forgetRuns();
  else if ('cancel' in data) underWay.get(data.cancel)?.abort();
  else void run(data.id, data.task, data.args);
};
