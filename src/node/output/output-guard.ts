/** Refuses an output that would harm an input, any run or an archive, or that has a name which Windows forbids. */
import { type Dir, opendirSync, readdirSync } from 'node:fs';
import { dirname, isAbsolute, join, relative, sep } from 'node:path';
import { OptionError } from '../../errors.js';
import { areRunFiles, ownFiles } from '../../input/run-files.js';
import { hasRunExtension, suggestsRun } from '../../input/run-names.js';
import { statusOf } from '../input/disk.js';
import { fileKind } from '../input/file-kind.js';
import { whyWindowsRefuses } from './windows-rules.js';
import { realPath } from './real-path.js';

/** This many entries show whether a folder is a run. Listing all for every output would make a large batch quadratic. */
const ENTRIES_LOOKED_AT = 256;
const USUAL_FILES = ['_FUNCTNS.INF', '_HEADER.TXT'];

function sampleOfNames(folder: string): string[] {
  const names: string[] = [];
  let listing: Dir | undefined;
  try {
    listing = opendirSync(folder);
    for (let entry; (entry = listing.readSync());) {
      if (names.push(entry.name) === ENTRIES_LOOKED_AT) break;
    }
    if (names.length < ENTRIES_LOOKED_AT) return names;
  } catch {
    // A folder that cannot be listed may still be written to.
  } finally {
    listing?.closeSync();
  }
  return [...new Set([...names, ...USUAL_FILES.filter((name) => statusOf(join(folder, name)))])];
}

function isRun(folder: string): boolean {
  const names = sampleOfNames(folder);
  const own = ownFiles(names);
  // One file copied out of a run must not bar a whole home directory.
  if (!suggestsRun(folder)) return own.length > 1 && areRunFiles(names);
  if (own.length > 0) return true;
  return hasRunExtension(folder) && names.filter((name) => areRunFiles(sampleOfNames(join(folder, name)))).length === 1;
}

function enclosingRun(path: string): string | undefined {
  if (statusOf(path)?.isDirectory() && isRun(path)) return path;
  return dirname(path) === path ? undefined : enclosingRun(dirname(path));
}

/** A run's files may be links to files that lie elsewhere. */
function linksTo(run: string, target: string): boolean {
  try {
    return readdirSync(run, { withFileTypes: true }).some(
      (entry) => entry.isSymbolicLink() && realPath(join(run, entry.name)) === target,
    );
  } catch {
    return false;
  }
}

/** What a file is, if it must not be replaced. Any archive counts, since only unpacking would show that it holds no run. */
function protectedKind(file: string): string | undefined {
  try {
    const kind = fileKind(file);
    return kind && (kind === 'Thermo' ? 'a Thermo run' : `an archive (${kind})`);
  } catch {
    return suggestsRun(file) ? 'named like a run or an archive' : undefined;
  }
}

/** `output` is a file or a directory, and need not exist. `flag` is the one that names it. */
export function refuseOutputInside(input: string, output: string, flag = '-o'): void {
  const refuse = (why: string): never => {
    throw new OptionError(`${output} ${why}; choose another output with ${flag}`);
  };
  const badName = process.platform === 'win32' && whyWindowsRefuses(output);
  if (badName) refuse(badName);
  const target = realPath(output);
  const replaces = statusOf(target)?.isFile();
  const way = relative(realPath(input), target);
  if ((way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)) || (replaces && linksTo(input, target)))
    refuse(`is inside the input ${input}, which is never written to`);
  const run = enclosingRun(target);
  if (run) refuse(`is ${run === target ? 'a Waters run' : `inside the Waters run ${run}`}, which is never written to`);
  const kind = replaces && protectedKind(target);
  if (kind) refuse(`is ${kind}, which is never replaced`);
}
