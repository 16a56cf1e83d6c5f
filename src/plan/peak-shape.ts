/** Measures a function's peak width from a sample of its scans that depends on nothing but the run. */
import type { Grid } from '../algorithms/grid.js';
import { type MeasuredShape, measureGrid, measurePeakShape } from '../algorithms/peaks/width.js';
import type { Signal } from '../model/signal.js';
import { type RawFunction, acquisitionOf, isProfile, pointCount, scansByTic } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { walkScans } from '../spectra/scan-reader.js';

/** A run is sampled in up to so many parts, each with a sum of neighbouring scans that ends at either limit. */
const SUMS = { parts: 4, scans: 30, points: 40_000 };

const measured = new WeakMap<RawFunction, MeasuredShape>();

export const hasProfile = (fn: RawFunction): boolean => fn.times.some((_, scan) => isProfile(fn, scan));

/** For each part of the run, the profile scans around its strongest one. */
function sampleScans(fn: RawFunction): number[][] {
  const { length } = fn.times;
  const parts = Math.min(SUMS.parts, Math.ceil(length / SUMS.scans));
  const partOf = (scan: number): number => Math.floor((scan * parts) / length);
  const groups = scansByTic(fn, parts).map(({ scan: centre }) => {
    const group: number[] = [];
    for (let at = 0, points = 0; at < 2 * SUMS.scans && group.length < SUMS.scans && points < SUMS.points; at++) {
      const scan = centre + (at % 2 === 0 ? -at / 2 : (at + 1) / 2);
      if (scan < 0 || scan >= length || partOf(scan) !== partOf(centre) || !isProfile(fn, scan)) continue;
      group.push(scan);
      points += pointCount(fn, scan);
    }
    return group;
  });
  return groups.some((group) => group.length > 0) ? groups : [[fn.times.findIndex((_, scan) => isProfile(fn, scan))]];
}

/** Damaged scans are passed over: the conversion meets them itself. */
async function readSample(fn: RawFunction, abort?: AbortSignal): Promise<Signal[][]> {
  const groups: Signal[][] = [];
  for (const scans of sampleScans(fn)) {
    const group: Signal[] = [];
    await walkScans(
      scans,
      (scan, reader) => {
        const { mz, intensity, starts } = reader.summed(fn, scan);
        group.push({ mz: mz.slice(), intensity: intensity.slice(), starts: starts.slice() });
      },
      abort,
    );
    if (group.length > 0) groups.push(group);
  }
  return groups;
}

/** The pieces of one acquisition have the shape of the first. */
function measuredFor(run: RawRun, fn: RawFunction): RawFunction {
  const first = run.functions[acquisitionOf(fn) - 1]!;
  return fn.piece && hasProfile(first) ? first : fn;
}

/** Nothing if the function has no profile scans. */
export async function peakShapeOf(
  run: RawRun,
  given: RawFunction,
  abort?: AbortSignal,
): Promise<MeasuredShape | undefined> {
  if (!hasProfile(given)) return undefined;
  const fn = measuredFor(run, given);
  if (!measured.has(fn))
    measured.set(
      fn,
      measurePeakShape(await readSample(fn, abort), fn.type.timeOfFlight === true, run.method.resolution),
    );
  return measured.get(fn);
}

/** The grid of `peakShapeOf`, without the cost of the width. */
export async function samplingGridOf(run: RawRun, given: RawFunction, abort?: AbortSignal): Promise<Grid> {
  const fn = measuredFor(run, given);
  return measured.get(fn)?.grid ?? measureGrid((await readSample(fn, abort)).flat(), fn.type.timeOfFlight === true);
}
