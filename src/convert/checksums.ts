/** The SHA-1 of a run's files, made side by side on the conversion's threads. */
import { InputError } from '../errors.js';
import type { SourceFile } from '../model/document.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import type { TaskRunner, WorkerThread } from '../model/worker.js';
import { type ListedFile, describeSourceFile, sha1Of } from '../plan/source-files.js';
import { type Executor, type Threading, WEIGHTS, workersFor } from '../threads/executor.js';

export const LONG_TASK_BYTES = 16 << 20;

/** Checksums already made, since a run with several images is written several times. */
const known = new WeakMap<RunFile, string>();

/** Those that workers began while the run was being planned. */
const begun = new WeakMap<RunFile, Promise<string | undefined>>();

const BLANK_SHA1 = '0'.repeat(40);

export type ChecksumTasks = { checksum: { task: RunFile; result: string } };

export interface ChecksumContext {
  checksumsOnly: true;
}
const context: ChecksumContext = { checksumsOnly: true };

export function checksumRunner(abort?: AbortSignal): TaskRunner<ChecksumTasks> {
  return {
    checksum(file, report) {
      let read = 0;
      return sha1Of(file, (bytes) => report((read += bytes) / file.size), abort);
    },
  };
}

/** Gives nothing if that fails, so that the caller tries again and meets the fault in the usual way. */
export async function hashOn(worker: WorkerThread, file: RunFile, abort?: AbortSignal): Promise<string | undefined> {
  if (worker.ended) return undefined;
  const report = (): void => abort?.throwIfAborted();
  const job = { kind: 'checksum', task: file, context, outputName: '', weight: WEIGHTS.long, report };
  return worker.run(job).then(String, () => undefined);
}

/**
 * Has workers hash the large scan files while this thread measures peak widths and lock masses. Calling the result
 * leaves the rest to `hashSourceFiles`.
 */
export function hashAhead({ files }: RunDirectory, threading: Threading): () => void {
  const waiting = [...files]
    .flatMap(([key, file]) => (/^_func\d+\.dat$/.test(key) && file.size >= LONG_TASK_BYTES ? file : []))
    .sort((a, b) => b.size - a.size);
  const work = async (worker: WorkerThread): Promise<void> => {
    for (let file; (file = waiting.shift());) {
      begun.set(file, hashOn(worker, file, threading.signal));
      await begun.get(file);
    }
  };
  for (const worker of workersFor(1 + waiting.length, threading)) void work(worker);
  return () => void waiting.splice(0);
}

/** Makes the checksum, unless the file only had to be there and cannot be read. */
async function hash(
  { file }: ListedFile,
  needed: boolean,
  executor: Executor<ChecksumTasks>,
  onBytes: (count: number) => void,
): Promise<void> {
  let reported = 0;
  const report = (done: number): void => {
    onBytes((done - reported) * file.size);
    reported = done;
  };
  try {
    const length = file.size < LONG_TASK_BYTES ? 'short' : 'long';
    const made = known.get(file) ?? (begun.has(file) ? await executor.after(begun.get(file)!) : undefined);
    known.set(file, made ?? (await executor.run('checksum', file, { length, report })));
  } catch (error) {
    if (needed || !(error instanceof InputError)) throw error;
  }
  report(1);
}

/**
 * `first` gives the list as soon as it can be written, with blanks for the large files if `mayWait`. In that case `whole`
 * gives it without them. A file that cannot be read is left off, so only one that is needed anyway can wait.
 */
export function hashSourceFiles(
  sources: ListedFile[],
  mayWait: boolean,
  executor: Executor<ChecksumTasks>,
  onBytes: (count: number) => void,
): { first: Promise<SourceFile[]>; whole?: Promise<SourceFile[]> } {
  const holdsScans = (source: ListedFile): boolean => describeSourceFile(source).holdsScans;
  const waits = (source: ListedFile): boolean =>
    mayWait && source.file.size >= LONG_TASK_BYTES && (holdsScans(source) || source.key.endsWith('.cdt'));
  // The largest first, since the output cannot end before the longest of them.
  const tasks = sources
    .toSorted((a, b) => b.file.size - a.file.size)
    .map((source) => ({ source, done: hash(source, waits(source) || holdsScans(source), executor, onBytes) }));
  const listAfter = async (awaited: typeof tasks): Promise<SourceFile[]> => {
    await Promise.all(awaited.map(({ done }) => done));
    return sources
      .filter((source) => known.has(source.file) || waits(source))
      .map((source) => ({ ...describeSourceFile(source), sha1: known.get(source.file) ?? BLANK_SHA1 }));
  };
  const first = listAfter(tasks.filter(({ source }) => !waits(source)));
  return { first, whole: sources.some(waits) ? listAfter(tasks) : undefined };
}
