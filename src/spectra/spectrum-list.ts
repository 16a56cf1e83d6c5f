/** The spectra of a plan: all that a batch needs to know. It is plain data with its long arrays in shared memory, so workers get it cheaply. */
import type { MassErrorCurve } from '../algorithms/lock-mass/mass-error.js';
import type { MeasuredShape } from '../algorithms/peaks/width.js';
import type { Fragments } from '../algorithms/pseudo-msms/pseudo-spectra.js';
import type { Widths } from '../algorithms/pseudo-msms/widths.js';
import type { RunNames } from '../algorithms/title.js';
import type { CcsCalibration } from '../model/run-info.js';
import type { IsolationOffsets, Range, SpectrumKind } from '../model/spectrum.js';
import { countUpTo } from '../numbers.js';
import type { Settings } from '../options/settings.js';
import type { DriftTiming } from '../raw/extern.js';
import type { FrameStore } from '../raw/mobility-frame.js';
import { type RawFunction, statistic } from '../raw/raw-function.js';
import type { Role } from '../raw/roles.js';

export interface PlannedBins {
  store: FrameStore;
  /** How many frames are whole. Later scans have only their sum. */
  frames: number;
  /** SONAR's quadrupole window for each bin. Without them the bins are drift times. */
  windows?: Range[];
  timing: DriftTiming;
}

export interface Survey {
  fn: RawFunction;
  massError?: MassErrorCurve;
  /** These three only with `dda` or `pseudoMsms`. The bins are drift times, whether or not they are written. */
  shape?: MeasuredShape;
  bins?: PlannedBins;
  ccsCalibration?: Required<CcsCalibration>;
  /** Each survey scan's entry in the plan, or -1. */
  entryOfScan: Int32Array;
}

export type SearchedFunction = Pick<Survey, 'fn' | 'massError' | 'shape' | 'bins'>;

/** The scans of one energy of an MSe experiment. A long acquisition goes on in further functions. */
export interface Acquisition<Piece extends SearchedFunction = SearchedFunction> {
  pieces: Piece[];
  /** For each scan, in the order of time: its time, its piece, and its number there. */
  times: Float32Array;
  piece: Uint16Array;
  scan: Uint32Array;
}

/** What a high-energy function gives in place of its scans. */
export interface PseudoSpectra {
  low: Acquisition<Survey>;
  widths: Widths;
  /** For each period. */
  fragments: Fragments[];
  /** The precursors in the order of their times, as `packPrecursors` leaves them. */
  precursors: Float64Array;
  /** Each scan stands for the precursors of its cycle: those from its place here up to the next scan's. */
  firstOfScan: Uint32Array;
}

/** A function, or a processed spectrum, that gives spectra. */
export interface PlannedFunction {
  fn: RawFunction;
  role: Role;
  /** The `_PROC` number, or 0 for acquired data. */
  processedNumber: number;
  kind: SpectrumKind;
  msLevel?: number;
  centroids: boolean;
  /** Where there are profile scans to centroid, once planning has read some. */
  shape?: MeasuredShape;
  zeros: Settings['zeros'];
  /** Whether its set masses were measured, and so share the masses' error. */
  measuredSetMass: boolean;
  isolationOffsets?: IsolationOffsets;
  bins?: PlannedBins;
  massError?: MassErrorCurve;
  survey?: Survey;
  /** Whether pseudo-MS/MS spectra are written in place of its scans. */
  isReplaced?: boolean;
  /** Once planning has searched for them. */
  pseudoSpectra?: PseudoSpectra;
}

/**
 * The plan's scans in output order, column by column. An entry gives one spectrum, or one for each bin. A high-energy scan that is
 * replaced gives one for each precursor of its cycle, and those are counted as its bins.
 */
export interface Entries {
  count: number;
  functionIndex: Uint16Array;
  scan: Uint32Array;
  /** How many scans from `scan` on are merged. */
  span: Uint32Array;
  binned: Uint8Array;
  /** Where an entry gives a spectrum for each bin: the first that is written. It is 0 unless the index filter cuts a frame. */
  firstBin: Uint16Array;
  /** The index of each entry's first spectrum, and last the number of spectra. */
  firstIndex: Float64Array;
  /** The index that titles give each entry's first spectrum, which ignores the filters that follow the title. Absent if none does. */
  firstPlace?: Float64Array;
}

export interface SpectrumList {
  settings: Settings;
  names: RunNames;
  plannedFunctions: PlannedFunction[];
  entries: Entries;
}

/** Milliseconds. */
export function driftTimeOf(fn: RawFunction, bins: PlannedBins, scan: number): (bin: number) => number {
  const hertz = statistic(fn, 'pusherFrequency', scan) || bins.timing.pusherFrequency!;
  return (bin) => ((bins.timing.delay + bin * bins.timing.pushesPerBin) * 1000) / hertz;
}

export function spectrumIndex({ firstIndex, firstBin }: Entries, entry: number, bin: number): number {
  return firstIndex[entry]! + bin - firstBin[entry]!;
}

export function scanNumberOf({ firstPlace, firstBin }: Entries, entry: number, bin: number): number | undefined {
  return firstPlace && firstPlace[entry]! + bin - firstBin[entry]! + 1;
}

/** MGF's spectra keep the ids that they have in mzML. */
function indexForId({ settings, entries }: SpectrumList, entry: number, bin: number): number {
  return settings.msmsOnly ? scanNumberOf(entries, entry, bin)! - 1 : spectrumIndex(entries, entry, bin);
}

/** The `scan=` of a native id. Where each bin is a spectrum, the bins are numbered on from frame to frame. */
export function nativeScanNumber({ bins }: PlannedFunction, settings: Settings, scan: number, bin: number): number {
  return (bins && settings.mobility === 'bins' ? bins.store.index.bins * scan + bin : scan) + 1;
}

export function nativeSpectrumId(spectrumList: SpectrumList, entry: number, bin = 0): string {
  const { settings, plannedFunctions, entries } = spectrumList;
  const planned = plannedFunctions[entries.functionIndex[entry]!]!;
  const { fn, processedNumber, pseudoSpectra } = planned;
  const scan = entries.scan[entry]!;
  const span = entries.span[entry]!;
  const index = indexForId(spectrumList, entry, bin);
  if (pseudoSpectra) return `merged=${index + 1} function=${fn.number} cycle=${scan + 1} precursor=${bin + 1}`;
  if (span > 1) return `merged=${index} function=${fn.number} process=0 scans=${scan + 1}-${scan + span}`;
  if (entries.binned[entry] && settings.mobility !== 'bins')
    return `merged=${index + 1} function=${fn.number} block=${scan + 1}`;
  return `function=${fn.number} process=${processedNumber} scan=${nativeScanNumber(planned, settings, scan, bin)}`;
}

export function spectrumId(spectrumList: SpectrumList, entry: number, bin = 0): string {
  if (spectrumList.settings.scanNumbers === 'native') return nativeSpectrumId(spectrumList, entry, bin);
  const { fn, processedNumber } = spectrumList.plannedFunctions[spectrumList.entries.functionIndex[entry]!]!;
  return `function=${fn.number} process=${processedNumber} scan=${indexForId(spectrumList, entry, bin) + 1}`;
}

/** Nothing if the scan is not written, except that the titles of MGF may name it as the run does. */
export function surveyId(spectrumList: SpectrumList, { fn, entryOfScan }: Survey, scan: number): string | undefined {
  const entry = entryOfScan[scan] ?? -1;
  if (entry >= 0) return spectrumId(spectrumList, entry);
  const { msmsOnly, scanNumbers, mobility } = spectrumList.settings;
  const named = msmsOnly && scan >= 0 && scanNumbers === 'native' && !(fn.bins && mobility === 'bins');
  return named ? `function=${fn.number} process=0 scan=${scan + 1}` : undefined;
}

export function withinTime({ time }: Settings, minutes: number): boolean {
  // Times are 32-bit, so a limit copied from a scan's own time must be rounded alike.
  return !time || (minutes >= Math.fround(time.from ?? -Infinity) && minutes <= Math.fround(time.to ?? Infinity));
}

/** The survey scan that came last before `time`, or -1. */
export function surveyScanAt({ survey }: PlannedFunction, time: number): number {
  return survey ? countUpTo(survey.fn.times, time) - 1 : -1;
}
