/** `lmgt.inf`: a lock-mass correction that the vendor's library has saved in the run. */
import { InputError } from '../errors.js';
import { parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';

/** No lock mass corrects by more. */
const MAX_CORRECTION = 2000e-6;

export interface SavedLockMass {
  referenceMz: number;
  /** Rising in time, which is in minutes. Masses are multiplied by the factor. */
  factors: { time: number; factor: number }[];
}

/** A file cut within its last number still parses, but that number has fewer decimals than all the others. */
function endsWithinNumber(text: string, rows: string[]): boolean {
  const decimals = rows.map((row) => /,.*\.(\d*)$/.exec(row)?.[1]!.length ?? 0);
  const last = decimals.pop()!;
  return (
    !text.endsWith('\n') && decimals.length > 1 && decimals.every((count) => count === decimals[0] && count > last)
  );
}

export function readSavedLockMass(file: RunFile): SavedLockMass {
  const refusal = (reason: string): InputError => new InputError(file.shownAs, reason);
  const text = readText(file);
  const [version, ...lines] = text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  if (version !== '1') throw refusal('does not start with the line "1"');
  const [header, ...rows] = lines.map((line): [number, number] => {
    const [first, second, ...more] = line.split(',', 3).map(parseDecimal);
    if (first === undefined || second === undefined || more.length > 0)
      throw refusal(`"${line.slice(0, 80)}" is not two numbers`);
    return [first, second];
  });
  if (!header || rows.length === 0) throw refusal('holds no correction');
  // If the line with the lock mass is lost, the first time and factor must not be taken for it.
  if (!(header[0] > 10 && header[1] >= 0))
    throw refusal(`"${lines[0]!.slice(0, 80)}" is not a lock mass and a tolerance`);
  if (endsWithinNumber(text, lines.slice(1))) throw refusal('is cut short');
  for (const [at, [time, factor]] of rows.entries()) {
    if (Math.abs(factor - 1) > MAX_CORRECTION) throw refusal(`its factor ${factor} is no lock-mass correction`);
    if (time < (rows[at - 1]?.[0] ?? 0)) throw refusal(`its times go backwards at ${time} min`);
  }
  return { referenceMz: header[0], factors: rows.map(([time, factor]) => ({ time, factor })) };
}
