/** Starts Workers and calls their tasks. Nothing reads a run on the page's own thread, so the page never freezes. */
import type { FromWorker, Piece, Running, ToWorker } from './messages.js';
import type { TASKS } from './worker/tasks.js';

/** The build puts it here. */
declare const WORKER_SCRIPT: string;

type Tasks = typeof TASKS;
type Arguments<Name extends keyof Tasks> = Parameters<Tasks[Name]> extends [unknown, ...infer Rest] ? Rest : [];

interface Call {
  resolve: (result: never) => void;
  reject: (error: unknown) => void;
  onProgress?: Running['onProgress'];
}

/** Starting a Worker takes longer than converting a small run, so a few that have finished wait for the next job. */
const MOST_IDLE = 3;

const ENDED = 'the Worker has ended';

const idle: Worker[] = [];
let script: string | undefined;

function takeWorker(): Worker {
  script ??= URL.createObjectURL(new Blob([WORKER_SCRIPT], { type: 'text/javascript' }));
  return idle.pop() ?? new Worker(script);
}

export class TaskWorker {
  private readonly worker = takeWorker();
  private readonly calls = new Map<number, Call>();
  private lastId = 0;
  private stored: Promise<void> = Promise.resolve();
  private ended?: Error;
  /** After a task has failed or been cancelled, parts of it may still be running. */
  private hasFailed = false;

  /** `life` ends the Worker at once. `store` is given the pieces of outputs, one at a time. */
  constructor(life?: AbortSignal, store?: (piece: Piece) => Promise<void>) {
    if (life?.aborted) this.end(life.reason as Error);
    life?.addEventListener('abort', () => this.end(life.reason as Error));
    this.worker.onerror = ({ message }) => this.end(new Error(`a Worker has stopped: ${message ?? 'it cannot start'}`));
    this.worker.onmessage = ({ data }: MessageEvent<FromWorker>) => {
      if ('piece' in data) {
        this.stored = this.stored
          .then(() => (this.ended ? undefined : store!(data.piece)))
          .then(
            () => this.post('stored'),
            (error: Error) => this.end(error),
          );
      } else if ('done' in data) this.calls.get(data.id)?.onProgress?.(data.done);
      else if ('error' in data) this.calls.get(data.id)?.reject(new Error(data.error));
      else void this.stored.then(() => this.calls.get(data.id)?.resolve(data.result as never));
    };
  }

  call<Name extends keyof Tasks>(
    task: Name,
    args: Arguments<Name>,
    { abort, onProgress }: Partial<Running> = {},
  ): Promise<Awaited<ReturnType<Tasks[Name]>>> {
    const id = ++this.lastId;
    return new Promise<never>((resolve, reject) => {
      if (this.ended) throw this.ended;
      abort?.throwIfAborted();
      this.calls.set(id, { resolve, reject, onProgress });
      abort?.addEventListener('abort', () => {
        this.post({ cancel: id });
        reject(abort.reason as Error);
      });
      this.post({ id, task, args });
    })
      .catch((error: unknown) => {
        this.hasFailed = true;
        throw error;
      })
      .finally(() => this.calls.delete(id));
  }

  /** Resolves once no piece is being stored. */
  close(): Promise<void> {
    const isSound = !this.ended && !this.hasFailed && this.calls.size === 0;
    if (isSound && idle.length < MOST_IDLE) {
      this.post('forget');
      idle.push(this.worker);
      this.ended = new Error(ENDED);
    } else this.end(new Error(ENDED));
    return this.stored;
  }

  private end(reason: Error): void {
    if (this.ended) return;
    this.ended = reason;
    this.worker.terminate();
    for (const { reject } of this.calls.values()) reject(reason);
  }

  private post(message: ToWorker): void {
    if (!this.ended) this.worker.postMessage(message);
  }
}

/** Runs one task in a Worker of its own, which cancelling ends. */
export async function runAlone<Name extends keyof Tasks>(
  task: Name,
  args: Arguments<Name>,
  { abort, onProgress }: Partial<Running> = {},
  store?: (piece: Piece) => Promise<void>,
): Promise<Awaited<ReturnType<Tasks[Name]>>> {
  const worker = new TaskWorker(abort, store);
  try {
    return await worker.call(task, args, { onProgress });
  } finally {
    await worker.close();
  }
}
