/** The SHA-1 of a run's files, made side by side on the conversion's threads. */
import { InputError } from '../errors.js';
import type { RunFile } from '../input/files.js';
import type { SourceFile } from '../model/document.js';
import { type ListedFile, describeSourceFile } from '../plan/source-files.js';
import type { Executor } from '../threads/executor.js';
import type { ConversionTasks } from './batch-tasks.js';

const LONG_TASK_BYTES = 16 << 20;

/** A run with several images is written several times. */
const known = new WeakMap<RunFile, string>();

/** A file that only had to be there, and cannot be read, is left off the list. */
export async function hashSourceFiles(
  sources: ListedFile[],
  executor: Executor<ConversionTasks>,
  onBytes: (count: number) => void,
): Promise<SourceFile[]> {
  const hash = async (source: ListedFile): Promise<void> => {
    const { file } = source;
    let reported = 0;
    const report = (done: number): void => {
      onBytes((done - reported) * file.size);
      reported = done;
    };
    try {
      const length = file.size < LONG_TASK_BYTES ? 'short' : 'long';
      if (!known.has(file)) known.set(file, await executor.run('checksum', file, { length, report }));
    } catch (error) {
      if (describeSourceFile(source).holdsScans || !(error instanceof InputError)) throw error;
    }
    report(1);
  };
  // The largest first, since the longest of them is what the output waits for.
  const outcomes = await Promise.allSettled(sources.toSorted((a, b) => b.file.size - a.file.size).map(hash));
  for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  return sources
    .filter(({ file }) => known.has(file))
    .map((source) => ({ ...describeSourceFile(source), sha1: known.get(source.file) }));
}
