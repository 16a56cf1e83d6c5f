/** What a worker thread and the main thread send each other. */
import { InputError, MachineError, OptionError, OutputError } from '../../errors.js';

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
