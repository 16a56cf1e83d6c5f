/** `convert` as the library offers it. */
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writing } from '../errors.js';
import { ENDINGS, type FormatEnding, type FormatName } from '../formats/registry.js';
import { isDirectory } from '../input/disk.js';
import { runName } from '../input/run-names.js';
import type { OutputStream } from '../model/output-stream.js';
import { expandOptions } from '../options/expand.js';
import { OUTPUT, PATH, checkArgument } from '../options/option.js';
import type { ConvertOptions } from '../options/settings.js';
import { refuseOutputInside } from '../output/output-guard.js';
import type { ConvertResult as Result } from './convert-result.js';
import { convertWithSummary } from './convert.js';

/** Without `Name` it is that of mzML or mzMLb, so that a program that knows only those two still compiles. */
export type ConvertResult<Name extends FormatName = 'mzML' | 'mzMLb'> = Result<Name>;

type OtherEnding = Exclude<FormatEnding, `mzML${string}`>;

function fileIn(directory: string, input: string, options: ConvertOptions): string {
  const file = join(directory, `${runName(input)}.${expandOptions(options).format ?? ENDINGS[0]}`);
  refuseOutputInside(input, file);
  writing(directory, () => mkdirSync(directory, { recursive: true }));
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
  return (await convertWithSummary(input, intoDirectory ? fileIn(output, input, options) : output, options)).result;
}
