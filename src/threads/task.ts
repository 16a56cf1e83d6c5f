/** What the threads know of their work: tasks and results are plain data, and a runner turns one into the other. */
import type { PlainError } from '../node/threads/plain-error.js';

/** By kind. */
export type TaskTable = Record<string, { task: unknown; result: unknown }>;

/** Called with the share of a task that is done, from 0 to 1. */
export type ReportProgress = (done: number) => void;

/** A long task is asynchronous, and breathes. */
export type TaskRunner<Tasks extends TaskTable> = {
  [Kind in keyof Tasks]: (
    task: Tasks[Kind]['task'],
    report: ReportProgress,
  ) => Tasks[Kind]['result'] | Promise<Tasks[Kind]['result']>;
};

export interface TaskRequest {
  kind: string;
  task: unknown;
}

/** A context holds for the tasks that follow it. `halt` is obeyed at once, even in the middle of a task. */
export type WorkerMessage = TaskRequest | { context: unknown } | { halt: true };

export type WorkerReply =
  { result: unknown } | { error: PlainError } | { progress: number } | { temporary: string; exists: boolean };

/** What a worker keeps in the shared word that is its `workerData`. */
export const WORKER_STATE = { loading: 0, started: 1, halted: 2 };
