/**
 * Plans the pseudo-MS/MS spectra of an MSe run. A file states its number of spectra before the first, so the whole search is part of
 * planning. The plan keeps only the ions that it found, and no scan is read for them again.
 */
import { type PeakShape, widthAt } from '../algorithms/peaks/shape.js';
import { type Known, measureWidths } from '../algorithms/pseudo-msms/measure.js';
import { type Search, cutPeriods } from '../algorithms/pseudo-msms/pseudo-spectra.js';
import type { Period } from '../algorithms/pseudo-msms/scans.js';
import { sharedArray } from '../bytes.js';
import { InputError } from '../errors.js';
import { countUpTo } from '../numbers.js';
import type { Settings } from '../options/settings.js';
import { type RawFunction, acquisitionOf, storedTic } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { type Mismatches, addMismatch, describeMismatches } from '../spectra/doubts.js';
import {
  ExperimentReader,
  type MseExperiment,
  type SearchContext,
  type SearchedPeriod,
  acquisitionOfPieces,
  searchRunner,
} from '../spectra/mse-experiment.js';
import { type FoundPrecursor, packPrecursors, shareFragments, surveyAt } from '../spectra/pseudo-msms.js';
import {
  type PlannedBins,
  type PlannedFunction,
  type SearchedFunction,
  type SpectrumList,
  withinTime,
} from '../spectra/spectrum-list.js';
import { counted, functionList } from '../text.js';
import { planBins } from './bins.js';
import { hasMse, lowEnergyPartner } from './msms.js';
import { ccsCalibrationOf, chooseShape } from './peak-picking.js';
import type { Findings, Step } from './steps.js';

/** Searches the periods of an experiment, and delivers their results in order. */
export type PeriodSearcher = (
  context: SearchContext,
  periods: Period[],
  deliver: (result: SearchedPeriod) => void,
) => Promise<void>;

export const searchHere =
  (abort?: AbortSignal): PeriodSearcher =>
  async (context, periods, deliver) => {
    for (const period of periods) deliver(await searchRunner(context, abort).period(period, () => undefined));
  };

/** Fewer scans of an energy show neither an elution peak nor an ion that lasts. */
const FEWEST_SCANS = 3;

const piecesOf = (run: RawRun, first: number): RawFunction[] =>
  run.functions.filter((fn) => acquisitionOf(fn) === first && fn.times.length > 0);

/** The bins are used whether or not they are written, so their faults are only warnings here. */
function wholeBins(
  run: RawRun,
  pieces: RawFunction[],
  settings: Settings,
  warnings: string[],
): PlannedBins[] | undefined {
  if (settings.ignoreMobility) return undefined;
  const own: Findings = { steps: [], damage: [], notes: [], warnings };
  const bins = pieces.flatMap(
    (fn) => planBins(run, fn, run.roles[fn.number - 1]!, { ...settings, mobility: 'frames' }, own) ?? [],
  );
  for (const { file, reason } of own.damage)
    warnings.push(`${file}: ${reason.split(';')[0]}; fragments are matched to precursors by time alone`);
  return own.damage.length === 0 && bins.length === pieces.length ? bins : undefined;
}

async function openExperiment(
  run: RawRun,
  { fn: first, massError }: PlannedFunction,
  settings: Settings,
  warnings: string[],
  abort?: AbortSignal,
): Promise<MseExperiment> {
  const [lowPieces, highPieces] = [lowEnergyPartner(run, first, settings)!, first].map((fn) =>
    piecesOf(run, acquisitionOf(fn)),
  ) as [RawFunction[], RawFunction[]];
  const lowBins = wholeBins(run, lowPieces, settings, warnings);
  const highBins = wholeBins(run, highPieces, settings, warnings);
  const [lowFirst, highFirst] = [lowBins?.[0], highBins?.[0]];
  const alike =
    lowFirst?.store.index.bins === highFirst?.store.index.bins && !lowFirst?.windows === !highFirst?.windows;
  const describe = async (pieces: RawFunction[], bins: PlannedBins[] | undefined): Promise<SearchedFunction[]> => {
    const described: SearchedFunction[] = [];
    for (const [at, fn] of pieces.entries())
      described.push({ fn, massError, shape: await chooseShape(run, fn, settings, abort), bins: bins?.[at] });
    return described;
  };
  const low = await describe(lowPieces, alike ? lowBins : undefined);
  // A precursor's m/z says in which bins of a sweep its fragments are, so SONAR needs no bins at low energy.
  const high = await describe(highPieces, alike || highFirst?.windows ? highBins : undefined);
  const ccsCalibration = alike && lowFirst && !lowFirst.windows ? ccsCalibrationOf(run, warnings) : undefined;
  const surveys = low.map((piece) => ({
    ...piece,
    ccsCalibration,
    entryOfScan: sharedArray(Int32Array, piece.fn.times.length),
  }));
  return {
    low: acquisitionOfPieces(surveys),
    high: acquisitionOfPieces(high),
    skips: settings.salvage ? 'scans' : settings.mobility === 'sum' ? 'frames' : 'nothing',
  };
}

/** The picker's law of width, in the form that the search takes. They agree at m/z 200 and 1,000. */
function resolutionOf(shape: PeakShape): Known['peaks'] {
  const [light, heavy] = [200, 1000].map((mz) => {
    const width = widthAt({ ...shape, envelopes: undefined }, mz);
    return (width * width) / mz;
  }) as [number, number];
  const slope = Math.max(0, (heavy - light) / 800);
  return { ion: shape.ion, mz: { share: Math.sqrt(slope), pulse: Math.max(0, light - 200 * slope) } };
}

/** The search that suits an experiment, or why there is none. */
async function prepareSearch(
  experiment: MseExperiment,
  settings: Settings,
  abort?: AbortSignal,
): Promise<Search | string> {
  const { low, high } = experiment;
  if (Math.min(low.times.length, high.times.length) < FEWEST_SCANS)
    return 'too few scans to show which ions belong together';
  const [{ shape, bins: lowBins }, { bins }] = [low.pieces[0]!, high.pieces[0]!];
  const sweep = bins?.windows?.map(({ from, to }) => (from + to) / 2);
  const known: Known = {
    peaks: shape && resolutionOf(shape),
    time: settings.elutionWidth && settings.elutionWidth / 60,
  };
  if (sweep) {
    const { from, to } = bins!.windows![sweep.length >> 1]!;
    known.bins = { passing: ((to - from) * (sweep.length - 1)) / Math.abs(sweep.at(-1)! - sweep[0]!) || sweep.length };
  } else if (bins) known.bins = { delay: bins.timing.delay / bins.timing.pushesPerBin };
  const totals = low.times.map((_, at) => storedTic(low.pieces[low.piece[at]!]!.fn, low.scan[at]!));
  const reader = new ExperimentReader(experiment, abort);
  try {
    const widths = await measureWidths(reader.low, reader.high, totals, known);
    if (widths.time || widths.bins)
      return { widths, minFragments: settings.minFragments!, sweep: lowBins ? undefined : sweep };
  } finally {
    reader.close();
  }
  return 'neither elution peaks nor ion mobility, as in an infusion, so nothing shows which ions belong together (if it does have elution peaks, --elution-width gives their width)';
}

/** Lists each precursor under the high-energy scan that follows its survey scan, so that the file stays in the order of time. */
function firstOfScans({ low, high }: MseExperiment, precursors: FoundPrecursor[]): Uint32Array[] {
  const counts = high.pieces.map(({ fn }) => sharedArray(Uint32Array, fn.times.length + 1));
  for (const { time } of precursors) {
    const at = Math.min(high.times.length - 1, countUpTo(high.times, low.times[surveyAt(low, time)]!));
    counts[high.piece[at]!]![high.scan[at]! + 1]!++;
  }
  let total = 0;
  for (const each of counts) for (let scan = 0; scan < each.length; scan++) each[scan] = total += each[scan]!;
  return counts;
}

async function searchExperiment(
  context: SearchContext,
  pieces: PlannedFunction[],
  settings: Settings,
  searcher: PeriodSearcher,
  { damage, warnings }: Findings,
): Promise<Step> {
  const { experiment, search } = context;
  const { low, high } = experiment;
  const { widths } = search;
  const { from = -Infinity, to = Infinity } = settings.time ?? {};
  // The periods are those of the whole run, so that a filter changes no spectrum that it keeps.
  const periods = cutPeriods(low.times, widths).filter((period) => period.to >= from && period.from <= to);
  const isKept = (time: number): boolean => withinTime(settings, Math.fround(time));
  const precursors: FoundPrecursor[] = [];
  const fragments: ReturnType<typeof shareFragments>[] = [];
  const leftOut = { noCharge: 0, fewFragments: 0 };
  const mismatches: Mismatches = new Map();
  await searcher(context, periods, (result) => {
    const period = fragments.push(shareFragments(result.fragments)) - 1;
    for (const each of result.precursors) if (isKept(each.time)) precursors.push({ ...each, period });
    leftOut.noCharge += result.leftOut.noCharge.filter(isKept).length;
    leftOut.fewFragments += result.leftOut.fewFragments.filter(isKept).length;
    for (const mismatch of result.mismatches) addMismatch(mismatches, mismatch);
  });
  for (const [key, { file, doubt, count, firstScan }] of settings.salvage ? mismatches : []) {
    if (doubt !== 'unsearched') continue;
    damage.push({
      file,
      reason: `is damaged in ${counted(count, 'scan')} (first: ${firstScan}), which the pseudo-MS/MS spectra lack`,
    });
    mismatches.delete(key);
  }
  warnings.push(...describeMismatches(mismatches));

  const shared = { low, widths, fragments, precursors: packPrecursors(precursors) };
  const firsts = firstOfScans(experiment, precursors);
  let spectra = 0;
  for (const planned of pieces) {
    const firstOfScan = firsts[high.pieces.findIndex(({ fn }) => fn === planned.fn)]!;
    planned.pseudoSpectra = { ...shared, firstOfScan };
    spectra += firstOfScan.at(-1)! - firstOfScan[0]!;
  }
  const { fn, bins } = high.pieces[0]!;
  if (spectra === 0) warnings.push(`function ${fn.number}: no precursor with enough fragments was found`);
  return {
    type: 'pseudo-MS/MS',
    high: fn.number,
    low: low.pieces[0]!.fn.number,
    spectra,
    leftOut,
    minFragments: search.minFragments,
    widths,
    separation: bins && (bins.windows ? 'sweep' : 'drift'),
    widthGiven: settings.elutionWidth !== undefined,
  };
}

/**
 * Gives `pseudoSpectra` to the functions that are to have them. If one cannot, it does nothing and returns why, in words that
 * follow the run's name.
 */
export async function planPseudoMsms(
  run: RawRun,
  { plannedFunctions, settings }: SpectrumList,
  findings: Findings,
  searcher: PeriodSearcher,
  abort?: AbortSignal,
): Promise<string | undefined> {
  const replaced = plannedFunctions.filter(({ isReplaced }) => isReplaced);
  const jobs: [SearchContext, PlannedFunction[]][] = [];
  for (const first of new Set(replaced.map(({ fn }) => acquisitionOf(fn)))) {
    const pieces = replaced.filter(({ fn }) => acquisitionOf(fn) === first);
    const experiment = await openExperiment(run, pieces[0]!, settings, findings.warnings, abort);
    const search = await prepareSearch(experiment, settings, abort);
    if (typeof search === 'string')
      return `gives no pseudo-MS/MS spectra: ${functionList([experiment.low.pieces[0]!.fn.number, first].sort((a, b) => a - b))} have ${search}`;
    jobs.push([{ experiment, search }, pieces]);
  }
  for (const [context, pieces] of jobs)
    findings.steps.push(await searchExperiment(context, pieces, settings, searcher, findings));
  return undefined;
}

export function refuseWithoutMse(run: RawRun, settings: Settings): void {
  if (hasMse(run, settings)) return;
  const hint = run.roles.some(({ lookalike }, at) => lookalike !== undefined && lookalike !== at + 1)
    ? '; if one of its functions is that, --set-level FUNCTION=2 says so'
    : '';
  throw new InputError(
    run.directory.shownAs,
    `has no high-energy function that alternates with a low-energy one, which --pseudo-msms needs${hint}`,
  );
}
