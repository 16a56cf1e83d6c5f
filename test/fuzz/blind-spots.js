/** The places where a zeroed block leaves a file that an instrument could have written. docs/damage.md lists them. */
import { SECTOR } from './mutations.js';

const TABLES = ['_FUNC.STS', '_CHROMS.INF', '_CHRO.DAT'];

function keepsNoRecord(sound, damaged) {
  const [start, size] = [sound.readUInt16LE(0), sound.readUInt16LE(4)];
  for (let at = start; at < sound.length; at += size)
    if (sound.subarray(at, at + size).equals(damaged.subarray(at, at + size))) return false;
  return sound.subarray(0, start).equals(damaged.subarray(0, start));
}

export function isBlindSpot(kind, sound, damaged) {
  const first = sound.findIndex((byte, at) => byte !== damaged[at]);
  // Any compound may be nameless.
  if (kind === '_FUNC.CMP') return first >= SECTOR;
  if (!TABLES.includes(kind)) return false;
  // The last sector may hold only the end of a record, where zero is a value like any other.
  const toEnd = sound.length - (first - (first % SECTOR));
  // Some instruments fill in no statistic at all.
  return toEnd < sound.readUInt16LE(4) || (kind === '_FUNC.STS' && keepsNoRecord(sound, damaged));
}
