/** What the threads know of their work: tasks and results are plain data, and a runner turns one into the other. */

/** By kind. */
export type TaskTable = Record<string, { task: unknown; result: unknown }>;

export type TaskRunner<Tasks extends TaskTable> = {
  [Kind in keyof Tasks]: (task: Tasks[Kind]['task']) => Tasks[Kind]['result'];
};

export interface WorkerRequest {
  kind: string;
  task: unknown;
}

export type WorkerReply = { result: unknown } | { inputError: { file: string; reason: string } };

export interface WorkerData<Context> {
  /** What the worker makes its runner from. */
  context: Context;
  /** Set to 1 by the worker before it touches a task. */
  started: Int32Array;
}
