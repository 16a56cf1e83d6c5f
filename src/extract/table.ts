/** A table in pieces, and its text as CSV, TSV or bare columns. */
import { asTyped } from '../numbers.js';
import { printable } from '../text.js';

export type TextFormat = 'csv' | 'tsv' | 'txt';

/** Rows that start with the same names, such as those of one trace. */
export interface Block {
  names: string[];
  /** One array for each of the remaining columns. */
  values: ArrayLike<number>[];
}

export interface Table {
  header: (string | number)[];
  blocks: Iterable<Block>;
  /** How many blocks have names, if any do. */
  traces?: number;
  /** An image's PNG. */
  picture?: () => Uint8Array;
}

const ROWS_PER_PIECE = 4096;
/** The significant digits of a value that is not 32-bit. */
export const DIGITS = 12;

/** A 32-bit value by its shortest decimal, and a sum without the noise of its last bits. */
export function numberText(value: number): string {
  if (Number.isInteger(value)) return String(value);
  return String(Math.fround(value) === value ? asTyped(value) : Number(value.toPrecision(DIGITS)));
}

function cellText(cell: string | number): string {
  if (typeof cell === 'number') return numberText(cell);
  // A spreadsheet takes these for the start of a formula, unless an apostrophe comes first.
  const text = printable(cell).replace(/^(?=\s*[=+\-@])/, "'");
  // Semicolons part the cells where the comma is a decimal sign.
  return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

const separatorOf = (format: TextFormat): string => (format === 'csv' ? ',' : '\t');

export function headerText({ header }: Table, format: TextFormat): string {
  return format === 'txt' ? '' : `${header.map(cellText).join(separatorOf(format))}\n`;
}

export function* blockText({ names, values }: Block, format: TextFormat): Generator<string> {
  const separator = separatorOf(format);
  const start = format === 'txt' ? '' : names.map((name) => cellText(name) + separator).join('');
  const rows = values[0]!.length;
  for (let first = 0; first < rows; first += ROWS_PER_PIECE) {
    let text = '';
    for (let row = first; row < Math.min(rows, first + ROWS_PER_PIECE); row++) {
      text += start + numberText(values[0]![row]!);
      for (let column = 1; column < values.length; column++) text += separator + numberText(values[column]![row]!);
      text += '\n';
    }
    yield text;
  }
}
