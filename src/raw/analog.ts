/** Analog channels: `_CHROMS.INF` names them and each `_CHROnnn.DAT` holds one. */
import { InputError } from '../errors.js';
import type { ChromatogramKind } from '../model/chromatogram.js';
import type { AnalogChannelInfo } from '../model/run-info.js';
import { counted } from '../text.js';
import { type RunDirectory, type RunFile, fileNumbers, forEachRecord, readOptional, usualName } from './files.js';
import { LIMITS } from './limits.js';
import { type ParameterTable, readColumns, readTable, withId } from './parameter-table.js';
import { fieldText, parseDecimal } from './text-file.js';

const TEXT_TYPE = 5;

export interface AnalogChannel extends AnalogChannelInfo {
  file: RunFile;
  table: ParameterTable;
}

function parseDescription(text: Buffer): AnalogChannelInfo {
  const name = fieldText(text, 0, text.length).trim();
  const mark = text.indexOf('$CC$');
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

function checkedTable(file: RunFile, warnings: string[]): ParameterTable {
  if (file.size > LIMITS.tableBytes) throw new InputError(file.shownAs, 'is over the size limit for an analog channel');
  const table = readTable(file);
  const { time, value } = readColumns(file, table, COLUMNS, 0);
  if (!time || !value) throw new InputError(file.shownAs, 'has no time and value fields');
  if (table.cutShort) warnings.push(`${file.name}: is cut short after ${counted(table.records.count, 'point')}`);
  return table;
}

const COLUMNS = { time: withId(1), value: withId(2) };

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
    const table = readOptional(file, warnings, consequence, (found) => checkedTable(found, warnings));
    return file && table ? [{ ...description, name, file, table }] : [];
  });
}

export function readAnalogChannel({ file, table }: AnalogChannel): { time: Float32Array; value: Float32Array } {
  const { time, value } = readColumns(file, table, COLUMNS, Infinity);
  return { time: time!, value: value! };
}

/** The unit decides, since names such as "Channel 1" say nothing. */
export function analogKind({ unit = '' }: AnalogChannelInfo): ChromatogramKind {
  if (/^(psi|m?bar|[kM]?Pa)$/i.test(unit)) return 'pressure';
  if (/^[mµμun]L\/min$/i.test(unit)) return 'flow-rate';
  if (/^(°|deg) ?[CF]$/i.test(unit)) return 'temperature';
  return /^[mµ]?AU$/.test(unit) ? 'absorption' : 'analog';
}
