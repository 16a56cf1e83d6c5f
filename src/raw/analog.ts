/** Analog channels: `_CHROMS.INF` names them and each `_CHROnnn.DAT` holds one. */
import { fromLatin1 } from '../bytes.js';
import { InputError } from '../errors.js';
import { LIMITS, fileNumbers, forEachRecord, readOptional, usualName } from '../input/files.js';
import { fieldText, parseDecimal } from '../input/text-file.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import type { AnalogChannelInfo } from '../model/run-info.js';
import type { ChromatogramKind } from '../model/spectrum.js';
import { counted } from '../text.js';
import { readColumns, readTable, withId } from './parameter-table.js';
import { EARLIEST_TIME, LONGEST_PAUSE, MAX_SIGNAL } from './plausibility.js';

const TEXT_TYPE = 5;

export interface AnalogChannel extends AnalogChannelInfo {
  /** Minutes. */
  time: Float32Array;
  value: Float32Array;
}

function parseDescription(text: Uint8Array): AnalogChannelInfo {
  const name = fieldText(text, 0, text.length).trim();
  const mark = fromLatin1(text).indexOf('$CC$');
  if (mark < 0) return { name };
  const parts = fieldText(text, mark, text.length).split(',');
  // Under a decimal comma the scale takes two parts.
  const scale = parts.length > 6 && /^\d{6}$/.test(parts[2]!) ? `${parts[1]}.${parts[2]}` : parts[1];
  return { name, scale: parseDecimal(scale), unit: (parts.length > 5 && parts.at(-1)!.trim()) || undefined };
}

function readDescriptions(file: RunFile): AnalogChannelInfo[] {
  const { fields, records } = readTable(file);
  const field = fields.find(({ type }) => type === TEXT_TYPE);
  if (!field || records.count > LIMITS.functions) throw new InputError(file.shownAs, 'is not a list of channels');
  const descriptions: AnalogChannelInfo[] = [];
  forEachRecord(file, records, (bytes, at) => {
    descriptions.push(parseDescription(bytes.subarray(at + field.offset, at + records.size)));
  });
  return descriptions;
}

type Trace = Pick<AnalogChannel, 'time' | 'value'>;

/**
 * 1 for each point that can be trusted. Damage ignores record boundaries, so a bad point's neighbours are dropped too.
 */
function soundPoints({ time, value }: Trace): Uint8Array {
  const sound = new Uint8Array(time.length).fill(1);
  for (let point = 0, latest = EARLIEST_TIME; point < time.length; point++) {
    const now = time[point]!;
    const next = time[point + 1] ?? now;
    const blank = point > 0 && now === 0 && value[point] === 0;
    const runsAhead = now - latest > LONGEST_PAUSE || (next < now && next > Math.max(latest, 0));
    if (now >= latest && !blank && !runsAhead && Math.abs(value[point]!) <= MAX_SIGNAL) latest = now;
    else sound.fill(0, Math.max(0, point - 1), point + 2);
  }
  return sound;
}

function readTrace(file: RunFile, warnings: string[]): Trace {
  if (file.size > LIMITS.tableBytes) throw new InputError(file.shownAs, 'is over the size limit for an analog channel');
  const table = readTable(file);
  const { time, value } = readColumns(file, table, { time: withId(1), value: withId(2) }, Infinity);
  if (!time || !value) throw new InputError(file.shownAs, 'has no time and value fields');
  if (table.cutShort) warnings.push(`${file.name}: is cut short after ${counted(table.records.count, 'point')}`);
  const sound = soundPoints({ time, value });
  if (!sound.includes(0)) return { time, value };
  const isSound = (_: number, point: number): boolean => sound[point] === 1;
  const kept = { time: time.filter(isSound), value: value.filter(isSound) };
  const lost = counted(time.length - kept.time.length, 'point');
  warnings.push(
    `${file.name}: is damaged from point ${sound.indexOf(0) + 1}; ${lost} with impossible times or values are left out`,
  );
  return kept;
}

export function listAnalogChannels(directory: RunDirectory, warnings: string[]): AnalogChannel[] {
  const list = directory.files.get('_chroms.inf');
  const descriptions = readOptional(list, warnings, 'analog channels go by their numbers', readDescriptions);
  const numbers = new Set([...(descriptions ?? []).map((_, at) => at + 1), ...fileNumbers(directory, '_chro')]);
  return [...numbers].flatMap((number) => {
    const file = directory.files.get(`_chro${number}.dat`);
    const description = descriptions?.[number - 1];
    const name = description?.name || `Analog ${number}`;
    const consequence = `analog channel "${name}" is left out`;
    if (!file) warnings.push(`${usualName('_chro', number, 'dat')}: is missing; ${consequence}`);
    else if (!description && (descriptions || !list))
      warnings.push(`${file.name}: _CHROMS.INF does not name this channel`);
    const trace = readOptional(file, warnings, consequence, (found) => readTrace(found, warnings));
    return trace ? [{ ...description, name, ...trace }] : [];
  });
}

/** The kind of chromatogram follows from the unit, since names such as "Channel 1" say nothing. */
export function analogKind({ unit = '' }: AnalogChannelInfo): ChromatogramKind {
  if (/^(psi|m?bar|[kM]?Pa)$/i.test(unit)) return 'pressure';
  if (/^[mµμun]L\/min$/i.test(unit)) return 'flow-rate';
  if (/^(°|deg) ?[CF]$/i.test(unit)) return 'temperature';
  return /^[mµ]?AU$/.test(unit) ? 'absorption' : 'analog';
}
