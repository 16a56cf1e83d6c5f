/** The results of Waters' Apex3D peak detection, which some runs carry. */
import { fromLatin1, uint32At } from '../bytes.js';
import { InputError } from '../errors.js';
import { LIMITS, readPart } from '../input/files.js';
import { fieldText, parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import type { ApexIon, ApexParameters } from '../model/run-info.js';

const HEADER_BYTES = 64;
const DATA_START_AT = 0x38;
const DESCRIPTOR_BYTES = 52;
const TEXT_SECTIONS = ['Calibration', 'PeakDetectResult'];

export function readApexIons(file: RunFile): ApexIon[] {
  const lines = readText(file, LIMITS.tableBytes / 2).split('\n');
  const separator = [',', ';', '\t'].find((each) => lines.find(Boolean)?.includes(each)) ?? ',';
  const cells = (line: string): string[] => line.split(separator).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1'));
  const headerLine = lines.findIndex((line) => line.trim() !== '');
  const names = cells(lines[headerLine] ?? '').map((name) => name.toLowerCase());
  const missing = ['function', 'm_z', 'rt', 'inten', 'area'].find((name) => !names.includes(name));
  if (missing) throw new InputError(file.shownAs, `has no "${missing}" column`);
  const drift = names.find((name) => /^(drift|mobility|dt$)/.test(name));

  return lines.flatMap((line, at) => {
    const row = cells(line);
    if (at <= headerLine || row.every((cell) => cell === '')) return [];
    if (row.slice(names.length).some(Boolean))
      throw new InputError(file.shownAs, `line ${at + 1} has more cells than the header`);
    const number = (name: string): number => {
      const value = parseDecimal(row[names.indexOf(name)]?.replace(',', '.'));
      if (value === undefined) throw new InputError(file.shownAs, `line ${at + 1} has no number under "${name}"`);
      return value;
    };
    const ion = {
      functionNumber: number('function'),
      mz: number('m_z'),
      time: number('rt'),
      intensity: number('inten'),
      area: number('area'),
    };
    return [drift && row[names.indexOf(drift)] ? { ...ion, drift: number(drift) } : ion];
  });
}

function parseCommandLine(text: string): Record<string, string> {
  const options: [string, string[]][] = [];
  for (const word of text.match(/"[^"]*"|\S+/g) ?? []) {
    if (/^-[a-z]/i.test(word)) options.push([word.slice(1), []]);
    else options.at(-1)?.[1].push(word.replace(/^"|"$/g, ''));
  }
  return Object.fromEntries(options.map(([name, words]) => [name, words.join(' ')]));
}

/** The option text among a section's bytes, which may have binary fields around it. */
function optionText(bytes: Uint8Array): string {
  const pieces = fromLatin1(bytes).split(/[^\t\n\r\x20-\x7e\xa0-\xff]+/);
  return pieces.flatMap((piece) => /(?<!\w)-[a-z]\w.*/is.exec(piece)?.[0] ?? []).join(' ');
}

export function readApexParameters(file: RunFile): ApexParameters {
  const header = readPart(file, 0, HEADER_BYTES);
  const dataStart = header.length === HEADER_BYTES ? uint32At(header, DATA_START_AT) : 0;
  if (dataStart < HEADER_BYTES || dataStart > Math.min(file.size, LIMITS.textBytes)) {
    throw new InputError(file.shownAs, 'has no readable section list');
  }
  const list = readPart(file, HEADER_BYTES, dataStart - HEADER_BYTES);
  const sections = Array.from({ length: Math.floor(list.length / DESCRIPTOR_BYTES) }, (_, section) => ({
    start: dataStart + uint32At(list, section * DESCRIPTOR_BYTES + 4),
    name: fieldText(list, section * DESCRIPTOR_BYTES + 12, 40),
  }));
  return Object.fromEntries(
    TEXT_SECTIONS.flatMap((name) => {
      const start = sections.find((section) => section.name === name)?.start;
      if (start === undefined) return [];
      if (start > file.size) throw new InputError(file.shownAs, `is cut short before its section ${name}`);
      const end = sections.reduce(
        (nearest, next) => (next.start > start ? Math.min(nearest, next.start) : nearest),
        file.size,
      );
      return [[name, parseCommandLine(optionText(readPart(file, start, Math.min(end - start, LIMITS.textBytes))))]];
    }),
  );
}
