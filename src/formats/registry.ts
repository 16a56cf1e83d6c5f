/** Every output format. The command line's choices and messages come from this list. */
import type { EncodedBatch, Format } from './format.js';
import { IMZML } from './imzml/imzml-format.js';
import { MGF } from './mgf/mgf-format.js';
import { MZML } from './mzml/mzml-format.js';
import { MZMLB } from './mzmlb/mzmlb-format.js';

/** Keeps each format's name and endings as types, and drops its kind of batch, which is no part of the library's types. */
function register<Name extends string, Ending extends string>(
  ...formats: Format<EncodedBatch, Name, Ending>[]
): readonly Format<EncodedBatch, Name, Ending>[] {
  return formats;
}

/** The first is the default. */
export const FORMATS = register(MZML, MZMLB, IMZML, MGF);

export type FormatName = (typeof FORMATS)[number]['name'];
export type FormatEnding = (typeof FORMATS)[number]['endings'][number];

export const ENDINGS: FormatEnding[] = FORMATS.flatMap(({ endings }) => endings);

export function formatNamed(name: FormatName): Format {
  return FORMATS.find((format) => format.name === name)!;
}

/** The format that a file name asks for, if it asks for one, and the name without its ending. */
export function formatOfName(name: string): { format: FormatName; gzip: boolean; stem: string } | undefined {
  const [, stem = '', ending = '', gzip] = /^(.*?)\.([^.]+)(\.gz)?$/is.exec(name) ?? [];
  const format = FORMATS.find(({ endings }) => endings[0]!.toLowerCase() === ending.toLowerCase());
  return format && { format: format.name, gzip: gzip !== undefined, stem };
}

/** The ending of a name that promises a kind of file that we do not write. */
export function foreignFormatOf(name: string): string | undefined {
  return /\.(mzxml|mzdata|mz5|c?ms[12]|msp|cdf|txt|csv|tsv|json|html?|zip)(\.gz)?$/i.exec(name)?.[1];
}
