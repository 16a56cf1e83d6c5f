/** Warns of TOF MS functions that alternate in the output although nothing in the run tells them apart. */
import type { Settings } from '../options/settings.js';
import { acquisitionOf } from '../raw/raw-function.js';
import type { PlannedFunction } from '../spectra/spectrum-list.js';
import { functionList, numberSet } from '../text.js';

/** `others` are the numbers of the functions that give no spectra but are converted. */
export function lookalikeWarnings(
  plannedFunctions: PlannedFunction[],
  others: number[],
  { setLevels }: Settings,
): string[] {
  const groups = new Map<number, PlannedFunction[]>();
  for (const planned of plannedFunctions) {
    const { lookalike } = planned.role;
    if (lookalike !== undefined && !groups.get(lookalike)?.push(planned)) groups.set(lookalike, [planned]);
  }
  // A level that the user has set shows that the functions are understood.
  const unsettled = [...groups.values()].filter(
    (group) => group.length > 1 && !group.some(({ fn }) => fn.number in setLevels),
  );
  const couldBeMse = (group: PlannedFunction[]): boolean => group.length === 2 && !group[0]!.role.highEnergy;
  const repeats = new Set(
    unsettled.flatMap((group) => (couldBeMse(group) ? [] : group.slice(1).map(({ fn }) => fn.number))),
  );
  const wanted = [
    ...plannedFunctions.filter(({ fn }) => !repeats.has(acquisitionOf(fn))).map(({ fn }) => fn.number),
    ...others,
  ];
  return unsettled.map((group) => {
    const numbers = group.map(({ fn }) => fn.number);
    const alike = `${functionList(numbers)} alternate, and nothing in the run tells them apart`;
    return couldBeMse(group)
      ? `${alike}, so both are written as MS1; if this is MSe, pass --set-level ${numbers[1]}=2 (or ${numbers[1]}=1 if not)`
      : `${alike}, so their scans are interleaved; with extended dynamic range only the first is wanted: pass --functions ${numberSet([...new Set(wanted)].sort((a, b) => a - b))}`;
  });
}
