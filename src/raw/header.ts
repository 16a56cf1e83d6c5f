/** `_HEADER.TXT`: lines of `$$ Key: value`. */
import { InputError } from '../errors.js';
import type { RunFile } from '../model/run-directory.js';
import { LIMITS } from '../input/limits.js';
import { readText } from '../input/text-file.js';

/** By lower-case key. */
export type Header = Map<string, string>;

/** What Chinese, Japanese, Korean or Cyrillic text looks like when read as Windows-1252. */
const FOREIGN_CODE_PAGE = /[\x80-\x9f\xa1-\xff]{4}/;

/** Zeros within a calibration stay and make it unreadable: what lies around them would join into a wrong one. */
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
