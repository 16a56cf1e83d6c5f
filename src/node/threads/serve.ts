import { type TaskRunner, type TaskTable } from '../../model/worker.js';
import { type TaskRequest, WORKER_STATE, type WorkerMessage, type WorkerReply, toPlain } from './messages.js';
import { parentPort, workerData } from 'node:worker_threads';
import { removeAllTemporary, reportTemporary } from '../temporary.js';

const REPORT_MILLISECONDS = 50;

/** Removes this thread's temporary files, says so, and never runs again, so that it can make no more. */
function halt(state: Int32Array): void {
  removeAllTemporary();
  Atomics.store(state, 0, WORKER_STATE.halted);
  Atomics.notify(state, 0);
  Atomics.wait(state, 0, WORKER_STATE.halted);
}

/** Makes this worker thread answer its requests one at a time, in the order that they come. */
export function serve<Context>(makeRunner: (context: Context) => object): void {
  const state = workerData as Int32Array;
  const send = (reply: WorkerReply): void => parentPort!.postMessage(reply);
  let context: Context;
  let runner: TaskRunner<TaskTable> | undefined;
  let reportedAt = 0;

  const report = (progress: number): void => {
    if (Date.now() - reportedAt < REPORT_MILLISECONDS) return;
    reportedAt = Date.now();
    send({ progress });
  };
  const answer = async ({ kind, task }: TaskRequest): Promise<WorkerReply> => {
    try {
      runner ??= makeRunner(context) as TaskRunner<TaskTable>;
      return { result: await runner[kind]!(task, report) };
    } catch (error) {
      return { error: toPlain(error) };
    }
  };
  const handle = async (message: TaskRequest | { context: unknown }): Promise<void> => {
    if ('kind' in message) return send(await answer(message));
    context = message.context as Context;
    runner = undefined;
  };

  reportTemporary((temporary, exists) => send({ temporary, exists }));
  let turn = Promise.resolve();
  Atomics.store(state, 0, WORKER_STATE.started);
  parentPort!.on('message', (message: WorkerMessage) => {
    if ('halt' in message) halt(state);
    else turn = turn.then(() => handle(message));
  });
}
