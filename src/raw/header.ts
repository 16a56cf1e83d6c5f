/** `_HEADER.TXT`: lines of `$$ Key: value`. */
import { InputError } from '../errors.js';
import { LIMITS } from '../input/files.js';
import { readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';

const ENGLISH_MONTHS = 'january february march april may june july august september october november december'.split(
  ' ',
);
const LOCALES = 'de de-AT fr es it pt nl sv da nb fi pl cs hu ro tr ru el'.split(' ');
/** Windows spells these in ways that Unicode's locale data does not. */
const WINDOWS_MONTHS = new Map([['mrz', 3]]);

const undotted = (word: string): string => word.replaceAll('.', '').toLowerCase();
const unaccented = (word: string): string => undotted(word).normalize('NFD').replace(/\p{M}/gu, '');

/** The month whose name starts with the word, if all the languages that have such a month agree on it. */
function localMonth(word: string, plain: (word: string) => string): number | undefined {
  const months = LOCALES.flatMap((locale) =>
    (['long', 'short'] as const).flatMap((month) => {
      const format = new Intl.DateTimeFormat(locale, { month, timeZone: 'UTC' });
      return ENGLISH_MONTHS.flatMap((_, at) =>
        plain(format.format(Date.UTC(2001, at))).startsWith(plain(word)) ? [at + 1] : [],
      );
    }),
  );
  return new Set(months).size === 1 ? months[0] : undefined;
}

function monthOf(text: string): number | undefined {
  const numbered = /^(\d{1,2})[月월]$/.exec(text);
  if (numbered) return Number(numbered[1]);
  if (text.length < 3) return undefined;
  const lower = text.toLowerCase();
  const known = WINDOWS_MONTHS.get(lower) ?? ENGLISH_MONTHS.findIndex((name) => name.startsWith(lower)) + 1;
  return known || (localMonth(text, undotted) ?? localMonth(text, unaccented));
}

function dateParts(date: string): (number | undefined)[] {
  const [first = '', second = '', third = '', ...rest] = date.split(/[-/., ]+/);
  const [a, b, c] = [first, second, third].map((part) => (/^\d+$/.test(part) ? Number(part) : undefined));
  if (rest.length > 0) return [];
  if (first.length === 4 && a !== undefined) return [a, b ?? monthOf(second), c];
  if (third.length !== 4) return [];
  if (a === undefined) return [c, monthOf(first), b];
  if (b === undefined) return [c, monthOf(second), a];
  // 01/02/2024 could be either month.
  return a > 12 || a === b ? [c, b, a] : b > 12 ? [c, a, b] : [];
}

/** The header's date and time in ISO 8601, or `undefined` if they are unreadable or ambiguous. */
export function acquisitionTimestamp(date: string, time: string): string | undefined {
  const [year, month, day] = dateParts(date);
  const clock = /^(\d{1,2})[:.](\d\d)(?:[:.](\d\d))? ?([ap]m)?$/i.exec(time);
  if (!clock || !year || year < 1000 || !month || !day) return undefined;
  const amOrPm = clock[4]?.toLowerCase();
  const hour = amOrPm ? (Number(clock[1]) % 12) + (amOrPm === 'pm' ? 12 : 0) : Number(clock[1]);
  const pad = (part: number): string => String(part).padStart(2, '0');
  const timestamp = `${year}-${pad(month)}-${pad(day)}T${pad(hour)}:${clock[2]}:${clock[3] ?? '00'}`;
  return new Date(`${timestamp}Z`).toJSON()?.startsWith(timestamp) ? timestamp : undefined;
}

/** By lower-case key. */
export type Header = Map<string, string>;

/** What Chinese, Japanese, Korean or Cyrillic text looks like when read as Windows-1252. */
const FOREIGN_CODE_PAGE = /[\x80-\x9f\xa1-\xff]{4}/;

/**
 * Removes zero bytes, except within a calibration: the digits around them would join into a wrong one, so it must stay
 * unreadable.
 */
function withoutZeros(line: string): string {
  return /^\s*\$\$\s*Cal Function/i.test(line) && /\0[^\0]/.test(line) ? line : line.replaceAll('\0', '');
}

export function readHeader(file: RunFile, warnings: string[]): Header {
  const header: Header = new Map();
  const lines = readText(file, LIMITS.textBytes, warnings).split('\n').map(withoutZeros);
  for (const [at, line] of lines.entries()) {
    const start = line.trimStart();
    const colon = start.indexOf(':');
    if (!start.startsWith('$$') || colon < 0) continue;
    const key = start.slice(2, colon).trim().replace(/\s+/g, ' ').toLowerCase();
    // A Cyclic IMS has its serial number on a line of its own.
    const serial = key === 'instrument' ? (/^\s*(#.*)/.exec(lines[at + 1] ?? '')?.[1] ?? '') : '';
    header.set(key, start.slice(colon + 1).trim() + serial.trim());
  }
  if (header.size === 0) throw new InputError(file.shownAs, 'has no "$$ Key: value" lines');
  // The calibrations come last, so a header that stops in mid-line before them has probably lost them.
  if (lines.at(-1) !== '' && ![...header.keys()].some((key) => key.startsWith('cal function'))) {
    throw new InputError(file.shownAs, 'is cut short before its calibrations');
  }
  const garbled = [...header].find(([, value]) => FOREIGN_CODE_PAGE.test(value));
  if (garbled) {
    warnings.push(
      `${file.name}: "${garbled[0]}" seems to be in another code page than Windows-1252, and may be garbled; save the file as UTF-8`,
    );
  }
  return header;
}

/** The header gives methods as Windows paths. */
export function methodName(path: string | undefined): string | undefined {
  return path?.split(/[\\/]/).pop() || undefined;
}

/** `MODEL#SERIAL`, or free text. */
export function splitInstrument(text = ''): { model?: string; serialNumber?: string } {
  const mark = text.lastIndexOf('#');
  const serial = mark < 0 ? '' : text.slice(mark + 1).trim();
  return {
    model: (mark < 0 ? text : text.slice(0, mark).trim()) || undefined,
    serialNumber: serial === '' || serial.toLowerCase() === 'notset' ? undefined : serial,
  };
}
