/** Runs tasks on this thread or on workers. */
import { breathe } from '../breathe.js';
import type { TaskRunner, TaskTable, WorkerRequest } from './task.js';
import { roomForWorkers } from './thread-room.js';
import { NotStarted, WorkerHandle } from './worker-handle.js';

export interface Executor<Tasks extends TaskTable> {
  /** How many tasks of one kind to keep under way. */
  readonly window: number;
  /** How many threads work, this one included: fewer than were asked for if some could not be started. */
  readonly threads: number;
  /** The task's buffer must be left alone until it comes back in the result. */
  run<Kind extends keyof Tasks & string>(kind: Kind, task: Tasks[Kind]['task']): Promise<Tasks[Kind]['result']>;
  close(): Promise<void>;
}

/** Enough for a worker never to wait while the main thread writes or runs a task of its own. */
const TASKS_PER_WORKER = 4;
const WINDOW_PER_THREAD = 8;

export function inlineExecutor<Tasks extends TaskTable>(
  runner: TaskRunner<Tasks>,
  abort?: AbortSignal,
): Executor<Tasks> {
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

function startWorkers(context: unknown, count: number, outputName: string): WorkerHandle[] {
  const workers: WorkerHandle[] = [];
  try {
    while (workers.length < count) workers.push(new WorkerHandle(context, outputName));
  } catch {
    // A limit on processes or memory has been reached, and the threads that there are can do the work.
  }
  return workers;
}

/**
 * The main thread is one of the `threads`: it takes a task whenever the workers have their fill.
 * Each worker makes a runner like `runner` from its copy of `context`.
 */
export function pooledExecutor<Tasks extends TaskTable>(
  runner: TaskRunner<Tasks>,
  context: unknown,
  threads: number,
  outputName: string,
  abort?: AbortSignal,
): Executor<Tasks> {
  const workers = startWorkers(context, Math.min(threads - 1, roomForWorkers()), outputName);
  const usable = (): WorkerHandle[] => workers.filter((worker) => !worker.failedToStart);
  const inline = inlineExecutor(runner, abort);
  const waiting: { request: WorkerRequest; settle: (result: Promise<unknown>) => void }[] = [];
  let busyHere = false;
  let closed = false;

  const runHere = ({ kind, task }: WorkerRequest): Promise<unknown> => {
    busyHere = true;
    return inline.run(kind, task).finally(() => (busyHere = false));
  };
  const runOn = (worker: WorkerHandle, request: WorkerRequest): Promise<unknown> =>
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
  const enqueue = (request: WorkerRequest): Promise<unknown> =>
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
