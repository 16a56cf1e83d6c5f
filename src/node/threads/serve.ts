/** A worker thread's side of its work, and the messages that it exchanges with the main thread. */
import { parentPort, workerData } from 'node:worker_threads';
import { InputError, MachineError, OptionError, OutputError } from '../../errors.js';
import type { TaskRunner, TaskTable } from '../../model/worker.js';
import { removeAllTemporary, reportTemporary } from '../temporary.js';

export interface TaskRequest {
  kind: string;
  task: unknown;
}

/** A context holds for the tasks that follow it. `halt` is obeyed at once, even in the middle of a task. */
export type WorkerMessage = TaskRequest | { context: unknown } | { halt: true };

export type WorkerReply =
  { result: unknown } | { error: PlainError } | { progress: number } | { temporary: string; exists: boolean };

/** A worker's `workerData` is one shared integer, in which it keeps one of these for the main thread to read. */
export const WORKER_STATE = { loading: 0, started: 1, halted: 2 };

/** An error of ours loses its class on the way to another thread, so it travels as plain data. */
export type PlainError =
  | { type: 'input' | 'output'; file: string; reason: string }
  | { type: 'option' | 'machine'; message: string }
  | { type: 'other'; error: Error };

export function toPlain(error: unknown): PlainError {
  if (error instanceof InputError) return { type: 'input', file: error.file, reason: error.reason };
  if (error instanceof OutputError) return { type: 'output', file: error.file, reason: error.reason };
  if (error instanceof OptionError) return { type: 'option', message: error.message };
  if (error instanceof MachineError) return { type: 'machine', message: error.message };
  return { type: 'other', error: error instanceof Error ? error : new Error(String(error)) };
}

export function fromPlain(plain: PlainError): Error {
  if (plain.type === 'other') return plain.error;
  if ('message' in plain) return new (plain.type === 'option' ? OptionError : MachineError)(plain.message);
  return new (plain.type === 'input' ? InputError : OutputError)(plain.file, plain.reason);
}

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
