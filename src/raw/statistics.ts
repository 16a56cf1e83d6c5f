/** `_FUNCnnn.STS`: instrument values for each scan. */
import { SECTOR_BYTES, blankSectorsOf, describeBlank } from '../input/files.js';
import type { RunFile } from '../model/run-directory.js';
import { counted, grouped } from '../text.js';
import { type Field, type ParameterTable, readColumns, readTable, withId } from './parameter-table.js';
import { ANY_MASS, MAX_VOLTAGE } from './plausibility.js';

const FIELDS = {
  stageX: withId(9),
  stageY: withId(10),
  coneVoltage: withId(52),
  collisionEnergy: withId(62),
  pusherFrequency: withId(76),
  setMass: withId(77),
  transferEnergy: withId(78),
  faimsVoltage: withId(106),
  // Ids above 113 change between MassLynx versions.
  etdMode: ({ id, name }: Field): boolean => name.startsWith('ETD Fragmentation') || (id === 121 && name === ''),
};

/** A column that is zero throughout was never filled in, and is absent. A column may be shorter than the function. */
export type Statistics = Partial<Record<keyof typeof FIELDS, Float32Array>>;

/** Millimetres, with room for a stage that counts in micrometres. */
const MAX_STAGE = 1e6;
const MIN_PUSHER_HERTZ = 100;
const LARGEST: Partial<Record<string, number>> = {
  stageX: MAX_STAGE,
  stageY: MAX_STAGE,
  coneVoltage: MAX_VOLTAGE,
  collisionEnergy: MAX_VOLTAGE,
  transferEnergy: MAX_VOLTAGE,
  faimsVoltage: MAX_VOLTAGE,
  setMass: ANY_MASS.to,
};

/** Some instruments leave every record blank, so zeros are damage only in a file that has values elsewhere. */
function clearBlankRecords(
  file: RunFile,
  { records }: ParameterTable,
  columns: Float32Array[],
  warnings: string[],
): void {
  if (columns.length === 0 || 2 * records.size > SECTOR_BYTES) return;
  const blanks = blankSectorsOf(file, records.size).filter((start) => start + SECTOR_BYTES > records.offset);
  if (blanks.length === 0) return;
  const recordAt = (byte: number): number => Math.max(0, (byte - records.offset) / records.size);
  for (const start of blanks) {
    for (const values of columns)
      values.fill(0, Math.floor(recordAt(start)), Math.ceil(recordAt(start + SECTOR_BYTES)));
  }
  const lost = `from scan ${Math.floor(recordAt(blanks[0]!)) + 1} on, some lack their precursors, energies, voltages and positions`;
  warnings.push(`${file.name}: ${describeBlank(blanks[0]!)}; ${lost}`);
}

export function readStatistics(file: RunFile, scans: number, indexIsWhole: boolean, warnings: string[]): Statistics {
  const table = readTable(file);
  if (table.records.count < scans) {
    const held = `${grouped(table.records.count)} of ${grouped(scans)} scans`;
    warnings.push(
      `${file.name}: is cut short and covers ${held}; the rest lack their precursors, energies and voltages`,
    );
  } else if (table.records.count > scans && indexIsWhole) {
    const counts = `${counted(table.records.count, 'scan')}, but the index only ${grouped(scans)}`;
    warnings.push(`${file.name}: describes ${counts}, so the IDX and DAT are probably cut short`);
  }
  const columns = Object.entries(readColumns(file, table, FIELDS, scans)).filter(([name, values]) => {
    // Junk in one unused field must not cost the precursors.
    const largest = LARGEST[name] ?? Number.MAX_VALUE;
    const junk = values.find((value) => !(Math.abs(value) <= largest));
    if (junk === undefined) return values.some((value) => value !== 0);
    const quality = Number.isFinite(junk) ? 'possible' : 'numbers';
    warnings.push(`${file.name}: its ${name} values are not all ${quality}, and are left out`);
    return false;
  });
  clearBlankRecords(
    file,
    table,
    columns.map(([, values]) => values),
    warnings,
  );
  const statistics: Statistics = Object.fromEntries(columns);
  // The frequency is stored as a signed 16-bit number, which a fast pusher overflows.
  statistics.pusherFrequency?.forEach((hertz, scan, all) => (all[scan] = hertz < 0 ? hertz + 2 ** 16 : hertz));
  // Values too small to be real become zero, so that they are reported as missing only where they are needed.
  statistics.pusherFrequency?.forEach((hertz, scan, all) => (all[scan] = hertz < MIN_PUSHER_HERTZ ? 0 : hertz));
  statistics.setMass?.forEach((mass, scan, all) => (all[scan] = mass < ANY_MASS.from ? 0 : mass));
  return statistics;
}
