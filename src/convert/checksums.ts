/** The SHA-1 of a run's files, made side by side on the conversion's threads. */
import { InputError } from '../errors.js';
import type { SourceFile } from '../model/document.js';
import type { RunFile } from '../model/run-directory.js';
import { type ListedFile, describeSourceFile } from '../plan/source-files.js';
import type { Executor } from '../threads/executor.js';
import type { ConversionTasks } from './batch-tasks.js';

const LONG_TASK_BYTES = 16 << 20;

/** Checksums already made, since a run with several images is written several times. */
const known = new WeakMap<RunFile, string>();

const BLANK_SHA1 = '0'.repeat(40);

/** Makes the checksum, unless the file only had to be there and cannot be read. */
async function hash(
  { file }: ListedFile,
  needed: boolean,
  executor: Executor<ConversionTasks>,
  onBytes: (count: number) => void,
): Promise<void> {
  let reported = 0;
  const report = (done: number): void => {
    onBytes((done - reported) * file.size);
    reported = done;
  };
  try {
    const length = file.size < LONG_TASK_BYTES ? 'short' : 'long';
    if (!known.has(file)) known.set(file, await executor.run('checksum', file, { length, report }));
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
  executor: Executor<ConversionTasks>,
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
