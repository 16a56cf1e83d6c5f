/** Lists the scans to convert, in output order. */
import { sharedArray } from '../bytes.js';
import { risingOrder } from '../numbers.js';
import { inSet } from '../options/option.js';
import type { Settings } from '../options/settings.js';
import { scanFlags, statistic } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { SCAN_FLAGS } from '../raw/scan-index.js';
import { pseudoSpectraAt } from '../spectra/pseudo-msms.js';
import {
  type Entries,
  type PlannedFunction,
  type Survey,
  nativeScanNumber,
  surveyScanAt,
  withinTime,
} from '../spectra/spectrum-list.js';

/** What is taken of a scan: nothing, its sum over the drift or SONAR bins, or the bins. */
export const SKIPPED = 0;
export const SUMMED = 1;
export const BINNED = 2;

export function chooseScans(
  planned: Pick<PlannedFunction, 'fn' | 'bins' | 'pseudoSpectra'>,
  settings: Settings,
): Uint8Array {
  const { fn, bins, pseudoSpectra } = planned;
  return Uint8Array.from(fn.times, (time, scan) => {
    // Precursors have been filtered by their own times.
    if (pseudoSpectra) return pseudoSpectraAt(planned, scan) ? SUMMED : SKIPPED;
    if (!withinTime(settings, time) || fn.impossibleScans.has(scan)) return SKIPPED;
    return bins && scan < bins.frames ? BINNED : SUMMED;
  });
}

export function linkSurveys(run: RawRun, plannedFunctions: PlannedFunction[]): void {
  const surveys = new Map<number, Survey>();
  for (const planned of plannedFunctions) {
    const number = planned.kind === 'msn' ? planned.role.survey : undefined;
    if (number === undefined) continue;
    const fn = run.functions[number - 1]!;
    planned.survey = surveys.get(number) ?? { fn, entryOfScan: sharedArray(Int32Array, fn.times.length).fill(-1) };
    surveys.set(number, planned.survey);
  }
}

function continuesPrecursor(planned: PlannedFunction, first: number, scan: number): boolean {
  const { fn } = planned;
  const setMass = statistic(fn, 'setMass', first);
  return (
    setMass !== undefined &&
    setMass > 0 &&
    setMass === statistic(fn, 'setMass', scan) &&
    ((scanFlags(fn, first) ^ scanFlags(fn, scan)) & (SCAN_FLAGS.continuum | SCAN_FLAGS.calibrated)) === 0 &&
    surveyScanAt(planned, fn.times[first]!) === surveyScanAt(planned, fn.times[scan]!)
  );
}

/** Neighbouring bins of one scan that a choice of scans or indexes keeps. */
interface BinRange {
  listed: number;
  firstBin: number;
  spectra: number;
}

/** Gives the index that a spectrum has before some of the filters are applied. */
export type Place = (planned: PlannedFunction, scan: number, bin: number) => number;

function chooseIndexes(
  order: Uint32Array,
  spectraOf: (listed: number) => number,
  isChosen: (listed: number, bin: number) => boolean,
): BinRange[] {
  const binRanges: BinRange[] = [];
  for (const listed of order) {
    let open: BinRange | undefined;
    for (let bin = 0; bin < spectraOf(listed); bin++) {
      if (!isChosen(listed, bin)) open = undefined;
      else if (open) open.spectra++;
      else binRanges.push((open = { listed, firstBin: bin, spectra: 1 }));
    }
  }
  return binRanges;
}

interface ListedScans {
  functionOf: Uint16Array;
  scanOf: Uint32Array;
  spanOf: Uint32Array;
  timeOf: Float32Array;
}

/** With `dda`, the scans of one precursor are listed as one. */
function listScans(plannedFunctions: PlannedFunction[], choices: Uint8Array[], settings: Settings): ListedScans {
  const capacity = choices.reduce((sum, each) => sum + each.length, 0);
  const functionOf = new Uint16Array(capacity);
  const scanOf = new Uint32Array(capacity);
  const spanOf = new Uint32Array(capacity);
  const timeOf = new Float32Array(capacity);
  let count = 0;
  for (const [at, planned] of plannedFunctions.entries()) {
    const chosen = choices[at]!;
    const merges = settings.dda && planned.survey !== undefined;
    for (let scan = 0, span: number; scan < chosen.length; scan += span) {
      span = 1;
      if (chosen[scan] === SKIPPED) continue;
      while (merges && chosen[scan + span] === chosen[scan] && continuesPrecursor(planned, scan, scan + span)) span++;
      functionOf[count] = at;
      scanOf[count] = scan;
      spanOf[count] = span;
      timeOf[count++] = planned.fn.times[scan]!;
    }
  }
  return { functionOf, scanOf, spanOf, timeOf: timeOf.subarray(0, count) };
}

/** A survey frame written as many bins is no one spectrum to refer to. */
function findSurveyEntries(
  plannedFunctions: PlannedFunction[],
  entries: Entries,
  isOneSpectrum: (entry: number) => boolean,
): void {
  const surveys = new Set(
    plannedFunctions.flatMap(({ survey, pseudoSpectra }) => survey ?? pseudoSpectra?.low.pieces ?? []),
  );
  for (const { fn, entryOfScan } of surveys) {
    entryOfScan.fill(-1);
    entries.functionIndex.forEach((functionIndex, entry) => {
      if (plannedFunctions[functionIndex]!.fn === fn && isOneSpectrum(entry)) entryOfScan[entries.scan[entry]!] = entry;
    });
  }
}

export function listEntries(
  plannedFunctions: PlannedFunction[],
  choices: Uint8Array[],
  settings: Settings,
  place?: Place,
): Entries {
  const { functionOf, scanOf, spanOf, timeOf } = listScans(plannedFunctions, choices, settings);
  // They were listed by function and scan, which settles ties.
  const order = risingOrder(timeOf);
  const isBinned = (listed: number): boolean => choices[functionOf[listed]!]![scanOf[listed]!] === BINNED;
  const inBins = (listed: number): boolean => isBinned(listed) && settings.mobility === 'bins';
  const spectraOf = (listed: number): number => {
    const planned = plannedFunctions[functionOf[listed]!]!;
    return pseudoSpectraAt(planned, scanOf[listed]!) ?? (inBins(listed) ? planned.bins!.store.index.bins : 1);
  };
  let index = 0;
  const isChosen = (listed: number, bin: number): boolean => {
    const [planned, scan] = [plannedFunctions[functionOf[listed]!]!, scanOf[listed]!];
    return (
      inSet(settings.scans, nativeScanNumber(planned, settings, scan, bin)) &&
      inSet(settings.indexes, place ? place(planned, scan, bin) : index++)
    );
  };
  const binRanges =
    (settings.scans ?? settings.indexes) === undefined ? undefined : chooseIndexes(order, spectraOf, isChosen);

  const kept = binRanges?.length ?? order.length;
  const entries: Entries = {
    count: kept,
    functionIndex: sharedArray(Uint16Array, kept),
    scan: sharedArray(Uint32Array, kept),
    span: sharedArray(Uint32Array, kept),
    binned: sharedArray(Uint8Array, kept),
    firstBin: sharedArray(Uint16Array, kept),
    firstIndex: sharedArray(Float64Array, kept + 1),
  };
  for (let entry = 0; entry < kept; entry++) {
    const binRange = binRanges?.[entry];
    const listed = binRange?.listed ?? order[entry]!;
    entries.functionIndex[entry] = functionOf[listed]!;
    entries.scan[entry] = scanOf[listed]!;
    entries.span[entry] = spanOf[listed]!;
    entries.binned[entry] = isBinned(listed) ? 1 : 0;
    entries.firstBin[entry] = binRange?.firstBin ?? 0;
    entries.firstIndex[entry + 1] = entries.firstIndex[entry]! + (binRange?.spectra ?? spectraOf(listed));
  }
  findSurveyEntries(plannedFunctions, entries, (entry) => spectraOf(binRanges?.[entry]!.listed ?? order[entry]!) === 1);
  return entries;
}
