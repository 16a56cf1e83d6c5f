/** The table from which MS-DIAL learns which scans of an MSe file hold fragments. */
import { asTyped } from '../numbers.js';
import { acquisitionOf } from '../raw/raw-function.js';
import { PrecursorFinder } from '../spectra/precursors.js';
import type { PlannedFunction, SpectrumList } from '../spectra/spectrum-list.js';

export const EXPERIMENT_TABLE_ENDING = 'experiment.txt';

const HEADINGS = ['ID', 'MS Type', 'Start m/z', 'End m/z', 'Name', 'Collision energy', 'DecTarget'];

export const isAllIons = ({ fn, kind, isReplaced }: PlannedFunction): boolean =>
  kind === 'msn' && !isReplaced && fn.type.kind === 'ms1';

/** The function of each scan in the file, UV aside. */
function scanFunctions({ plannedFunctions, entries }: SpectrumList): PlannedFunction[] {
  return Array.from(entries.functionIndex, (at) => plannedFunctions[at]!).filter(({ kind }) => kind !== 'diode-array');
}

/** The functions in the order of their first spectra, or none if the file is not MSe. One that continues another counts as that one. */
export function experimentCycle(spectrumList: SpectrumList): PlannedFunction[] {
  const cycle = new Map<number, PlannedFunction>();
  for (const planned of scanFunctions(spectrumList))
    if (!cycle.has(acquisitionOf(planned.fn))) cycle.set(acquisitionOf(planned.fn), planned);
  return [...cycle.values()].some(isAllIons) ? [...cycle.values()] : [];
}

/** Whether the functions alternate strictly in that order, from the first spectrum to the last. */
export function keepsCycle(spectrumList: SpectrumList): boolean {
  const cycle = experimentCycle(spectrumList).map(({ fn }) => acquisitionOf(fn));
  return scanFunctions(spectrumList).every(({ fn }, at) => acquisitionOf(fn) === cycle[at % cycle.length]);
}

/** Nothing if the file is not MSe. */
export function experimentTable(spectrumList: SpectrumList): string | undefined {
  const finder = new PrecursorFinder(spectrumList);
  const rows = experimentCycle(spectrumList).map((planned, id) => {
    const { from, to } = planned.fn.massRange ?? { from: 0, to: 0 };
    const range = [asTyped(from), asTyped(to)];
    if (!isAllIons(planned)) return [id, 'SCAN', ...range, planned.kind === 'ms1' ? 'MS1' : 'MS2', 0, 0];
    // The energy is the one that the spectra state: for a ramp, its start.
    const { collisionEnergy = 0, energyRamp } = finder.find(planned, 0)[0]!;
    const name = energyRamp ? `${energyRamp.from}-${energyRamp.to}eV` : `${collisionEnergy}eV`;
    return [id, 'ALL', ...range, name, collisionEnergy, 1];
  });
  finder.close();
  return rows.length === 0 ? undefined : [HEADINGS, ...rows].map((row) => `${row.join('\t')}\r\n`).join('');
}
