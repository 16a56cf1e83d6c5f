/** Decides which runs to convert and where each goes, before anything is written. */
import { dirname, extname, join, normalize, resolve } from 'node:path';
import { OptionError } from '../errors.js';
import { ENDINGS, formatOfName } from '../formats/registry.js';
import { listed } from '../text.js';
import { realPath, refuseOutputInside } from '../output/output-guard.js';
import { statusOf } from '../input/disk.js';
import { runName } from '../input/run-names.js';
import type { Found } from '../input/search.js';

export const STANDARD_OUTPUT = '-';

export interface Target {
  input: string;
  output: string;
  /** To be made if it is not there. */
  directory?: string;
  /** Why the input is already known to fail. */
  problem?: string;
}

export function targetsIn(directory: string, inputs: Found[], nameOf: (run: string) => string): Target[] {
  return inputs.map(({ path, problem }) => ({
    input: path,
    output: join(directory, nameOf(runName(path))),
    // As `join` reads it, so that a `..` in it makes no other folder on the way.
    directory: normalize(directory),
    problem,
  }));
}

export function singleTarget(inputs: Found[], output: string): Target[] {
  if (inputs.filter(({ problem }) => !problem).length <= 1)
    return inputs.map(({ path, problem }) => ({ input: path, output, problem }));
  throw new OptionError(
    `${inputs.length} runs cannot share ${output === STANDARD_OUTPUT ? 'standard output' : output}; give -o a directory`,
  );
}

/** `extension` is that of `--format`, if it was given. */
export function chooseTargets(inputs: Found[], output: string, extension: string | undefined): Target[] {
  if (output === STANDARD_OUTPUT) return singleTarget(inputs, output);
  const existing = statusOf(output);
  const named = formatOfName(output) !== undefined;
  const isDirectory = existing
    ? existing.isDirectory()
    : /[\\/]$/.test(output) || (!named && (inputs.length > 1 || extname(output) === ''));
  if (isDirectory) return targetsIn(output, inputs, (run) => `${run}.${extension ?? ENDINGS[0]}`);
  if (!named && extension === undefined && (!existing || existing.isFile())) {
    throw new OptionError(
      `the name ${output} does not say the format: end it in ${listed([...ENDINGS.map((ending) => `.${ending}`), '/'], 'or')}, or pass --format`,
    );
  }
  return singleTarget(inputs, output);
}

/** `alsoRead` are the command's inputs other than runs. */
export function checkTargets(targets: Target[], alsoRead: string[] = []): void {
  const inputs = new Map([...targets.map(({ input }) => input), ...alsoRead].map((path) => [realPath(path), path]));
  const inputOf = new Map<string, string>();
  const files = targets.filter(({ output, problem }) => output !== STANDARD_OUTPUT && !problem);
  for (const { input, output } of files) {
    // Names that differ only in case are one file on Windows and macOS.
    const key = resolve(output).normalize().toLowerCase();
    if (inputOf.has(key)) throw new OptionError(`${inputOf.get(key)} and ${input} would both be written to ${output}`);
    inputOf.set(key, input);
    refuseOutputInside(input, output);
    for (let path = realPath(output); path !== dirname(path); path = dirname(path)) {
      const other = inputs.get(path);
      if (other !== undefined) refuseOutputInside(other, output);
    }
  }
}

export function exists(path: string): boolean {
  return statusOf(path)?.isFile() ?? false;
}
