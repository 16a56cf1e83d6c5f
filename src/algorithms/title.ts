/** Spectrum titles from a template with ProteoWizard's titleMaker keywords. */
import { type PeakSummary, summarizePeaks } from '../model/peak-summary.js';
import type { Spectrum } from '../model/spectrum.js';

export interface RunNames {
  runName: string;
  directoryName: string;
}

type Keyword = (spectrum: Spectrum, run: RunNames, peaks: () => PeakSummary) => string | number | undefined;

const scanNumberOf = ({ index, scanNumber = index + 1 }: Spectrum): number => scanNumber;

const KEYWORDS = new Map<string, Keyword>([
  ['RunId', (_, run) => run.runName],
  ['SourcePath', (_, run) => run.directoryName],
  ['Index', (spectrum) => scanNumberOf(spectrum) - 1],
  ['Id', ({ id }) => id],
  // A Waters id is not a single number, and then ProteoWizard counts from the index.
  ['ScanNumber', scanNumberOf],
  ['IonMobility', ({ driftTime }) => driftTime],
  // ProteoWizard's short name for the beam-type CID that the file states.
  ['ActivationType', ({ precursors }) => precursors[0]?.activation.replace('CID', 'HCD')],
  ['IsolationMz', ({ precursors }) => precursors[0]?.isolationTarget],
  ['PrecursorSpectrumId', ({ precursors }) => precursors[0]?.spectrumId],
  ['SelectedIonMz', ({ precursors }) => precursors[0]?.selectedMz],
  ['ChargeState', ({ precursors }) => precursors[0]?.charge],
  [
    'SpectrumType',
    ({ kind }) => `${kind === 'msn' ? 'MSn' : /^(ms1|srm|sim)$/.test(kind) ? kind.toUpperCase() : kind} spectrum`,
  ],
  ['ScanStartTimeInSeconds', ({ time }) => 60 * time],
  ['ScanStartTimeInMinutes', ({ time }) => time],
  ['BasePeakMz', ({ mz }, _, peaks) => mz[peaks().basePeak]],
  ['BasePeakIntensity', (_, __, peaks) => peaks().basePeakIntensity],
  ['TotalIonCurrent', (_, __, peaks) => peaks().total],
  ['MsLevel', ({ msLevel }) => msLevel],
]);

const PLACEHOLDER = /<(\w+)>/g;

export function unknownKeyword(template: string): string | undefined {
  return [...template.matchAll(PLACEHOLDER)].find(([, name]) => !KEYWORDS.has(name!))?.[0];
}

export function makeTitle(template: string, spectrum: Spectrum, run: RunNames): string {
  return template.replace(PLACEHOLDER, (_, name: string) =>
    String(KEYWORDS.get(name)!(spectrum, run, () => summarizePeaks(spectrum)) ?? ''),
  );
}
