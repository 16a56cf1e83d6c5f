/** Runs tasks on this thread or on workers. */
import { yieldToEvents } from '../event-loop.js';
import {
  type Job,
  NotStarted,
  type ReportProgress,
  type TaskRunner,
  type TaskTable,
  type WorkerPool,
  type WorkerThread,
} from '../model/worker.js';
import { platform } from '../platform.js';

/** Enough short tasks for a worker never to wait while the main thread writes or runs one of its own. */
const WORKER_CAPACITY = 4;
/** Behind a long task nothing is queued, since another thread may be free much sooner. */
export const WEIGHTS = { short: 1, medium: WORKER_CAPACITY / 2, long: WORKER_CAPACITY };
/** Tasks under way for each thread. More would cost time, since each needs a buffer of fresh memory. */
const WINDOW_PER_THREAD = 4;

export interface TaskOptions {
  /** How long the task takes: milliseconds, tens of them, or more. */
  length?: keyof typeof WEIGHTS;
  report?: ReportProgress;
  /** The file to name if the worker dies, in place of the executor's. */
  outputName?: string;
}

interface Waiting {
  job: Job;
  settle: (result: Promise<unknown>) => void;
}

/**
 * The main thread is one of the threads: it takes a task whenever the workers are all busy.
 * Each worker makes a runner like `runner` from its copy of `context`.
 */
export class Executor<Tasks extends TaskTable> {
  /** How many tasks of one kind to keep under way. */
  readonly window: number;
  private readonly waiting: Waiting[] = [];
  private busyHere = false;
  private closed = false;

  constructor(
    private readonly runner: TaskRunner<Tasks>,
    private readonly context: object,
    private readonly workers: WorkerThread[],
    private readonly outputName: string,
    private readonly abort?: AbortSignal,
  ) {
    this.window = workers.length === 0 ? 0 : WINDOW_PER_THREAD * (1 + workers.length);
    abort?.addEventListener('abort', this.abandon);
  }

  /** How many threads work, this one included: fewer than were asked for if some could not be started. */
  get threads(): number {
    return 1 + this.workers.filter((worker) => !worker.ended).length;
  }

  /** A buffer in the task must be left alone until the result has come. */
  run<Kind extends keyof Tasks & string>(
    kind: Kind,
    task: Tasks[Kind]['task'],
    { length = 'short', report, outputName = this.outputName }: TaskOptions = {},
  ): Promise<Tasks[Kind]['result']> {
    const whileOpen: ReportProgress = (done) => {
      // This also ends a long task of this thread.
      if (this.closed) throw new Error('the task is no longer wanted');
      report?.(done);
    };
    return this.enqueue({ kind, task, context: this.context, outputName, weight: WEIGHTS[length], report: whileOpen });
  }

  /** Waits for a job that one of the workers has from elsewhere, after which it has room again. */
  after<Result>(job: Promise<Result>): Promise<Result> {
    return job.finally(() => this.dispatch());
  }

  /** Drops the tasks that have not begun. The workers are their pool's to stop. */
  close(): void {
    this.closed = true;
    this.waiting.length = 0;
    this.abort?.removeEventListener('abort', this.abandon);
  }

  private readonly abandon = (): void => {
    for (const worker of this.workers) worker.abandon(this.abort!.reason as Error);
  };

  private enqueue(job: Job): Promise<unknown> {
    return new Promise((settle) => {
      this.abort?.throwIfAborted();
      this.waiting.push({ job, settle });
      this.dispatch();
    });
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      const idlest = this.workers.filter((worker) => !worker.ended).sort((a, b) => a.load - b.load)[0];
      const hasRoom =
        idlest !== undefined && !this.abort?.aborted && idlest.load + this.waiting[0]!.job.weight <= WORKER_CAPACITY;
      if (!hasRoom) return void this.workHere();
      const { job, settle } = this.waiting.shift()!;
      settle(this.runOn(idlest, job).finally(() => this.dispatch()));
    }
  }

  /** Takes a task only after the workers' replies have been read, since one that has become free should have it. */
  private async workHere(): Promise<void> {
    if (this.busyHere) return;
    this.busyHere = true;
    await yieldToEvents(undefined);
    const next = this.waiting.shift();
    if (next) {
      const result = this.runHere(next.job);
      next.settle(result);
      await result.catch(() => undefined);
    }
    this.busyHere = false;
    this.dispatch();
  }

  private async runHere({ kind, task, report }: Job): Promise<unknown> {
    this.abort?.throwIfAborted();
    return await this.runner[kind]!(task, report);
  }

  private runOn(worker: WorkerThread, job: Job): Promise<unknown> {
    return worker.run(job).catch((error: unknown) => {
      if (error instanceof NotStarted && !this.closed) return this.enqueue(job);
      throw error;
    });
  }
}

export interface SharedWork<Tasks extends TaskTable> {
  runner: TaskRunner<Tasks>;
  context: object;
  outputName: string;
  /** More would not pay for their start. */
  mostThreads: number;
}

export interface Threading {
  threads?: number;
  signal?: AbortSignal;
  /** For work in several stages, which then need not each start workers of their own. */
  pool?: WorkerPool;
}

/** Lends `action` a pool, on a platform that has threads. No worker starts before it is asked for. */
export function withPool<Result>(action: (pool?: WorkerPool) => Promise<Result>): Promise<Result> {
  return platform.threads ? platform.threads.withPool(action) : action();
}

/** As many workers as the work, the options and the platform allow. This thread is one of `mostThreads`. */
export function workersFor(mostThreads: number, { threads, pool }: Threading): WorkerThread[] {
  if (!pool || mostThreads <= 1) return [];
  return pool.workersFor(Math.min(mostThreads, threads ?? platform.threads!.usableCores()) - 1);
}

export function withExecutor<Tasks extends TaskTable, Result>(
  { runner, context, outputName, mostThreads }: SharedWork<Tasks>,
  { threads, signal, pool: given }: Threading,
  action: (executor: Executor<Tasks>) => Promise<Result>,
): Promise<Result> {
  const actWith = (pool?: WorkerPool): Promise<Result> => {
    const executor = new Executor(runner, context, workersFor(mostThreads, { threads, pool }), outputName, signal);
    return action(executor).finally(() => executor.close());
  };
  return given ? actWith(given) : withPool(actWith);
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
