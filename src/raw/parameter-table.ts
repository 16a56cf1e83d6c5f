/** The self-describing table behind STS, EE, `_CHROMS.INF` and `_CHROnnn.DAT`. */
import { float32At, int16At, int32At, sharedArray, uint16At } from '../bytes.js';
import { InputError } from '../errors.js';
import { describeBlank, forEachRecord, readPart } from '../input/files.js';
import { fieldText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';

const PREAMBLE_BYTES = 32;
const FIELD_BYTES = 48;
const NAME_BYTES = 26;
/** By field type: u8, i16, i32, f32. */
const NUMBER_BYTES = [1, 2, 4, 4];

export interface Field {
  id: number;
  type: number;
  offset: number;
  name: string;
  size: number;
}

export interface ParameterTable {
  fields: Field[];
  records: { offset: number; size: number; count: number };
  /** Whether part of a further record follows. */
  cutShort: boolean;
}

export function readTable(file: RunFile): ParameterTable {
  const preamble = readPart(file, 0, PREAMBLE_BYTES);
  if (preamble.length < PREAMBLE_BYTES) throw new InputError(file.shownAs, 'is cut short before its first record');
  const offset = uint16At(preamble, 0);
  const size = uint16At(preamble, 4);
  const fieldBytes = uint16At(preamble, 6) * FIELD_BYTES;
  if (size === 0 || offset < PREAMBLE_BYTES + fieldBytes)
    throw new InputError(file.shownAs, 'is not a parameter table');
  if (offset > file.size) throw new InputError(file.shownAs, 'is cut short before its first record');
  const bytes = readPart(file, PREAMBLE_BYTES, fieldBytes);
  const fields = Array.from({ length: fieldBytes / FIELD_BYTES }, (_, field) => {
    const at = field * FIELD_BYTES;
    if (uint16At(bytes, at) === 0 && bytes.subarray(at, at + FIELD_BYTES).every((byte) => byte === 0))
      throw new InputError(file.shownAs, describeBlank(PREAMBLE_BYTES + at));
    return {
      id: uint16At(bytes, at),
      type: uint16At(bytes, at + 2),
      offset: uint16At(bytes, at + 4),
      name: fieldText(bytes, at + 6, NAME_BYTES),
      size: uint16At(bytes, at + 6 + NAME_BYTES),
    };
  });
  const count = Math.floor((file.size - offset) / size);
  return { fields, records: { offset, size, count }, cutShort: offset + count * size !== file.size };
}

function readNumber(bytes: Uint8Array, at: number, type: number): number {
  if (type === 0) return bytes[at]!;
  if (type === 1) return int16At(bytes, at);
  return type === 2 ? int32At(bytes, at) : float32At(bytes, at);
}

/** The first `limit` values of each named field that the table has. */
export function readColumns<Name extends string>(
  file: RunFile,
  table: ParameterTable,
  wanted: Record<Name, (field: Field) => boolean>,
  limit: number,
): Partial<Record<Name, Float32Array>> {
  const count = Math.min(limit, table.records.count);
  const columns = (Object.keys(wanted) as Name[]).flatMap((name) => {
    const field = table.fields.find(wanted[name]);
    if (!field) return [];
    if (field.offset + (NUMBER_BYTES[field.type] ?? Infinity) > table.records.size) {
      throw new InputError(file.shownAs, `field ${field.id} is not a number within the record`);
    }
    return [{ name, field, values: sharedArray(Float32Array, count) }];
  });
  forEachRecord(file, { ...table.records, count }, (bytes, at, record) => {
    for (const { field, values } of columns) values[record] = readNumber(bytes, at + field.offset, field.type);
  });
  return Object.fromEntries(columns.map(({ name, values }) => [name, values])) as Partial<Record<Name, Float32Array>>;
}

export const withId =
  (id: number) =>
  (field: Field): boolean =>
    field.id === id;
