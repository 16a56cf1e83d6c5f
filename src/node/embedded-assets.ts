/** Takes the place of `assets.ts` in the executables, which hold those files within themselves. */
import { fork } from 'node:child_process';
import { getAsset } from 'node:sea';
import { Worker } from 'node:worker_threads';
import type * as assets from './assets.js';

export const readAsset: typeof assets.readAsset = (name) => Buffer.from(getAsset(name));

export const startWorker: typeof assets.startWorker = (name, options) =>
  new Worker(getAsset(name, 'utf8'), { ...options, eval: true });

/** Starts the executable again, with `name` as its first argument. It takes Node's own flags only in this form. */
export const startProcess: typeof assets.startProcess = (name, args, { execArgv = [], ...options }) =>
  fork(name, args, { ...options, execArgv: [`--node-options=${execArgv.join(' ')}`] });
