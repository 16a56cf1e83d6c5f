/** The report's maps of m/z against drift time, and of wavelength against time. */
import { EVERYTHING, type Points } from '../extract/points.js';
import type { PlannedFunction, RunScans, Scan, Slice } from '../extract/scans.js';
import { describeFunctions, driftTimesOf, groupName, isDiodeArray } from '../extract/selection.js';
import { RangeSum, TotalSum } from '../extract/sums.js';
import type { Range } from '../model/spectrum.js';
import { extent, sumOf } from '../numbers.js';
import {
  ABSORBANCE,
  DRIFT_TIME,
  type Figure,
  INTENSITY,
  type MapAxis,
  type Quantity,
  TIME,
  WAVELENGTH,
} from './charts.js';
import { describeSample, sample } from './sampling.js';
import { type ScanGroup, mzQuantity } from './scan-figures.js';

/** Points read for all mobility maps, and for a diode array. */
const BUDGET = 10e6;
const MAX_MAPS = 4;
const MZ_ROWS = 700;
const TIME_COLUMNS = 1000;
/** The share of the intensity that a map may leave beyond its m/z range at each end. */
const MAP_MARGIN = 0.002;
/** Lets what is a thousandth of the top show, such as a peak beside the solvent front. */
const MOBILITY_POWER = 0.25;
const ABSORBANCE_POWER = 0.35;

/** Where nearly all of the intensity lies; a scan range is often mostly empty. */
function occupiedRange({ mz, intensity }: Points): Range | undefined {
  const margin = MAP_MARGIN * sumOf(intensity);
  let [first, last] = [0, mz.length - 1];
  for (let sum = intensity[first]!; sum < margin; sum += intensity[first]!) first++;
  for (let sum = intensity[last]!; sum < margin; sum += intensity[last]!) last--;
  const room = Math.max(1, 0.03 * (mz[last]! - mz[first]!));
  return margin > 0 ? { from: mz[first]! - room, to: mz[last]! + room } : undefined;
}

/** An axis whose cells are centred on `count` even steps from `first` to `last`. */
function axisOver(quantity: Quantity, first: number, last: number, count: number): MapAxis {
  const half = (last - first) / (count - 1) / 2 || 0.5;
  return { ...quantity, from: first - half, to: last + half };
}

async function mobilityFigure(run: RunScans, all: Scan[], range: Range, budget: number): Promise<Figure[]> {
  const frames = sample(all, budget);
  const { planned } = frames[0]!;
  const { windows, store } = planned.bins!;
  const { bins } = store.index;
  const cells = new Float64Array(bins * MZ_ROWS);
  const rowsPerMz = MZ_ROWS / (range.to - range.from);
  const add = ({ spectrum: { mz, intensity }, bin }: Slice): void => {
    for (let point = 0; point < mz.length; point++) {
      const row = Math.floor((mz[point]! - range.from) * rowsPerMz);
      if (row >= 0 && row < MZ_ROWS) cells[row * bins + bin]! += intensity[point]!;
    }
  };
  const totals = new RangeSum([EVERYTHING], bins, ({ bin }) => bin);
  await run.walk(frames, { add }, totals);

  const positions = windows?.map(({ from, to }) => (from + to) / 2) ?? driftTimesOf(frames[0]!);
  const x: Quantity = windows ? { name: 'quadrupole m/z', decimals: 1 } : DRIFT_TIME;
  const functions = [planned.fn.number];
  const link = `bins of ${planned.fn.number}`;
  const name = windows ? 'Total for each quadrupole position' : 'Mobilogram';
  return [
    {
      title: groupName(planned),
      detail: `${describeFunctions([planned])} · ${describeSample(frames.length, all.length, 'frame')}`,
      size: 'tall',
      table: windows ? undefined : { kind: 'spectrum', options: { functions, byDrift: true } },
      chart: {
        kind: 'map',
        link,
        x: axisOver(x, positions[0]!, positions.at(-1)!, bins),
        y: { ...mzQuantity(frames[0]!), decimals: 1, ...range },
        value: INTENSITY,
        columns: bins,
        cells,
        top: extent(cells).to,
        power: MOBILITY_POWER,
      },
    },
    {
      title: name,
      size: 'strip',
      table: windows ? undefined : { kind: 'mobilogram', options: { functions } },
      chart: {
        kind: 'lines',
        link,
        x,
        y: INTENSITY,
        series: [{ name, style: 'line', x: positions, y: totals.together() }],
      },
    },
  ];
}

/** `run` is read with its bins. Of many functions, as in a series of energies, the first and the last are shown. */
export async function mobilityFigures(run: RunScans, groups: ScanGroup[]): Promise<Figure[]> {
  const framesOf = (planned: PlannedFunction): Scan[] => run.scansOf([planned]).filter(({ binned }) => binned);
  const plannedFunctions = run.plannedFunctions.filter(
    (planned) => planned.bins && !planned.survey && framesOf(planned).length > 0,
  );
  const shown =
    plannedFunctions.length > MAX_MAPS ? [plannedFunctions[0]!, plannedFunctions.at(-1)!] : plannedFunctions;
  const figures: Figure[] = [];
  for (const planned of shown) {
    const summed = groups.find(({ name }) => name === groupName(planned))?.summed;
    const ownSum = summed?.scans.some((scan) => scan.planned.fn === planned.fn);
    const range = (ownSum ? occupiedRange(summed!.points) : undefined) ?? planned.fn.massRange;
    if (range) figures.push(...(await mobilityFigure(run, framesOf(planned), range, BUDGET / shown.length)));
  }
  return figures;
}

async function diodeArrayFigure(run: RunScans, all: Scan[]): Promise<Figure[]> {
  const scans = sample(all, BUDGET);
  const times = scans.map(({ time }) => time);
  const { from, to } = extent(times);
  const columns = Math.min(TIME_COLUMNS, Math.ceil(scans.length / (scans.length < all.length ? 2 : 1)));
  const x = axisOver(TIME, from, to, columns);
  let wavelengths = new Float64Array(0);
  let cells = new Float64Array(0);
  const add = ({ spectrum: { mz, intensity, time } }: Slice): void => {
    if (wavelengths.length === 0) [wavelengths, cells] = [mz.slice(), new Float64Array(mz.length * columns).fill(NaN)];
    const column = Math.floor(((time - x.from) / (x.to - x.from)) * columns);
    const rowsPerNm = (wavelengths.length - 1) / (wavelengths.at(-1)! - wavelengths[0]!) || 0;
    for (let point = 0; point < mz.length; point++) {
      const cell = Math.round((mz[point]! - wavelengths[0]!) * rowsPerNm) * columns + column;
      if (!(cells[cell]! >= intensity[point]!)) cells[cell] = intensity[point]!;
    }
  };
  const totals = new TotalSum(scans.length);
  await run.walk(scans, { add }, totals);
  if (wavelengths.length === 0) return [];

  const y = axisOver(WAVELENGTH, wavelengths[0]!, wavelengths.at(-1)!, wavelengths.length);
  const functions = [scans[0]!.planned.fn.number];
  const name = 'Highest absorbance at any wavelength';
  return [
    {
      title: 'Absorbance',
      detail: `${describeFunctions([scans[0]!.planned])} · ${describeSample(scans.length, all.length)}`,
      size: 'tall',
      functions,
      chart: {
        kind: 'map',
        link: 'time',
        x,
        y,
        value: ABSORBANCE,
        columns,
        cells,
        top: extent(cells).to,
        power: ABSORBANCE_POWER,
      },
    },
    {
      title: name,
      size: 'strip',
      table: { kind: 'chromatogram', options: { functions, uv: true } },
      functions,
      chart: {
        kind: 'lines',
        link: 'time',
        x: TIME,
        y: ABSORBANCE,
        series: [{ name, style: 'line', x: times, y: totals.highest }],
      },
    },
  ];
}

export async function diodeArrayFigures(run: RunScans): Promise<Figure[]> {
  const figures: Figure[] = [];
  for (const planned of run.plannedFunctions.filter(isDiodeArray))
    figures.push(...(await diodeArrayFigure(run, run.scansOf([planned]))));
  return figures;
}
