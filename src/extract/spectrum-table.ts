/** `extract spectrum`: the scans summed over time. */
import type { Range } from '../model/spectrum.js';
import { EVERYTHING, type Points, contains, keepPoints, unionOf } from './points.js';
import type { Request } from './request.js';
import type { OpenRun } from './scans.js';
import {
  describeFunctions,
  isDiodeArray,
  massScans,
  plannedFunctionsOf,
  readFor,
  scansOfOneKind,
  sharedDriftTimes,
} from './selection.js';
import { SpectrumSum, isProfileScan } from './spectrum-sum.js';
import { withinDrift } from './sums.js';
import type { Block, Table } from './table.js';

/** Widens a range by more than any peak's width. */
const widened = ({ from, to }: Range): Range => ({ from: 0.99 * from - 2, to: 1.01 * to + 2 });

export async function spectrumTable(open: OpenRun, request: Request): Promise<Table> {
  const { mz, drift, centroid, byDrift } = request;
  const run = await readFor(open, request);
  const isUv = run.plannedFunctions.some(isDiodeArray) && mz.length === 0 && !drift && !byDrift && !centroid;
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
  const inRange = (position: number): boolean => ranges.some((range) => contains(range, position));
  // A row draws on points to both sides of it, so a range that ends there must not cut them off.
  const sum = await SpectrumSum.of(run, scans, unionOf(ranges.map(widened)), byDrift);
  await run.walk(scans, withinDrift(run, drift, sum));

  const pointsOf = (bin: number): Points => keepPoints(centroid ? sum.peaks(bin) : sum.signal(bin), inRange);
  function* bins(): Generator<Block> {
    for (const [bin, time] of driftTimes.entries()) {
      const points = pointsOf(bin);
      yield { names: [], values: [points.mz, points.mz.map(() => time), points.intensity] };
    }
  }
  if (byDrift) return { header: ['mz', 'drift', 'intensity'], blocks: bins() };
  const points = centroid || isUv ? pointsOf(0) : keepPoints(sum.flanked(), inRange);
  return {
    header: [isUv ? 'wavelength' : 'mz', 'intensity'],
    blocks: [{ names: [], values: [points.mz, points.intensity] }],
  };
}
