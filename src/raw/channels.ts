/** MRM and SIR channels: voltages from `_FUNCnnn.EE` and compound names from `_FUNCnnn.CMP`. */
import { uint32At } from '../bytes.js';
import { InputError } from '../errors.js';
import { readOptional, readPart } from '../input/files.js';
import { fieldText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import type { Segment } from './function-table.js';
import { readColumns, readTable, withId } from './parameter-table.js';
import { MAX_VOLTAGE } from './plausibility.js';

const NAMES_START = 12;
const NAME_RECORD_BYTES = 1024;
const NAME_BYTES = 256;

export interface Channel extends Segment {
  compound?: string;
  coneVoltage?: number;
  collisionEnergy?: number;
}

function readVoltages(file: RunFile, count: number): Partial<Record<'cone' | 'energy', Float32Array>> {
  const table = readTable(file);
  if (table.records.count < count)
    throw new InputError(file.shownAs, `covers ${table.records.count} of ${count} channels`);
  const columns = readColumns(file, table, { cone: withId(110), energy: withId(111) }, count);
  const impossible = Object.values(columns).flatMap((values) => [...values].filter((value) => value > MAX_VOLTAGE));
  if (impossible.length > 0) throw new InputError(file.shownAs, `has the impossible voltage ${impossible[0]}`);
  return columns;
}

function readCompounds(file: RunFile, count: number): string[] {
  const bytes = readPart(file, 0, NAMES_START + count * NAME_RECORD_BYTES);
  if (
    bytes.length < NAMES_START ||
    bytes.length < NAMES_START + Math.min(count, uint32At(bytes, 4)) * NAME_RECORD_BYTES
  ) {
    throw new InputError(file.shownAs, 'is cut short');
  }
  if (uint32At(bytes, 0) === 0) throw new InputError(file.shownAs, 'is not a list of compounds');
  return Array.from({ length: count }, (_, at) =>
    fieldText(bytes, NAMES_START + at * NAME_RECORD_BYTES, NAME_BYTES).trim(),
  );
}

export function readChannels(
  segments: Segment[],
  files: { voltages?: RunFile; compounds?: RunFile },
  warnings: string[],
): Channel[] {
  const count = segments.length;
  const voltages = readOptional(files.voltages, warnings, 'channel voltages are left out', (file) =>
    readVoltages(file, count),
  );
  const names = readOptional(files.compounds, warnings, 'compound names are left out', (file) =>
    readCompounds(file, count),
  );
  const ifSet = (value = -1): number | undefined => (value >= 0 ? value : undefined);
  return segments.map((segment, at) => ({
    ...segment,
    compound: names?.[at] || undefined,
    coneVoltage: ifSet(voltages?.cone?.[at]),
    collisionEnergy: ifSet(voltages?.energy?.[at]),
  }));
}
