/** The table from which MS-DIAL learns which scans of an MSe file hold fragments. */
import { asTyped } from '../numbers.js';
import { PrecursorFinder } from '../spectra/precursors.js';
import type { Source, SpectrumList } from '../spectra/spectrum-list.js';

export const EXPERIMENT_TABLE_ENDING = 'experiment.txt';

const HEADINGS = ['ID', 'MS Type', 'Start m/z', 'End m/z', 'Name', 'Collision energy', 'DecTarget'];

/** A function that continues another takes its turn. */
const turnOf = ({ fn, role }: Source): number => role.continues ?? fn.number;
const isAllIons = ({ fn, kind }: Source): boolean => kind === 'msn' && fn.type.kind === 'ms1';

function massSpectra({ sources, entries }: SpectrumList): Source[] {
  return Array.from(entries.source, (at) => sources[at]!).filter(({ kind }) => kind !== 'diode-array');
}

/** The functions in the order of their first spectra, or none if the file is not MSe. */
export function experimentCycle(spectrumList: SpectrumList): Source[] {
  const cycle = new Map<number, Source>();
  for (const source of massSpectra(spectrumList)) if (!cycle.has(turnOf(source))) cycle.set(turnOf(source), source);
  return [...cycle.values()].some(isAllIons) ? [...cycle.values()] : [];
}

export function keepsCycle(spectrumList: SpectrumList): boolean {
  const cycle = experimentCycle(spectrumList).map(turnOf);
  return massSpectra(spectrumList).every((source, at) => turnOf(source) === cycle[at % cycle.length]);
}

/** Nothing if the file is not MSe. */
export function experimentTable(spectrumList: SpectrumList): string | undefined {
  const finder = new PrecursorFinder(spectrumList);
  const rows = experimentCycle(spectrumList).map((source, id) => {
    const { from, to } = source.fn.massRange ?? { from: 0, to: 0 };
    const range = [asTyped(from), asTyped(to)];
    if (!isAllIons(source)) return [id, 'SCAN', ...range, source.kind === 'ms1' ? 'MS1' : 'MS2', 0, 0];
    // As the spectra state it, which is where a ramp starts.
    const { collisionEnergy = 0, energyRamp } = finder.find(source, 0)[0]!;
    const name = energyRamp ? `${energyRamp.from}-${energyRamp.to}eV` : `${collisionEnergy}eV`;
    return [id, 'ALL', ...range, name, collisionEnergy, 1];
  });
  finder.close();
  return rows.length === 0 ? undefined : [HEADINGS, ...rows].map((row) => `${row.join('\t')}\r\n`).join('');
}
