/** A worker thread's entry point. */
import { Piscina, move, transferableSymbol, valueSymbol } from 'piscina';
import { InputError } from '../errors.js';
import type { WorkerReply, WorkerRequest } from './executor.js';
import { type Work, taskRunner } from './tasks.js';

const runner = taskRunner(Piscina.workerData as Work);

export default function work({ kind, task }: WorkerRequest): unknown {
  try {
    const result = runner[kind](task as never);
    return move({ [transferableSymbol]: [result.buffer], [valueSymbol]: { result } satisfies WorkerReply });
  } catch (error) {
    // An error loses its class on the way to another thread.
    if (error instanceof InputError) return { inputError: { file: error.file, reason: error.reason } } satisfies WorkerReply;
    throw error;
  }
}
