/** What a conversion wrote, and the lines that tell the user. */
import type { FormatName } from '../formats/registry.js';
import type { WrittenImage } from '../model/image.js';
import type { LeftOut, LockMassResult } from '../model/result.js';
import { counted, sizeText } from '../text.js';

export interface ConvertResult<Name extends FormatName = FormatName> {
  format: Name;
  spectra: number;
  chromatograms: number;
  /** In the spectra. */
  points: number;
  /** Of all the files. */
  bytes: number;
  /** Threads used, the main one included: 1 for a small run. */
  threads: number;
  /** Every file that was written; none for a stream. */
  files: string[];
  /** For imzML, what each of its files holds. */
  images?: WrittenImage[];
  /** What was done to the data, as the file's `dataProcessing` records it. */
  steps: string[];
  lockMass: LockMassResult[];
  leftOut: LeftOut[];
  /** What `salvage` could not read. */
  losses: string[];
  /** Advice, such as what the next tool will need. */
  notes: string[];
  warnings: string[];
}

/** A line on what was written, and under it those of `summary`. */
export function describeResult(input: string, output: string, result: ConvertResult, summary: string[]): string[] {
  const content = result.images
    ? counted(result.spectra, 'pixel')
    : `${counted(result.spectra, 'spectrum', 'spectra')}, ${counted(result.chromatograms, 'chromatogram')}`;
  const where = result.images?.map(({ file }) => file).join(', ') ?? output;
  return [`${input} -> ${where}: ${content}, ${sizeText(result.bytes)}`, ...summary.map((line) => `  ${line}`)];
}

export function warningsOf({ losses, warnings }: ConvertResult): string[] {
  return [...losses.map((loss) => `salvaged, with data lost: ${loss}`), ...warnings];
}
