/** A worker thread's entry point. It answers its requests in the order that they came. */
import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../errors.js';
import { taskRunner } from './batch-tasks.js';
import type { WorkerData, WorkerReply, WorkerRequest } from '../threads/worker-handle.js';

const { work, started } = workerData as WorkerData;
const runner = taskRunner(work);
Atomics.store(started, 0, 1);

function answer({ kind, task }: WorkerRequest): WorkerReply {
  try {
    return { result: runner[kind](task as never) };
  } catch (error) {
    // An error loses its class on the way to another thread.
    if (error instanceof InputError) return { inputError: { file: error.file, reason: error.reason } };
    throw error;
  }
}

parentPort!.on('message', (request: WorkerRequest) => parentPort!.postMessage(answer(request)));
