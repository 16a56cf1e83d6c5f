/** Measures a function's peak width from a sample of its scans that depends on nothing but the run. */
import { type MeasuredShape, measurePeakShape } from '../algorithms/peaks/width.js';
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

/** Nothing if the function has no profile scans. The pieces of one acquisition have the shape of the first. */
export async function peakShapeOf(
  run: RawRun,
  fn: RawFunction,
  abort?: AbortSignal,
): Promise<MeasuredShape | undefined> {
  if (measured.has(fn) || !hasProfile(fn)) return measured.get(fn);
  const first = run.functions[acquisitionOf(fn) - 1]!;
  if (fn.piece && hasProfile(first)) return peakShapeOf(run, first, abort);

  const groups: Signal[][] = [];
  for (const scans of sampleScans(fn)) {
    const group: Signal[] = [];
    // Damaged scans are passed over: the conversion meets them itself.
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
  measured.set(fn, measurePeakShape(groups, fn.type.timeOfFlight === true, run.method.resolution));
  return measured.get(fn);
}
