/** Runs tasks on this thread or on workers, and hands their results on in order. */
import { breathe } from '../plan/findings.js';
import { type Tasks, type Work, taskRunner } from '../convert/batch-tasks.js';
import { roomForWorkers } from './thread-room.js';
import { NotStarted, type TaskResult, WorkerHandle, type WorkerRequest } from './worker-handle.js';

export interface Executor {
  /** How many tasks of one kind to keep under way. */
  readonly window: number;
  /** How many threads work, this one included: fewer than were asked for if some could not be started. */
  readonly threads: number;
  /** The task's buffer must be left alone until it comes back in the result. */
  run<Kind extends keyof Tasks>(kind: Kind, task: Tasks[Kind]['task']): Promise<Tasks[Kind]['result']>;
  close(): Promise<void>;
}

/** Enough for a worker never to wait while the main thread writes or runs a task of its own. */
const TASKS_PER_WORKER = 4;
const WINDOW_PER_THREAD = 8;

export function inlineExecutor(work: Work, abort?: AbortSignal): Executor {
  const runner = taskRunner(work);
  return {
    window: 0,
    threads: 1,
    async run(kind, task) {
      await breathe(abort);
      return runner[kind](task);
    },
    close: () => Promise.resolve(),
  };
}

function startWorkers(work: Work, count: number, outputName: string): WorkerHandle[] {
  const workers: WorkerHandle[] = [];
  try {
    while (workers.length < count) workers.push(new WorkerHandle(work, outputName));
  } catch {
    // A limit on processes or memory has been reached, and the threads that there are can do the work.
  }
  return workers;
}

/** The main thread is one of the `threads`: it takes a task whenever the workers have their fill. */
export function pooledExecutor(work: Work, threads: number, outputName: string, abort?: AbortSignal): Executor {
  const workers = startWorkers(work, Math.min(threads - 1, roomForWorkers()), outputName);
  const usable = (): WorkerHandle[] => workers.filter((worker) => !worker.failedToStart);
  const inline = inlineExecutor(work, abort);
  const waiting: { request: WorkerRequest; settle: (result: Promise<TaskResult>) => void }[] = [];
  let busyHere = false;
  let closed = false;

  const runHere = ({ kind, task }: WorkerRequest): Promise<TaskResult> => {
    busyHere = true;
    return inline.run(kind, task).finally(() => (busyHere = false));
  };
  const runOn = (worker: WorkerHandle, request: WorkerRequest): Promise<TaskResult> =>
    worker.run(request).catch((error: unknown) => {
      if (error instanceof NotStarted && !closed) return enqueue(request);
      throw error;
    });
  const dispatch = (): void => {
    while (waiting.length > 0) {
      const idlest = usable().sort((a, b) => a.load - b.load)[0];
      const hasRoom = idlest !== undefined && idlest.load < TASKS_PER_WORKER;
      if (!hasRoom && busyHere) return;
      const { request, settle } = waiting.shift()!;
      settle((hasRoom ? runOn(idlest, request) : runHere(request)).finally(dispatch));
    }
  };
  const enqueue = (request: WorkerRequest): Promise<TaskResult> =>
    new Promise((settle) => {
      abort?.throwIfAborted();
      waiting.push({ request, settle });
      dispatch();
    });
  return {
    window: WINDOW_PER_THREAD * (1 + workers.length),
    get threads() {
      return 1 + usable().length;
    },
    run: (kind, task) => enqueue({ kind, task }),
    async close() {
      closed = true;
      waiting.length = 0;
      await Promise.all(workers.map((worker) => worker.stop()));
    },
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
