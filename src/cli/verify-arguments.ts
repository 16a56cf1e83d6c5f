/** Sorts the arguments of `verify` into converted files and runs, and gives each file its run. */
import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { InputError, causeOf } from '../errors.js';
import { formatOfName } from '../formats/registry.js';
import { isStray, suggestsRun } from '../input/run-names.js';
import { isDirectory, statusOf } from '../node/input/disk.js';
import { NO_MATCH, expandMask, isMask } from '../node/input/masks.js';
import { type Found, findRuns } from '../node/input/search.js';
import { spelledAsOnDisk } from '../node/paths.js';
import { pairWithRuns } from '../verify/pairing.js';
import { tell } from './terminal.js';

export interface Pair {
  input: string;
  run?: string;
  /** The run was chosen from several, so the user has to be told which it is. */
  wasChosen?: boolean;
  problem?: string;
}

interface Argument {
  files: Pair[];
  runs: Found[];
}

/** By their names, at any depth. Links to folders are not followed, since they may form a loop. */
function filesUnder(folder: string): Pair[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isStray(name));
    return entries
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const input = join(folder, entry.name);
        return entry.isDirectory() ? filesUnder(input) : formatOfName(entry.name) ? [{ input }] : [];
      });
  } catch (error) {
    return [{ input: folder, problem: causeOf(error) }];
  }
}

/** A folder that holds runs stands for them. As the first argument, it also stands for the files beside them. */
async function folderArgument(folder: string, isFirst: boolean): Promise<Argument> {
  const found = (await findRuns(folder)).runs;
  const runs = found.filter(({ isEmpty }) => !isEmpty);
  const holdsRuns = runs.some(({ problem }) => !problem);
  const files = isFirst || !holdsRuns ? filesUnder(folder) : [];
  if (holdsRuns) return { files, runs };
  if (files.length > 0) return { files, runs: [] };
  // It is no run, and opening it says so.
  if (!isFirst) return { files, runs: found };
  return { files: [{ input: folder, problem: 'holds no mzML, mzMLb, imzML or MGF file' }], runs: [] };
}

/** With masks replaced as a shell would. */
function expanded(args: string[]): Pair[] {
  return args.map(spelledAsOnDisk).flatMap((input) => {
    try {
      const matches = isMask(input) ? expandMask(input) : [input];
      return matches.length > 0 ? matches.map((match) => ({ input: match })) : [{ input, problem: NO_MATCH }];
    } catch (error) {
      if (error instanceof InputError) return [{ input: error.file, problem: error.reason }];
      throw error;
    }
  });
}

async function sortOut(args: string[]): Promise<Argument[]> {
  const paths = expanded(args);
  // `out/*` also names each ibd, which is checked with its imzML.
  const images = new Set(paths.map(({ input }) => input.replace(/\.imzml$/i, '/')));
  const named = paths.filter(({ input }) => !/\.ibd$/i.test(input) || !images.has(input.replace(/\.ibd$/i, '/')));
  const sorted: Argument[] = [];
  for (const [at, path] of named.entries()) {
    const { input, problem } = path;
    const isRun = at > 0 && (named.length === 2 ? !formatOfName(input) : suggestsRun(input));
    if (isDirectory(input)) sorted.push(await folderArgument(input, at === 0));
    else if (isRun && !problem) sorted.push({ files: [], runs: (await findRuns(input)).runs });
    else sorted.push({ files: [path], runs: [] });
  }
  return sorted;
}

const distinct = <Item>(items: Item[], pathOf: (item: Item) => string): Item[] => [
  ...new Map(items.map((item) => [resolve(pathOf(item)), item])).values(),
];

async function choosePairs(files: Pair[], runs: Found[]): Promise<Pair[]> {
  const paths = runs.map(({ path }) => path);
  const pairings = await pairWithRuns(
    files.map(({ input }) => input),
    paths,
  );
  const pairs = files.map((file, at): Pair => {
    // A file that is not there should say so.
    return file.problem || !statusOf(file.input) ? file : { ...file, ...pairings[at], wasChosen: true };
  });
  const used = new Set(pairs.map(({ run }) => run));
  for (const { path, problem } of runs) {
    if (problem) tell(`warning: ${path}: ${problem}`);
    // One file is not expected to account for a folder of runs.
    else if (files.length > 1 && !used.has(path)) tell(`warning: ${path}: no file was checked against this run`);
  }
  // An archive is unpacked fastest in its own order.
  const places = new Map(
    runs.map(({ path, inStudyArchive }, at) => [path as string | undefined, inStudyArchive ? at : -1]),
  );
  return pairs.sort((a, b) => (places.get(a.run) ?? -1) - (places.get(b.run) ?? -1));
}

/** A file followed by its run, and so on; or else files and runs in any order. */
export async function pairsOf(args: string[]): Promise<Pair[]> {
  const sorted = await sortOut(args);
  const files = sorted.flatMap((each) => each.files);
  const runs = sorted.flatMap((each) => each.runs);
  if (files.length === 0) return [{ input: args[0]!, problem: 'is no converted file, and holds none' }];
  const alternates = sorted.every((each, at) => each.files.length === 1 - (at % 2) && each.runs.length === at % 2);
  if (alternates && files.length === runs.length) return files.map((file, at) => ({ ...file, run: runs[at]!.path }));

  const [eachFile, eachRun] = [distinct(files, ({ input }) => input), distinct(runs, ({ path }) => path)];
  return eachRun.length > 1
    ? choosePairs(eachFile, eachRun)
    : eachFile.map((file) => ({ ...file, run: eachRun[0]?.path }));
}
