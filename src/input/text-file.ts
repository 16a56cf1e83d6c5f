/** Text as MassLynx writes it, and as editors and transfers leave it. */
import { fromLatin1 } from '../bytes.js';
import { InputError } from '../errors.js';
import type { RunFile } from '../model/run-directory.js';
import { LIMITS, blankSectors, describeBlank, readWhole } from './files.js';

/** Node 20's TextDecoder takes Windows-1252 for Latin-1, which differs in these 32 characters. */
const WINDOWS_1252_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

const STRICT_UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

function decodeNarrow(bytes: Uint8Array): string {
  try {
    return STRICT_UTF8.decode(bytes);
  } catch {
    return fromLatin1(bytes).replace(/[\x80-\x9f]/g, (high) => WINDOWS_1252_HIGH[high.charCodeAt(0) - 0x80]!);
  }
}

/** Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with LF. */
export function decodeText(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  const littleEndian =
    (first === 0xff && second === 0xfe) || (first !== 0 && second === 0 && third !== 0 && fourth === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0 && third === 0 && fourth !== 0);
  const whole = bytes.subarray(0, bytes.length & ~1);
  const marked = first === 0xef && second === 0xbb && third === 0xbf;
  const text =
    littleEndian || bigEndian
      ? new TextDecoder(littleEndian ? 'utf-16le' : 'utf-16be', { ignoreBOM: true }).decode(whole)
      : decodeNarrow(bytes.subarray(marked ? 3 : 0));
  // eslint-disable-next-line no-control-regex
  return text.replace(/^\ufeff|\x1a$/g, '').replace(/\r\r?\n?/g, '\n');
}

/** Fewer zeros at the end of a text may be its terminator. */
const MIN_BLANK_TAIL = 4;

/** With `warnings`, a block of zeros is a warning and the rest is read. */
export function readText(file: RunFile, limit: number = LIMITS.textBytes, warnings?: string[]): string {
  const bytes = readWhole(file, limit);
  const [blank] = blankSectors(bytes, MIN_BLANK_TAIL);
  if (blank !== undefined) {
    if (!warnings) throw new InputError(file.shownAs, describeBlank(blank));
    warnings.push(`${file.name}: ${describeBlank(blank)}; what it said there is unknown`);
  }
  return decodeText(bytes);
}

/** A NUL-terminated text inside a binary record. */
export function fieldText(bytes: Uint8Array, from: number, size: number): string {
  const field = bytes.subarray(from, from + size);
  const end = field.indexOf(0);
  return decodeNarrow(end < 0 ? field : field.subarray(0, end));
}

const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

/** Stricter than `Number`, which takes blanks and hexadecimal. */
export function parseDecimal(text: string | undefined): number | undefined {
  const number = text !== undefined && DECIMAL.test(text.trim()) ? Number(text) : NaN;
  return Number.isFinite(number) ? number : undefined;
}
