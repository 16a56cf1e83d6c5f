/** Runs tasks on this thread or on workers, and hands their results on in order. */
import { OutputError, InputError, causeOf } from '../errors.js';
import { breathe } from './notes.js';
import { type Tasks, type Work, taskRunner } from './tasks.js';

export interface WorkerRequest {
  kind: keyof Tasks;
  task: Tasks[keyof Tasks]['task'];
}

export type WorkerReply = { result: Tasks[keyof Tasks]['result'] } | { inputError: { file: string; reason: string } };

export interface Executor {
  /** How many tasks of one kind to keep under way. */
  readonly window: number;
  /** The task's buffer moves with it, and comes back in the result. */
  run<Kind extends keyof Tasks>(kind: Kind, task: Tasks[Kind]['task']): Promise<Tasks[Kind]['result']>;
  close(): Promise<void>;
}

/** Enough for a worker never to wait while the main thread writes. */
const TASKS_PER_WORKER = 3;
/** The default lets each worker's garbage grow to several times its live data. */
const YOUNG_GENERATION_MB = 12;

export function inlineExecutor(work: Work, signal?: AbortSignal): Executor {
  const runner = taskRunner(work);
  return {
    window: 0,
    async run(kind, task) {
      await breathe(signal);
      return runner[kind](task);
    },
    close: () => Promise.resolve(),
  };
}

export async function workerExecutor(work: Work, threads: number, outputName: string, signal?: AbortSignal): Promise<Executor> {
  const { Piscina } = await import('piscina');
  const pool = new Piscina<WorkerRequest, WorkerReply>({
    filename: new URL('./worker.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    concurrentTasksPerWorker: TASKS_PER_WORKER,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    recordTiming: false,
    workerData: work,
  });
  // A worker that dies idle has no task to fail, and would otherwise take the process with it.
  let failure: unknown;
  pool.on('error', (error) => (failure ??= error));
  return {
    window: (TASKS_PER_WORKER + 1) * threads,
    async run(kind, task) {
      signal?.throwIfAborted();
      let reply: WorkerReply;
      try {
        if (failure) throw new Error(causeOf(failure));
        reply = await pool.run({ kind, task }, { transferList: (task.buffer ? [task.buffer] : []) as never });
      } catch (error) {
        throw new OutputError(outputName, `was not written, because a worker thread stopped: ${causeOf(error)}`);
      }
      if ('inputError' in reply) throw new InputError(reply.inputError.file, reply.inputError.reason);
      return reply.result;
    },
    close: () => pool.destroy(),
  };
}

/** Delivers results in the order of their tasks, and makes the producer wait while too many are under way. */
export class OrderedQueue {
  private readonly pending: (() => Promise<void>)[] = [];

  constructor(private readonly window: number) {}

  async add<Result>(result: Promise<Result>, deliver: (result: Result) => void | Promise<void>): Promise<void> {
    // A failure is reported when its turn comes, or not at all if an earlier one ends the conversion.
    result.catch(() => undefined);
    this.pending.push(async () => deliver(await result));
    await this.drain(this.window);
  }

  async drain(leaving = 0): Promise<void> {
    while (this.pending.length > leaving) await this.pending.shift()!();
  }
}
