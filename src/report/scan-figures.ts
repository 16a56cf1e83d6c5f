/** What the report shows of a run's mass spectra: TIC and BPC, summed spectra, and the precursors that were chosen. */
import { widthAt } from '../algorithms/peaks/shape.js';
import { EVERYTHING, type Points, pointsWithin } from '../extract/points.js';
import type { RunScans, Scan } from '../extract/scans.js';
import { describeFunctions, groupBy, groupName, isDiodeArray, plannedFunctionsOf } from '../extract/selection.js';
import { SpectrumSum, isProfileScan } from '../extract/spectrum-sum.js';
import { TotalSum } from '../extract/sums.js';
import { extent, risingOrder, sumOf } from '../numbers.js';
import { chooseShape } from '../plan/peak-picking.js';
import { acquisitionOf, isCalibrated } from '../raw/raw-function.js';
import { setMassOf } from '../spectra/precursors.js';
import { counted } from '../text.js';
import { type Figure, INTENSITY, type Quantity, type Series, TIME } from './charts.js';
import { describeSample, sample } from './sampling.js';

const MAX_LABELS = 3000;
/** Of the base peak. A lower peak is a pixel or two high. */
const VISIBLE_SHARE = 0.01;
/** More functions of one kind than this are drawn as one. */
const MAX_LINES = 4;

/** The scans of one level and polarity. */
export interface ScanGroup {
  name: string;
  scans: Scan[];
  /** The scans whose points were read: all, or a sample of a long run. */
  read: Scan[];
  tic: Series[];
  bpc: Series[];
  /** Absent where the scans are of precursors chosen during the run. */
  summed?: { scans: Scan[]; points: Points; peaks: Points; profile: boolean };
}

/** The TIC that the index stores, so no point is read. */
export function ticOf({ planned: { fn }, scan }: Scan): number {
  const tic = sumOf(fn.store.index.tics.subarray(scan * fn.recordsPerScan, (scan + 1) * fn.recordsPerScan));
  return Number.isFinite(tic) ? tic : 0;
}

export const precursorOf = ({ planned, scan }: Scan): number | undefined =>
  planned.fn.type.kind === 'msn' ? setMassOf(planned.fn, scan) : undefined;
const hasManyPrecursors = (scans: Scan[]): boolean => new Set(scans.map(precursorOf)).size > 1;

export function mzQuantity({ planned: { fn } }: Scan): Quantity {
  return { name: 'm/z', decimals: fn.type.timeOfFlight ? 4 : 2 };
}

/** Fragments of different precursors make no spectrum together, so the strongest precursor stands for all. */
function scansToSum(scans: Scan[]): Scan[] {
  if (scans.some(({ planned }) => planned.survey) && hasManyPrecursors(scans)) return [];
  const strongest = scans.reduce((best, scan) => (ticOf(scan) > ticOf(best) ? scan : best));
  return scans.filter(
    (scan) => precursorOf(scan) === precursorOf(strongest) && isProfileScan(scan) === isProfileScan(strongest),
  );
}

/** The strongest peaks first, each at the height that the drawn spectrum has there. */
export async function tallestPeaks(run: RunScans, sum: SpectrumSum, drawn: Points): Promise<Points> {
  const shape = sum.finest && (await chooseShape(run.run, sum.finest, { peakWidth: undefined }, run.options.abort));
  const { mz } = sum.peaks(shape);
  const heights = mz.map((position) => {
    const reach = shape ? widthAt(shape, position) / 2 : 0;
    return Math.max(0, extent(pointsWithin(drawn, { from: position - reach, to: position + reach }).intensity).to);
  });
  const order = risingOrder(heights).reverse().subarray(0, MAX_LABELS);
  return { mz: Float64Array.from(order, (at) => mz[at]!), intensity: Float64Array.from(order, (at) => heights[at]!) };
}

export function seriesOf(name: string, scans: Scan[], apart: boolean, valueOf: (scan: Scan) => number): Series[] {
  const style = hasManyPrecursors(scans) ? 'sticks' : 'line';
  const parts = groupBy(scans, ({ planned }) =>
    apart && style === 'line' ? `${name}, function ${acquisitionOf(planned.fn)}` : name,
  );
  return [...parts].map(([label, part]) => ({
    name: label,
    style,
    x: part.map(({ time }) => time),
    y: part.map(valueOf),
  }));
}

async function readScanGroup(run: RunScans, name: string, scans: Scan[], read: Scan[]): Promise<ScanGroup> {
  const toSum = scansToSum(read);
  const totals = new Map<Scan, { total: number; highest: number }>();
  const spectrum = toSum.length > 0 ? await SpectrumSum.of(run, toSum, [EVERYTHING]) : undefined;
  const summed = new Set(toSum);
  for (const part of [toSum, read.filter((scan) => !summed.has(scan))]) {
    const sum = new TotalSum(part.length);
    await run.walk(part, sum, ...(spectrum && part === toSum ? [spectrum] : []));
    part.forEach((scan, row) => totals.set(scan, { total: sum.total[row]!, highest: sum.highest[row]! }));
  }
  const { size } = new Set(plannedFunctionsOf(scans).map(({ fn }) => acquisitionOf(fn)));
  const apart = size > 1 && size <= MAX_LINES;
  const points = spectrum?.flanked();
  return {
    name,
    scans,
    read,
    tic: seriesOf(name, scans, apart, (scan) => (read.length < scans.length ? ticOf(scan) : totals.get(scan)!.total)),
    bpc: seriesOf(name, read, apart, (scan) => totals.get(scan)!.highest),
    summed: spectrum && {
      scans: toSum,
      points: points!,
      peaks: await tallestPeaks(run, spectrum, points!),
      profile: spectrum.finest !== undefined,
    },
  };
}

/** `budget` is the number of points to read. */
export async function readScanGroups(run: RunScans, budget: number): Promise<ScanGroup[]> {
  const all = run.scansOf(run.plannedFunctions.filter((planned) => !isDiodeArray(planned)));
  const names = new Map(run.plannedFunctions.map((planned) => [planned, groupName(planned)]));
  const byName = (scans: Scan[]): Map<string, Scan[]> => groupBy(scans, ({ planned }) => names.get(planned)!);
  const read = byName(sample(all, budget));
  const groups: ScanGroup[] = [];
  for (const [name, scans] of byName(all)) groups.push(await readScanGroup(run, name, scans, read.get(name)!));
  const firstFunction = ({ scans }: ScanGroup): number =>
    Math.min(...plannedFunctionsOf(scans).map(({ fn }) => fn.number));
  return groups.sort((a, b) => firstFunction(a) - firstFunction(b));
}

/** Where the peaks that show lie, if much of the scan range is empty. */
function busyRange({ mz }: Points, peaks: Points): [number, number] | undefined {
  const { from, to } = extent(peaks.mz.filter((_, at) => peaks.intensity[at]! >= VISIBLE_SHARE * peaks.intensity[0]!));
  const whole = mz.at(-1)! - mz[0]!;
  const room = Math.max(0.1 * (to - from), 0.02 * whole);
  return to - from < whole / 2 ? [Math.max(mz[0]! - 0.01 * whole, from - room), to + room] : undefined;
}

export function spectrumFigures({ name, scans, summed }: ScanGroup): Figure[] {
  if (!summed) return [];
  const { points, peaks, profile } = summed;
  const x = mzQuantity(scans[0]!);
  const precursor = precursorOf(summed.scans[0]!);
  const alike = scans.filter((scan) => precursorOf(scan) === precursor);
  const plannedFunctions = plannedFunctionsOf(summed.scans);
  const opensAt = peaks.mz.length > 0 ? busyRange(points, peaks) : undefined;
  const details = [
    describeFunctions(plannedFunctions),
    describeSample(summed.scans.length, alike.length),
    alike.length < scans.length && 'of the strongest precursor',
    summed.scans.some(({ planned, scan }) => planned.massError && !isCalibrated(planned.fn, scan)) &&
      'lock-mass corrected',
    opensAt && 'double-click for the whole range',
  ];
  return [
    {
      title: `${name}${precursor ? `, precursor m/z ${precursor.toFixed(2)}` : ''}`,
      detail: details.filter(Boolean).join(' · '),
      size: 'wide',
      chart: {
        kind: 'lines',
        opensAt,
        x,
        y: INTENSITY,
        series: [{ name, style: profile ? 'line' : 'sticks', x: points.mz, y: points.intensity }],
        peaks: { x: peaks.mz, y: peaks.intensity },
      },
    },
  ];
}

export function precursorFigures({ name, scans }: ScanGroup): Figure[] {
  if (!hasManyPrecursors(scans)) return [];
  const known = scans.filter((scan) => precursorOf(scan) !== undefined).sort((a, b) => ticOf(a) - ticOf(b));
  return [
    {
      title: name,
      detail: `${describeFunctions(plannedFunctionsOf(known))} · a dot for each of ${counted(known.length, 'scan')}, at its set mass`,
      size: 'tall',
      functions: known.map(({ planned }) => planned.fn.number),
      chart: {
        kind: 'scatter',
        link: 'time',
        x: TIME,
        y: { ...mzQuantity(scans[0]!), name: 'precursor m/z' },
        value: { ...INTENSITY, name: 'TIC' },
        points: {
          x: known.map(({ time }) => time),
          y: known.map((scan) => precursorOf(scan)!),
          value: known.map(ticOf),
        },
      },
    },
  ];
}
