/** `convert` as the library offers it. */
import { join } from 'node:path';
import type { ConvertResult as Result } from '../../convert/convert-result.js';
import { convertWithSummary } from '../../convert/convert.js';
import { ENDINGS, type FormatEnding, type FormatName } from '../../formats/registry.js';
import { runName } from '../../input/run-names.js';
import type { OutputStream } from '../../model/output.js';
import { expandOptions } from '../../options/expand.js';
import { OUTPUT, PATH, checkArgument } from '../../options/option.js';
import type { ConvertOptions } from '../../options/settings.js';
import { isDirectory } from '../input/disk.js';
import { archivePathOf } from '../input/file-kind.js';
import { locateRun } from '../input/locate.js';
import { expandMask, isMask } from '../input/masks.js';
import { wraps } from '../input/search.js';
import { makeFolder } from '../output/folder.js';
import { refuseOutputInside } from '../output/output-guard.js';
import { plainPath, spelledAsOnDisk } from '../paths.js';

/** Without `Name` it is that of mzML or mzMLb, so that a program that knows only those two still compiles. */
export type ConvertResult<Name extends FormatName = 'mzML' | 'mzMLb'> = Result<Name>;

type OtherEnding = Exclude<FormatEnding, `mzML${string}`>;

/** The run that a mask, or a file or folder within a run, stands for. An archive or a wrapping folder names its run. */
async function runMeantBy(input: string): Promise<string> {
  const [path = input] = isMask(input) && !archivePathOf(input) ? expandMask(input) : [];
  if (archivePathOf(path)) return path;
  const { shownAs } = await locateRun(input, false);
  return wraps(path, shownAs) ? path : shownAs;
}

async function fileIn(directory: string, input: string, options: ConvertOptions): Promise<string> {
  const ending = expandOptions(options).format ?? ENDINGS[0];
  const file = join(plainPath(directory), `${runName(spelledAsOnDisk(await runMeantBy(input)))}.${ending}`);
  refuseOutputInside(input, file);
  makeFolder(directory);
  return file;
}

export function convert(
  input: string,
  output: `${string}.${OtherEnding}`,
  options?: ConvertOptions,
): Promise<ConvertResult<FormatName>>;
export function convert(
  input: string,
  output: string | OutputStream | undefined,
  options: ConvertOptions & ({ format: OtherEnding } | { for: string }),
): Promise<ConvertResult<FormatName>>;
/**
 * Converts the run at `input`, a `.raw` directory or an archive of one. `output` is a file, whose name picks the format;
 * a directory, by default the current one; or a stream, which is left open. If the promise rejects, no file has been
 * made or changed. The result's `files` names what was written.
 */
export function convert(
  input: string,
  output?: string | OutputStream,
  options?: ConvertOptions,
): Promise<ConvertResult>;
export async function convert(
  input: string,
  output: string | OutputStream = '.',
  options: ConvertOptions = {},
): Promise<ConvertResult<FormatName>> {
  checkArgument('input', PATH, input);
  checkArgument('output', OUTPUT, output);
  const intoDirectory = typeof output === 'string' && (/[\\/]$/.test(output) || isDirectory(output));
  const target = intoDirectory ? await fileIn(output, input, options) : output;
  return (await convertWithSummary(input, target, options)).result;
}
