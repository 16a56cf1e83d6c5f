/** Decides which runs to convert and where each goes, before anything is written. */
import { dirname, extname, join, resolve } from 'node:path';
import { OptionError } from '../errors.js';
import { ENDINGS, formatOfName } from '../formats/registry.js';
import { folded, portableName, runName } from '../input/run-names.js';
import { statusOf } from '../node/input/disk.js';
import type { Found } from '../node/input/search.js';
import { refuseOutputInside } from '../node/output/output-guard.js';
import { hasWindowsRules } from '../node/output/windows-rules.js';
import { isStreamOrDevice, realPath } from '../node/output/real-path.js';
import { plainPath } from '../node/paths.js';
import { outputKey } from '../node/run-task.js';
import { listed } from '../text.js';
import type { Input } from './inputs.js';

export const STANDARD_OUTPUT = '-';

export interface Target {
  input: string;
  output: string;
  /** The output's folder, if it may have to be made. */
  directory?: string;
  /** Why the input is already known to fail. */
  problem?: string;
}

export function targetsIn(directory: string, inputs: Input[], nameOf: (run: string) => string): Target[] {
  const needsPortableNames = hasWindowsRules(directory);
  return inputs.map(({ path, problem, inStudyArchive, folders = [] }) => {
    // A name on the user's own disk stays, since scripts expect it. One from an archive may be anything.
    const safe = (name: string): string => (needsPortableNames || inStudyArchive ? portableName(name) : name);
    // By `join`, so that a `..` in it makes no other folder on the way.
    const folder = join(plainPath(directory), ...folders.map(safe));
    return { input: path, output: join(folder, nameOf(safe(runName(path)))), directory: folder, problem };
  });
}

export function singleTarget(inputs: Found[], output: string): Target[] {
  if (inputs.filter(({ problem }) => !problem).length <= 1)
    return inputs.map(({ path, problem }) => ({ input: path, output, problem }));
  throw new OptionError(
    `${inputs.length} runs cannot share ${output === STANDARD_OUTPUT ? 'standard output' : output}; give -o a directory`,
  );
}

/** `extension` is that of `--format`, if it was given. */
export function chooseTargets(inputs: Input[], output: string, extension: string | undefined): Target[] {
  const keepsTree = inputs.some(({ folders }) => folders);
  const existing = statusOf(output);
  const named = formatOfName(output) !== undefined;
  if (
    keepsTree &&
    (output === STANDARD_OUTPUT || (existing ? !existing.isDirectory() : named && !/[\\/]$/.test(output)))
  )
    throw new OptionError(`--keep-tree makes folders, so -o must be a directory and not ${output}`);
  if (output === STANDARD_OUTPUT) return singleTarget(inputs, output);
  const isDirectory = existing
    ? existing.isDirectory()
    : /[\\/]$/.test(output) || (!named && (keepsTree || inputs.length > 1 || extname(output) === ''));
  if (isDirectory) return targetsIn(output, inputs, (run) => `${run}.${extension ?? ENDINGS[0]}`);
  if (!named && extension === undefined && !isStreamOrDevice(output)) {
    throw new OptionError(
      `the name ${output} does not say the format: end it in ${listed([...ENDINGS.map((ending) => `.${ending}`), '/'], 'or')}, or pass --format`,
    );
  }
  return singleTarget(inputs, output);
}

function remedyForClash(one: string, other: string): string {
  if (folded(runName(one)) !== folded(runName(other))) return 'convert them one at a time, each to a name of its own';
  return folded(dirname(resolve(one))) === folded(dirname(resolve(other)))
    ? 'rename one, or leave it out'
    : 'use --keep-tree, when converting or extracting, to give each its own folder';
}

/** `alsoRead` are the command's inputs other than runs. */
export function checkTargets(targets: Target[], alsoRead: string[] = []): void {
  const inputs = new Map([...targets.map(({ input }) => input), ...alsoRead].map((path) => [realPath(path), path]));
  const inputOf = new Map<string, string>();
  const files = targets.filter(({ output, problem }) => output !== STANDARD_OUTPUT && !problem);
  for (const { input, output } of files) {
    const key = outputKey(output);
    const rival = inputOf.get(key);
    if (rival !== undefined)
      throw new OptionError(
        `${rival} and ${input} would both be written to ${output}; ${remedyForClash(rival, input)}`,
      );
    inputOf.set(key, input);
    refuseOutputInside(input, output);
    for (let path = realPath(output); path !== dirname(path); path = dirname(path)) {
      const other = inputs.get(path);
      if (other !== undefined) refuseOutputInside(other, output);
    }
  }
}
