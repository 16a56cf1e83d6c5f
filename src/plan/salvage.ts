/** Reads every chosen scan ahead, since a file states its number of spectra before the first. */
import { walkScans } from '../spectra/scan-reader.js';
import type { PlannedFunction } from '../spectra/spectrum-list.js';
import { counted } from '../text.js';
import { BINNED, SKIPPED, SUMMED } from './list-entries.js';
import type { Findings } from './steps.js';

const SCANS_NAMED = 20;

/** A scan that cannot be read is skipped, and a frame whose bins cannot be read is written as its sum. */
export async function dropDamagedScans(
  { fn, bins }: Pick<PlannedFunction, 'fn' | 'bins'>,
  choices: Uint8Array,
  { damage }: Findings,
  abort?: AbortSignal,
): Promise<void> {
  const damaged = await walkScans(
    Uint32Array.from(choices.keys()).filter((scan) => choices[scan] !== SKIPPED),
    (scan, reader) => {
      const wanted = choices[scan]!;
      choices[scan] = SKIPPED;
      const summed = reader.summed(fn, scan);
      choices[scan] = SUMMED;
      if (wanted === BINNED) reader.binned(bins!.store, scan, summed);
      choices[scan] = wanted;
    },
    abort,
  );
  const listed = (left: number, noun: string): string | undefined => {
    const scans = damaged.filter(({ scan }) => choices[scan] === left).map(({ scan }) => scan + 1);
    const named = `${scans.slice(0, SCANS_NAMED).join(', ')}${scans.length > SCANS_NAMED ? ', …' : ''}`;
    return scans.length > 0 ? `${counted(scans.length, noun)} of function ${fn.number} (${named})` : undefined;
  };
  const [scans, frames] = [listed(SKIPPED, 'scan'), listed(SUMMED, 'frame')];
  const header = fn.store.calibration?.header;
  if (scans && header && damaged.some(({ error }) => error.file === header.shownAs))
    damage.push({ file: header.name, reason: `gives impossible masses in ${scans}` });
  else if (scans) damage.push({ file: fn.store.data.name, reason: `is damaged in ${scans}` });
  if (frames) damage.push({ file: bins!.store.data.name, reason: `is damaged in ${frames}, written as their sums` });
}
