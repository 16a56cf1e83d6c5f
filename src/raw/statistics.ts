/** `_FUNCnnn.STS`: instrument values for each scan. */
import { counted, grouped } from '../text.js';
import type { RunFile } from './files.js';
import { type Field, readColumns, readTable, withId } from './parameter-table.js';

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
    if (values.every(Number.isFinite)) return values.some((value) => value !== 0);
    warnings.push(`${file.name}: its ${name} values are not all numbers, and are left out`);
    return false;
  });
  const statistics: Statistics = Object.fromEntries(columns);
  // The frequency is stored as a signed 16-bit number, which a fast pusher overflows.
  statistics.pusherFrequency?.forEach((hertz, scan, all) => (all[scan] = hertz < 0 ? hertz + 2 ** 16 : hertz));
  return statistics;
}
