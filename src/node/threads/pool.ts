/** The worker threads of one conversion, or of all those in a batch. A pool library costs more to load than it saves. */
import type { Worker } from 'node:worker_threads';
import { OutputError, causeOf } from '../../errors.js';
import { type Job, NotStarted, type WorkerPool, type WorkerThread } from '../../model/worker.js';
import { startWorker } from '../assets.js';
import { onRemovingAll, removeTemporary } from '../temporary.js';
import { roomForWorkers } from './limits.js';
import { WORKER_STATE, type WorkerMessage, type WorkerReply, fromPlain } from './serve.js';

/** The default lets a worker's garbage grow to several times its live data. */
const YOUNG_GENERATION_MB = 12;

/** The constructor throws if the system refuses a thread outright. */
export class WorkerHandle implements WorkerThread {
  private readonly state = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  private readonly worker: Worker;
  private readonly unanswered: { job: Job; resolve: (result: unknown) => void; reject: (error: Error) => void }[] = [];
  private readonly temporary = new Set<string>();
  private context?: object;
  ended = false;

  constructor() {
    this.worker = startWorker('worker.cjs', {
      workerData: this.state,
      // Flags for the caller's own script, such as --input-type, would stop ours from loading.
      execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    })
      .on('message', (reply: WorkerReply) => this.receive(reply))
      .on('error', (error) => this.end(causeOf(error)))
      .on('messageerror', (error) => this.end(causeOf(error)))
      .on('exit', (code) => {
        // One that ran out of memory has not removed them.
        for (const path of this.temporary) removeTemporary(path);
        this.end(`it exited with code ${code}`);
      });
  }

  get load(): number {
    return this.unanswered.reduce((load, { job }) => load + job.weight, 0);
  }

  run(job: Job): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.context !== job.context) this.post({ context: job.context });
      this.context = job.context;
      this.post({ kind: job.kind, task: job.task });
      this.unanswered.push({ job, resolve, reject });
    });
  }

  /** Asks it to remove its temporary files and stop. The result waits for that, until a deadline as `Date.now` counts. */
  halt(): (deadline: number) => void {
    this.post({ halt: true });
    return (deadline) => {
      if (this.ended || this.unanswered.length === 0) return;
      // One that is still loading finds its first task ahead of this message.
      for (let seen; (seen = Atomics.load(this.state, 0)) !== WORKER_STATE.halted && Date.now() < deadline;)
        Atomics.wait(this.state, 0, seen, deadline - Date.now());
    };
  }

  abandon(reason: Error): void {
    for (const { reject } of this.unanswered) reject(reason);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }

  private post(message: WorkerMessage): void {
    this.worker.postMessage(message);
  }

  private receive(reply: WorkerReply): void {
    if ('result' in reply) return this.unanswered.shift()?.resolve(reply.result);
    if ('error' in reply) return this.unanswered.shift()?.reject(fromPlain(reply.error));
    if ('temporary' in reply) return void this.temporary[reply.exists ? 'add' : 'delete'](reply.temporary);
    try {
      this.unanswered[0]?.job.report(reply.progress);
    } catch (error) {
      this.unanswered[0]!.reject(error as Error);
    }
  }

  private end(cause: string): void {
    this.ended = true;
    const started = Atomics.load(this.state, 0) !== WORKER_STATE.loading;
    for (const [at, { job, reject }] of this.unanswered.splice(0).entries()) {
      const reason = `was not written, because a worker thread stopped: ${cause}`;
      reject(started && at === 0 ? new OutputError(job.outputName, reason) : new NotStarted(cause));
    }
  }
}

/** A worker obeys between two batches, unless a disk holds it up. */
const HALT_MILLISECONDS = 5000;

export class Pool implements WorkerPool {
  private readonly workers: WorkerHandle[] = [];
  private room?: number;
  private forget?: () => void;

  workersFor(count: number): WorkerHandle[] {
    try {
      while (this.workers.length < count && this.workers.length < (this.room ??= roomForWorkers()))
        this.workers.push(new WorkerHandle());
    } catch {
      // A limit on processes or memory has been reached, and the threads that there are can do the work.
      this.room = this.workers.length;
    }
    return this.workers.filter((worker) => !worker.ended).slice(0, count);
  }

  /** For workers that write files of their own, which a signal must remove like those of the main thread. */
  haltOnSignal(): void {
    this.forget ??= onRemovingAll(() => {
      const deadline = Date.now() + HALT_MILLISECONDS;
      for (const wait of this.workers.map((worker) => worker.halt())) wait(deadline);
    });
  }

  async close(): Promise<void> {
    this.forget?.();
    await Promise.all(this.workers.map((worker) => worker.stop()));
  }
}

let shared: Pool | undefined;

/** Lends `action` a pool: that of the batch under way, or one of its own. */
export async function withPool<T>(action: (pool: Pool) => Promise<T>): Promise<T> {
  if (shared) return action(shared);
  const pool = new Pool();
  try {
    return await action(pool);
  } finally {
    await pool.close();
  }
}

/** For the command, which has the process to itself: every conversion until `action` ends uses the same pool. */
export function withSharedPool<T>(action: (pool: Pool) => Promise<T>): Promise<T> {
  return withPool((pool) => action((shared = pool)).finally(() => (shared = undefined)));
}
