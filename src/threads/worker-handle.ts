/** One worker thread. A pool library costs more to load than it would save here; see docs/performance.md. */
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { InputError, OutputError, causeOf } from '../errors.js';
import type { WorkerData, WorkerReply, WorkerRequest } from './task.js';

/** The default lets a worker's garbage grow to several times its live data. */
const YOUNG_GENERATION_MB = 12;

/** The worker ended before it began any task, so another thread can take them. */
export class NotStarted extends Error {}

/** The constructor throws if the system refuses a thread outright. */
export class WorkerHandle {
  private readonly worker: Worker;
  private readonly unanswered: { resolve: (result: unknown) => void; reject: (error: Error) => void }[] = [];
  private failure?: OutputError | NotStarted;

  constructor(context: unknown, outputName: string) {
    const started = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
    const fail = (cause: string): void => {
      this.failure ??= Atomics.load(started, 0)
        ? new OutputError(outputName, `was not written, because a worker thread stopped: ${cause}`)
        : new NotStarted(cause);
      for (const { reject } of this.unanswered.splice(0)) reject(this.failure);
    };
    this.worker = new Worker(join(import.meta.dirname, 'worker.cjs'), {
      workerData: { context, started } satisfies WorkerData<unknown>,
      // Flags for the caller's own script, such as --input-type, would stop ours from loading.
      execArgv: process.execArgv.some((flag) => flag.startsWith('--input-type')) ? [] : undefined,
      resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
    })
      .on('message', (reply: WorkerReply) => {
        const request = this.unanswered.shift();
        if ('result' in reply) request?.resolve(reply.result);
        else request?.reject(new InputError(reply.inputError.file, reply.inputError.reason));
      })
      .on('error', (error) => fail(causeOf(error)))
      .on('messageerror', (error) => fail(causeOf(error)))
      .on('exit', (code) => fail(`it exited with code ${code}`));
  }

  get load(): number {
    return this.unanswered.length;
  }

  get failedToStart(): boolean {
    return this.failure instanceof NotStarted;
  }

  run(request: WorkerRequest): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.worker.postMessage(request);
      this.unanswered.push({ resolve, reject });
    });
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
  }
}
