/** `extract spectrum`: the scans summed over time. */
import type { PeakShape } from '../algorithms/peaks/shape.js';
import type { Range } from '../model/spectrum.js';
import { chooseShape, describeWidthDoubt, widthDoubt } from '../plan/peak-picking.js';
import type { RawFunction } from '../raw/raw-function.js';
import { onEvenGrid } from './even-grid.js';
import { EVERYTHING, type Points, contains, keepPoints, unionOf } from './points.js';
import type { Request } from './request.js';
import type { OpenRun, RunScans } from './scans.js';
import {
  describeFunctions,
  isDiodeArray,
  massScans,
  plannedFunctionsOf,
  readFor,
  scansOfOneKind,
  sharedDriftTimes,
  wholeBinRange,
} from './selection.js';
import { SpectrumSum, isProfileScan } from './spectrum-sum.js';
import { withinDrift } from './sums.js';
import type { Block, Table } from './table.js';

const ROWS_PER_BLOCK = 4096;

/** Widens a range by more than any peak's width, and by `more`. */
const widened = ({ from, to }: Range, more: number): Range => ({
  from: 0.99 * from - 2 - more,
  to: 1.01 * to + 2 + more,
});

/** Merges the bins' spectra in the order that UniDec assumes without checking. */
function* byMzThenDrift(bins: Points[], driftTimes: number[]): Generator<Block> {
  const next = new Int32Array(bins.length);
  const nextMz = Float64Array.from(bins, ({ mz }) => mz[0] ?? Infinity);
  let lowest = Math.min(...nextMz);
  while (lowest < Infinity) {
    const [mz, drift, intensity]: [number[], number[], number[]] = [[], [], []];
    while (lowest < Infinity && mz.length < ROWS_PER_BLOCK) {
      let following = Infinity;
      for (let bin = 0; bin < bins.length; bin++) {
        if (nextMz[bin] === lowest) {
          mz.push(lowest);
          drift.push(driftTimes[bin]!);
          intensity.push(bins[bin]!.intensity[next[bin]!++]!);
          nextMz[bin] = bins[bin]!.mz[next[bin]!] ?? Infinity;
        }
        following = Math.min(following, nextMz[bin]!);
      }
      lowest = following;
    }
    yield { names: [], values: [mz, drift, intensity] };
  }
}

async function shapeOf(run: RunScans, fn: RawFunction, request: Request): Promise<PeakShape | undefined> {
  const shape = await chooseShape(run.run, fn, request, run.options.abort);
  const doubt = shape && widthDoubt(shape);
  if (doubt) run.warn(describeWidthDoubt([fn.number], doubt));
  return shape;
}

export async function spectrumTable(open: OpenRun, request: Request): Promise<Table & { sum: SpectrumSum }> {
  const { mz, drift, centroid, byDrift, mzStep = 0 } = request;
  const run = await readFor(open, request);
  const isUv = run.plannedFunctions.some(isDiodeArray) && mz.length === 0 && !drift && !byDrift && !centroid && !mzStep;
  const scans = isUv ? scansOfOneKind(run, run.plannedFunctions, 'spectra') : massScans(run, request);
  const profile = scans.filter(isProfileScan);
  if (profile.length > 0 && profile.length < scans.length) {
    const where = describeFunctions(plannedFunctionsOf(profile));
    run.refuse(
      `has profile scans (in ${where}) and centroids, which are never summed together; choose with --functions or --time`,
    );
  }
  const driftTimes = byDrift ? sharedDriftTimes(run, scans) : [];
  const ranges = mz.length > 0 ? unionOf(mz) : [EVERYTHING];
  const inRanges = (points: Points): Points =>
    mz.length > 0 ? keepPoints(points, (position) => ranges.some((range) => contains(range, position))) : points;
  // A row draws on points to both sides of it, so a range that ends there must not cut them off.
  const sum = await SpectrumSum.of(run, scans, unionOf(ranges.map((range) => widened(range, mzStep))), byDrift);
  await run.walk(scans, withinDrift(wholeBinRange(run, drift), sum));

  const shape = centroid && sum.finest ? await shapeOf(run, sum.finest, request) : undefined;
  const pointsOf = (bin: number, flanked: boolean): Points => {
    const grid = centroid ? undefined : sum.grid;
    if (mzStep) return inRanges(onEvenGrid(sum.peaks(shape, bin), mzStep, grid, flanked && grid !== undefined));
    return inRanges(flanked && grid ? sum.flanked() : sum.peaks(shape, bin));
  };
  if (byDrift) {
    const bins = driftTimes.map((_, bin) => pointsOf(bin, false));
    return { header: ['mz', 'drift', 'intensity'], blocks: byMzThenDrift(bins, driftTimes), sum };
  }
  const points = pointsOf(0, !isUv);
  return {
    header: [isUv ? 'wavelength' : 'mz', 'intensity'],
    blocks: [{ names: [], values: [points.mz, points.intensity] }],
    sum,
  };
}
