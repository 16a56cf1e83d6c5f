/** What threads know of their work: tasks and results are plain data, and a runner turns one into the other. */

/** The type of task and of result, for each kind of task. */
export type TaskTable = Record<string, { task: unknown; result: unknown }>;

/** Called with the share of a task that is done, from 0 to 1. */
export type ReportProgress = (done: number) => void;

/** A long task is asynchronous, and yields to the event loop as it goes. */
export type TaskRunner<Tasks extends TaskTable> = {
  [Kind in keyof Tasks]: (
    task: Tasks[Kind]['task'],
    report: ReportProgress,
  ) => Tasks[Kind]['result'] | Promise<Tasks[Kind]['result']>;
};

export interface Job {
  kind: string;
  task: unknown;
  /** What the worker makes its runner from. It is sent only when it differs from the last job's. */
  context: object;
  /** Named if the worker dies. */
  outputName: string;
  /** How much of a worker's queue it fills. */
  weight: number;
  report: ReportProgress;
}

/** The worker ended before it began the job, so another thread can take it. */
export class NotStarted extends Error {}

export interface WorkerThread {
  readonly ended: boolean;
  /** The weight of the jobs that it has not answered yet. */
  readonly load: number;
  run(job: Job): Promise<unknown>;
  /** Fails the jobs that it has, without waiting for them. */
  abandon(reason: Error): void;
}

export interface WorkerPool {
  /** Starts workers until there are `count`, as far as the system allows, and returns those that are alive. */
  workersFor(count: number): WorkerThread[];
}
