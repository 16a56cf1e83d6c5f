/** Lists the scans to convert, in output order. */
import { InputError } from '../errors.js';
import { countUpTo, risingOrder, sharedArray } from '../numbers.js';
import { scanFlags, statistic } from '../raw/raw-function.js';
import { SCAN_FLAGS } from '../raw/scan-index.js';
import { counted } from '../text.js';
import { type Entries, type Source, withinTime } from '../spectra/spectrum-list.js';
import { type Findings, breathe } from './findings.js';
import type { Settings } from '../options/settings.js';
import { ScanReader } from '../spectra/scan-reader.js';

/** What is taken of a scan. */
export const SKIPPED = 0;
const SUMMED = 1;
const BINNED = 2;

export function chooseScans({ fn, bins }: Pick<Source, 'fn' | 'bins'>, settings: Settings): Uint8Array {
  return Uint8Array.from(fn.times, (time, scan) =>
    !withinTime(settings, time) || fn.impossibleScans.has(scan)
      ? SKIPPED
      : bins && scan < bins.frames
        ? BINNED
        : SUMMED,
  );
}

/** Reads every chosen scan ahead, since a file states its number of spectra before the first. */
export async function dropDamagedScans(
  { fn, bins }: Pick<Source, 'fn' | 'bins'>,
  choices: Uint8Array,
  findings: Findings,
  abort?: AbortSignal,
): Promise<void> {
  const reader = new ScanReader();
  let culprit = fn.store.data.name;
  const lost = { [SKIPPED]: [] as number[], [SUMMED]: [] as number[] };
  try {
    for (const [scan, choice] of choices.entries()) {
      if (choice === SKIPPED) continue;
      if (scan % 64 === 0) await breathe(abort);
      let sound: keyof typeof lost = SKIPPED;
      try {
        reader.scratch.reset();
        const summed = reader.summed(fn, scan);
        sound = SUMMED;
        if (choice === BINNED) reader.binned(bins!.store, scan, summed);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        if (error.file === fn.store.calibration?.header.shownAs) culprit = fn.store.calibration.header.name;
        choices[scan] = sound;
        lost[sound].push(scan + 1);
      }
    }
  } finally {
    reader.close();
  }
  const listed = (scans: number[], noun: string): string =>
    `${counted(scans.length, noun)} of function ${fn.number} (${scans.slice(0, 20).join(', ')}${scans.length > 20 ? ', …' : ''})`;
  const { [SKIPPED]: scans, [SUMMED]: frames } = lost;
  if (scans.length > 0)
    findings.damage.push({
      file: culprit,
      reason: `${culprit === fn.store.data.name ? 'is damaged in' : 'gives impossible masses in'} ${listed(scans, 'scan')}`,
    });
  if (frames.length > 0)
    findings.damage.push({
      file: bins!.store.data.name,
      reason: `is damaged in ${listed(frames, 'frame')}, written as their sums`,
    });
}

/** The survey scan that came last before `time`, or -1. */
export function surveyScanAt({ survey }: Source, time: number): number {
  return survey ? countUpTo(survey.fn.times, time) - 1 : -1;
}

function continuesPrecursor(source: Source, first: number, scan: number): boolean {
  const { fn } = source;
  const setMass = statistic(fn, 'setMass', first);
  return (
    setMass !== undefined &&
    setMass > 0 &&
    setMass === statistic(fn, 'setMass', scan) &&
    ((scanFlags(fn, first) ^ scanFlags(fn, scan)) & (SCAN_FLAGS.continuum | SCAN_FLAGS.calibrated)) === 0 &&
    surveyScanAt(source, fn.times[first]!) === surveyScanAt(source, fn.times[scan]!)
  );
}

export function listEntries(sources: Source[], choices: Uint8Array[], settings: Settings): Entries {
  const capacity = choices.reduce((sum, each) => sum + each.length, 0);
  const sourceOf = new Uint16Array(capacity);
  const scanOf = new Uint32Array(capacity);
  const spanOf = new Uint32Array(capacity);
  const timeOf = new Float32Array(capacity);
  let count = 0;
  for (const [at, source] of sources.entries()) {
    const chosen = choices[at]!;
    const merges = settings.dda && source.survey !== undefined;
    for (let scan = 0, span: number; scan < chosen.length; scan += span) {
      span = 1;
      if (chosen[scan] === SKIPPED) continue;
      while (merges && chosen[scan + span] === chosen[scan] && continuesPrecursor(source, scan, scan + span)) span++;
      sourceOf[count] = at;
      scanOf[count] = scan;
      spanOf[count] = span;
      timeOf[count++] = source.fn.times[scan]!;
    }
  }
  // They were listed by function and scan, which settles ties.
  const order = risingOrder(timeOf.subarray(0, count));

  const entries: Entries = {
    count,
    source: sharedArray(Uint16Array, count),
    scan: sharedArray(Uint32Array, count),
    span: sharedArray(Uint32Array, count),
    binned: sharedArray(Uint8Array, count),
    firstIndex: sharedArray(Float64Array, count + 1),
  };
  const surveys = new Map(sources.map(({ survey }) => [survey?.fn, survey]));
  const entriesOfSurveyScans = sources.map(({ fn }) => surveys.get(fn)?.entryOfScan);
  order.forEach((listed, entry) => {
    const source = (entries.source[entry] = sourceOf[listed]!);
    const scan = (entries.scan[entry] = scanOf[listed]!);
    const binned = choices[source]![scan] === BINNED;
    const spectra = binned && settings.mobility === 'bins' ? sources[source]!.bins!.store.index.bins : 1;
    entries.span[entry] = spanOf[listed]!;
    entries.binned[entry] = binned ? 1 : 0;
    entries.firstIndex[entry + 1] = entries.firstIndex[entry]! + spectra;
    // A survey frame written as many bins is no one spectrum to refer to.
    const entryOfScan = entriesOfSurveyScans[source];
    if (entryOfScan && spectra === 1) entryOfScan[scan] = entry;
  });
  return entries;
}
