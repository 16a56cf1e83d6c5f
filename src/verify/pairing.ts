/** Finds the run that each converted file was made from. Names alone cannot: every project has its `blank.raw`. */
import { basename, dirname, resolve, sep } from 'node:path';
import { InputError } from '../errors.js';
import { formatOfName } from '../formats/registry.js';
import { fileNumbers } from '../input/files.js';
import { runName } from '../input/run-names.js';
import { locateRun } from '../node/input/locate.js';
import { sha1Of } from '../plan/source-files.js';
import { originOf } from './origin.js';

interface Converted {
  path: string;
  /** What its run may be called, the likelier first. */
  names: string[];
  checksums: Set<string>;
}

interface Run {
  path: string;
  name: string;
  /** Absent until it has been read. */
  marks?: string[];
}

/** The checksums of two small files that tell runs apart: the header has the date, and an index every scan's total. */
async function marksOf(path: string): Promise<string[]> {
  try {
    const directory = await locateRun(path, false);
    try {
      const indexes = fileNumbers(directory, '_func').map((number) => directory.files.get(`_func${number}.idx`));
      const files = [directory.files.get('_header.txt'), indexes.find((file) => file?.size)].filter(
        (file) => file !== undefined,
      );
      return await Promise.all(files.map((file) => sha1Of(file, () => undefined)));
    } finally {
      directory.close();
    }
  } catch (error) {
    // It can still be found by its name, and opening it then says what is wrong.
    if (error instanceof InputError) return [];
    throw error;
  }
}

const marksShared = ({ checksums }: Converted, { marks = [] }: Run): number =>
  marks.filter((sha1) => checksums.has(sha1)).length;

const isProven = (file: Converted, run: Run): boolean =>
  run.marks !== undefined && run.marks.length > 0 && marksShared(file, run) === run.marks.length;

/** How many of the folders above the two are named alike, as `--keep-tree` leaves them. */
function foldersShared(file: Converted, run: Run): number {
  const [ours, theirs] = [file, run].map(({ path }) => dirname(resolve(path)).split(sep).reverse());
  const fork = ours!.findIndex((folder, at) => !theirs![at] || runName(folder) !== runName(theirs![at]));
  return fork < 0 ? ours!.length : fork;
}

/** Several if nothing tells them apart. A run that has changed since is still found, so that the check can say so. */
function likeliestRuns(file: Converted, runs: Run[]): Run[] {
  const proven = runs.filter((run) => isProven(file, run));
  let best = proven.length > 0 ? proven : runs.filter(({ name }) => file.names.includes(name));
  const byName = (_: Converted, { name }: Run): number => file.names.toReversed().indexOf(name);
  for (const score of [marksShared, byName, foldersShared]) {
    const scores = best.map((run) => score(file, run));
    const highest = scores.reduce((a, b) => Math.max(a, b), -1);
    best = best.filter((_, at) => scores[at] === highest);
  }
  // Copies of one run are as good as each other.
  return proven.length > 0 ? best.slice(0, 1) : best;
}

export type Pairing = { run: string } | { problem: string };

/** For each file. `runPaths` are read in their order, which for an archive should be its own. */
export async function pairWithRuns(paths: string[], runPaths: string[]): Promise<Pairing[]> {
  const files: Converted[] = [];
  for (const path of paths) {
    const { name, checksums } = await originOf(path);
    const stem = basename(formatOfName(path)?.stem ?? path);
    files.push({ path, names: [name ?? stem, stem].map((each) => each.normalize()), checksums });
  }
  const runs = runPaths.map((path): Run => ({ path, name: runName(path).normalize() }));
  const names = new Set(files.flatMap((file) => file.names));
  for (const run of runs) if (names.has(run.name)) run.marks = await marksOf(run.path);
  // Only a run or a file that has been renamed needs the others read.
  if (files.some((file) => file.checksums.size > 0 && !runs.some((run) => isProven(file, run))))
    for (const run of runs) run.marks ??= await marksOf(run.path);

  return files.map((file) => {
    const [run, other] = likeliestRuns(file, runs);
    if (run && other) return { problem: `could be of ${run.path} or of ${other.path}; give its run after it` };
    if (run) return { run: run.path };
    const norChecksums = file.checksums.size > 0 ? ' or has the checksums that it records' : '';
    return { problem: `none of the runs given is named ${file.names[0]}${norChecksums}` };
  });
}
