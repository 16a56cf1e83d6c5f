/** Measures a function's peak width from a sample of its scans that depends on nothing but the run. */
import { Scratch, type Signal } from '../model/signal.js';
import { stepAt } from '../process/grid.js';
import { mergeSignals } from '../process/merge.js';
import { type MeasuredShape, measurePeakShape, refinePeakShape } from '../process/peaks/width.js';
import { type RawFunction, isProfile, pointCount, scansByTic } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { walkScans } from '../spectra/walk-scans.js';

/** The strongest scan of each part of the run, as far as the points allow. */
const SINGLES = { parts: 8, points: 300_000 };
/** Then, while the width is in doubt, up to so many sums of neighbouring scans. */
const SUMS = { parts: 3, scans: 20, points: 60_000 };

const measured = new WeakMap<RawFunction, MeasuredShape>();

export const hasProfile = (fn: RawFunction): boolean => fn.times.some((_, scan) => isProfile(fn, scan));

function strongestScans(fn: RawFunction, parts: number): number[] {
  const scans = scansByTic(fn, parts)
    .sort((a, b) => b.tic - a.tic)
    .map(({ scan }) => scan)
    .filter((scan) => isProfile(fn, scan));
  return scans.length > 0 ? scans : [fn.times.findIndex((_, scan) => isProfile(fn, scan))];
}

function withinBudget(fn: RawFunction, scans: number[], points: number): number[] {
  let left = points;
  return scans.filter((scan) => {
    const fits = left > 0;
    left -= pointCount(fn, scan);
    return fits;
  });
}

/** The scans of the same part of the run around `centre`, the nearest first. */
function neighbours(fn: RawFunction, centre: number, parts: number): number[] {
  const { length } = fn.times;
  const partOf = (scan: number): number => Math.floor((scan * parts) / length);
  return Array.from({ length: 2 * SUMS.scans }, (_, at) => centre + (at % 2 === 0 ? -at / 2 : (at + 1) / 2))
    .filter((scan) => scan >= 0 && scan < length && partOf(scan) === partOf(centre) && isProfile(fn, scan))
    .slice(0, SUMS.scans);
}

/** Damaged scans are passed over: the conversion meets them itself. */
async function read(fn: RawFunction, scans: number[], abort?: AbortSignal): Promise<Signal[]> {
  const signals: Signal[] = [];
  await walkScans(
    scans,
    (scan, reader) => {
      const { mz, intensity, starts } = reader.summed(fn, scan);
      signals.push({ mz: mz.slice(), intensity: intensity.slice(), starts: starts.slice() });
    },
    abort,
  );
  return signals;
}

/** Nothing if the function has no profile scans. The pieces of one acquisition have the shape of the first. */
export async function peakShapeOf(
  run: RawRun,
  fn: RawFunction,
  abort?: AbortSignal,
): Promise<MeasuredShape | undefined> {
  if (measured.has(fn) || !hasProfile(fn)) return measured.get(fn);
  const first = fn.piece && run.functions[fn.piece.of - 1]!;
  if (first && hasProfile(first)) return peakShapeOf(run, first, abort);
  const singles = await read(fn, withinBudget(fn, strongestScans(fn, SINGLES.parts), SINGLES.points), abort);
  const single = measurePeakShape(singles, fn.type.timeOfFlight === true, run.method.resolution);
  const parts = Math.min(SUMS.parts, Math.ceil(fn.times.length / SUMS.scans));
  const sums: Signal[] = [];
  let shape = single;
  for (const centre of strongestScans(fn, parts)) {
    if (!shape.doubtful) break;
    const scans = await read(fn, withinBudget(fn, neighbours(fn, centre, parts), SUMS.points), abort);
    if (scans.length < 2) continue;
    sums.push(mergeSignals(scans, (mz) => stepAt(single.grid, mz) / 2, new Scratch()));
    shape = refinePeakShape(single, sums);
  }
  measured.set(fn, shape);
  return shape;
}
