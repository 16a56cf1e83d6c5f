/** Turns the arguments into the runs to convert, and names whatever is left out. */
import { dirname, join, resolve, sep } from 'node:path';
import { InputError } from '../errors.js';
import { folded, hasRunExtension, runName } from '../input/run-names.js';
import { statusOf } from '../node/input/disk.js';
import { archivePathOf } from '../node/input/file-kind.js';
import { NO_MATCH, expandMask, isMask } from '../node/input/masks.js';
import { type Findings, type Found, findRuns } from '../node/input/search.js';
import { existingRealPath, spelledAsOnDisk } from '../node/paths.js';
import { type OutputFlags, refuseMistakenArguments } from './mistaken-arguments.js';
import { tell } from './terminal.js';

export interface Input extends Found {
  /** Under `--keep-tree`, the folders between the output directory and the run's output. */
  folders?: string[];
}

interface Searched extends Findings {
  text: string;
  runs: Input[];
  /** The folder from which `--keep-tree` would mirror it, were it the only argument. */
  base?: string;
}

async function searchPath(text: string): Promise<Searched> {
  const findings = await findRuns(text);
  const holds = ({ path }: Found): boolean => resolve(path).startsWith(join(resolve(text), sep));
  const named = findings.runs.find((run) => !holds(run));
  return { text, ...findings, base: named ? dirname(resolve(named.path)) : text };
}

/** A mask's matches are taken as if the shell had put them in its place. */
async function search(typed: string): Promise<Searched[]> {
  const text = spelledAsOnDisk(typed);
  let matches: string[] | undefined;
  try {
    if (isMask(text) && !archivePathOf(text)) matches = expandMask(text);
    if (matches?.length === 0) throw new InputError(text, NO_MATCH);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return [{ text, runs: [{ path: error.file, problem: error.reason }], passedOver: [] }];
  }
  const searches: Searched[] = [];
  for (const path of matches ?? [text]) searches.push(await searchPath(path));
  return searches;
}

/**
 * For `--keep-tree`, which mirrors what lies below the arguments' common parent. The runs that were found play no part in
 * that, so an output does not move when another run is added to a folder.
 */
function addFolders(searches: Searched[]): void {
  const partsOf = (path: string): string[] => resolve(path).split(sep).filter(Boolean);
  const bases = searches.flatMap(({ base }) => (base === undefined ? [] : [partsOf(base)]));
  const [first = []] = bases;
  const fork = first.findIndex((part, at) => bases.some((base) => base[at] !== part));
  for (const run of searches.flatMap(({ runs }) => runs)) {
    const parts = partsOf(dirname(resolve(run.path)));
    const archive = run.inStudyArchive && !run.problem ? archivePathOf(dirname(run.path))?.archive : undefined;
    // Without its extension, or the folder could not lie beside it.
    if (archive !== undefined) parts[partsOf(archive).length - 1] = runName(archive);
    run.folders = parts.slice(fork < 0 ? first.length : fork);
  }
}

/**
 * `a.zip` beside `a.raw` is most often the same run, as is `study.zip/a.raw`, and is no reason to refuse the batch for a
 * clash of names. Nor is a run that is named twice, as by two of its files or on two drives.
 */
function withoutDuplicates(searches: Searched[]): Input[] {
  // A run that was named, or is a plain .raw, wins over another archive or folder, and that over a study's copy.
  const rankOf = ({ path, inStudyArchive }: Found, { text }: Searched): number => {
    const wasNamed = path === text || (inStudyArchive && !statusOf(text)?.isDirectory());
    return wasNamed || (hasRunExtension(path) && !inStudyArchive) ? 2 : inStudyArchive ? 0 : 1;
  };
  const ranked = searches.flatMap((each) =>
    each.runs.map((run) => ({
      run,
      rank: rankOf(run, each),
      key: folded([...(run.folders ?? []), runName(run.path)].join('/')),
      passedOver: each.passedOver,
    })),
  );
  const owners = new Map<string, (typeof ranked)[number]>();
  for (const one of ranked)
    if (!one.run.problem && one.rank > (owners.get(one.key)?.rank ?? -1)) owners.set(one.key, one);
  const placeOf = ({ path }: Found): string => existingRealPath(path) ?? resolve(path);
  const taken = new Set<string>();
  return ranked.flatMap(({ run, rank, key, passedOver }) => {
    const owner = run.problem ? undefined : owners.get(key);
    const path = placeOf(run);
    if (owner && owner.rank > rank && placeOf(owner.run) !== path) {
      passedOver.push({ path: run.path, reason: `its output would have the name of ${owner.run.path}'s` });
      return [];
    }
    // A link of another name has an output of its own.
    const conversion = `${path}\0${key}`;
    if (taken.has(conversion) && !run.problem) return [];
    taken.add(conversion);
    return [run];
  });
}

/** `listed` are paths from a file, which are not checked for typing mistakes as `args` are. */
export async function expandInputs(args: string[], output: OutputFlags, listed: string[] = []): Promise<Input[]> {
  const searches: Searched[] = [];
  for (const text of args) for (const each of await search(text)) searches.push(each);
  refuseMistakenArguments(
    searches.map(({ text, runs }) => ({ text, holdsRuns: runs.some(({ isEmpty }) => !isEmpty) })),
    output,
  );
  for (const text of listed) for (const each of await search(text)) searches.push(each);
  if (output.keepsTree) addFolders(searches);
  const runs = withoutDuplicates(searches);
  for (const { path, reason } of searches.flatMap(({ passedOver }) => passedOver))
    tell(`warning: ${path}: left out, since ${reason}`);
  return runs;
}
