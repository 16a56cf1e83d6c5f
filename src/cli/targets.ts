/** Decides which runs to convert and where each goes, before anything is written. */
import { statSync } from 'node:fs';
import { extname, join, resolve } from 'node:path';
import { OptionError } from '../errors.js';
import { formatOfName } from '../pipeline/options.js';
import { refuseOutputInside } from '../pipeline/output.js';
import { runName, searchFolder } from '../raw/locate.js';

export const STANDARD_OUTPUT = '-';

export interface Target {
  input: string;
  output: string;
  /** To be made if it is not there. */
  directory?: string;
}

export function expandInputs(paths: string[]): string[] {
  return paths.flatMap((path) => searchFolder(path) ?? [path]);
}

export function targetsIn(directory: string, inputs: string[], nameOf: (run: string) => string): Target[] {
  return inputs.map((input) => ({ input, output: join(directory, nameOf(runName(input))), directory }));
}

export function singleTarget(inputs: string[], output: string): Target[] {
  if (inputs.length === 1) return [{ input: inputs[0]!, output }];
  throw new OptionError(
    `${inputs.length} runs cannot share ${output === STANDARD_OUTPUT ? 'standard output' : output}; give -o a directory`,
  );
}

function statusOf(path: string): ReturnType<typeof statSync> {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** `extension` is that of `--format`, if it was given. */
export function chooseTargets(inputs: string[], output: string, extension: string | undefined): Target[] {
  if (output === STANDARD_OUTPUT) return singleTarget(inputs, output);
  const existing = statusOf(output);
  const named = formatOfName(output) !== undefined;
  const isDirectory = existing
    ? existing.isDirectory()
    : /[\\/]$/.test(output) || (!named && (inputs.length > 1 || extname(output) === ''));
  if (isDirectory) return targetsIn(output, inputs, (run) => `${run}.${extension ?? 'mzML'}`);
  if (!named && extension === undefined && (!existing || existing.isFile())) {
    throw new OptionError(
      `the name ${output} does not say the format: end it in .mzML, .mzML.gz, .mzMLb or /, or pass --format`,
    );
  }
  return singleTarget(inputs, output);
}

export function checkTargets(targets: Target[]): void {
  const inputOf = new Map<string, string>();
  const files = targets.filter(({ output }) => output !== STANDARD_OUTPUT);
  for (const { input, output } of files) {
    // Names that differ only in case are one file on Windows and macOS.
    const key = resolve(output).normalize().toLowerCase();
    if (inputOf.has(key)) throw new OptionError(`${inputOf.get(key)} and ${input} would both be written to ${output}`);
    inputOf.set(key, input);
    refuseOutputInside(input, output);
  }
  for (const directory of new Set(files.map((target) => target.directory))) {
    if (directory !== undefined) for (const { input } of targets) refuseOutputInside(input, directory);
  }
}

export function exists(path: string): boolean {
  return statusOf(path)?.isFile() ?? false;
}
