import { parentPort, workerData } from 'node:worker_threads';
import { InputError } from '../errors.js';
import type { TaskRunner, TaskTable, WorkerData, WorkerReply, WorkerRequest } from './task.js';

/** Makes this worker thread answer its requests, in the order that they come. */
export function serve<Context, Tasks extends TaskTable>(makeRunner: (context: Context) => TaskRunner<Tasks>): void {
  const { context, started } = workerData as WorkerData<Context>;
  const runner = makeRunner(context);
  Atomics.store(started, 0, 1);

  const answer = ({ kind, task }: WorkerRequest): WorkerReply => {
    try {
      return { result: runner[kind]!(task) };
    } catch (error) {
      // An error loses its class on the way to another thread.
      if (error instanceof InputError) return { inputError: { file: error.file, reason: error.reason } };
      throw error;
    }
  };
  parentPort!.on('message', (request: WorkerRequest) => parentPort!.postMessage(answer(request)));
}
