/**
 * The files that the build puts beside the code: the kernel, the scripts of workers and of `verify`'s process, and the
 * report's script and style sheet. The executables are built with `embedded-assets.ts` in this file's place.
 */
import type { ChildProcess, ForkOptions } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { Worker, type WorkerOptions } from 'node:worker_threads';

/** This file is in `dist` once it is built, and two folders away from there in the tests. */
const DIRECTORY = import.meta.dirname.endsWith(join('src', 'node'))
  ? join(import.meta.dirname, '../../dist')
  : import.meta.dirname;

export const readAsset = (name: string): Buffer => readFileSync(join(DIRECTORY, name));

export const startWorker = (name: string, options: WorkerOptions): Worker => new Worker(join(DIRECTORY, name), options);

export function startProcess(name: string, args: string[], options: ForkOptions): ChildProcess {
  // Loaded only here, since that takes time at every start.
  const { fork } = createRequire(process.execPath)('node:child_process') as typeof import('node:child_process');
  return fork(join(DIRECTORY, name), args, options);
}
