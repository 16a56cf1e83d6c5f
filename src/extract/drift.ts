/** What the tables that use drift times demand of a run. */
import type { Range } from '../model/spectrum.js';
import { statistic } from '../raw/raw-function.js';
import { driftTimeOf } from '../spectra/spectrum-list.js';
import { counted } from '../text.js';
import { functionsOf, groupBy, groupName, scansOfOneKind, sourcesOf } from './groups.js';
import { contains } from './points.js';
import type { PlannedFunction, RunScans, Scan } from './scans.js';
import { numberText } from './table.js';

const hasDriftTimes = ({ bins }: PlannedFunction): boolean => bins !== undefined && !bins.windows;

/** Milliseconds, for each bin. */
export function driftTimesOf({ planned: { fn, bins }, scan }: Pick<Scan, 'planned' | 'scan'>): number[] {
  const timeOf = driftTimeOf(fn, bins!, scan);
  return Array.from({ length: bins!.store.index.bins }, (_, bin) => timeOf(bin));
}

/** A measured pusher frequency wavers by a hertz or so, which is a small part of a bin even in the last. */
export function sameDriftTimes(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((time, bin) => Math.abs(time - b[bin]!) <= 5e-4 * time);
}

/**
 * The range that keeps the same bins of every frame. A table prints one frame's drift times, and as the pusher wavers,
 * such a limit would let its bin in for some frames and not for others. So it takes in the bin's time in all of them,
 * and in the 32 bits of a converted frame.
 */
export function steadyRange(run: RunScans, drift: Range | undefined): Range | undefined {
  if (!drift) return undefined;
  const axes = run.plannedFunctions.filter(hasDriftTimes).flatMap((planned) => {
    const scans = Array.from({ length: planned.bins!.frames }, (_, scan) => scan);
    const byPusher = groupBy(scans, (scan) => statistic(planned.fn, 'pusherFrequency', scan));
    return [...byPusher.values()].map(([scan]) => driftTimesOf({ planned, scan: scan! }));
  });
  const isKept = (time: number): boolean => contains(drift, time) || contains(drift, Math.fround(time));
  let { from, to } = drift;
  for (const times of axes) {
    const [first, last] = [times.findIndex(isKept), times.findLastIndex(isKept)];
    if (first < 0) continue;
    for (const other of axes.filter((each) => sameDriftTimes(times, each))) {
      from = Math.min(from, other[first]!);
      to = Math.max(to, other[last]!);
    }
  }
  return { from, to };
}

/** The frames with drift times, but for those whose bins are lost. */
export function framesOf(run: RunScans, drift: Range | undefined): Scan[] {
  const plannedFunctions = run.plannedFunctions.filter(hasDriftTimes);
  if (plannedFunctions.length === 0 && run.plannedFunctions.some(({ bins }) => bins))
    run.refuse('is a SONAR run, whose bins are quadrupole positions and not drift times');
  const others = run.plannedFunctions.filter((planned) => !hasDriftTimes(planned));
  if (plannedFunctions.length > 0 && others.length > 0)
    run.warn(`left out ${functionsOf(others)}, without drift times`);
  const all = run.scansOf(plannedFunctions);
  const frames = all.filter(({ binned }) => binned);
  if (frames.length < all.length)
    run.warn(`left out ${counted(all.length - frames.length, 'frame')} whose bins are lost`);
  if (frames.length === 0) scansOfOneKind(run, [], 'scans with drift times');
  const times = driftTimesOf(frames[0]!);
  const range = steadyRange(run, drift);
  if (range && !times.some((time) => contains(range, time))) {
    const [first, last] = [times[0]!, times.at(-1)!].map(numberText);
    run.refuse(`has no drift bin in the range given: its ${times.length} bins run from ${first} to ${last} ms`);
  }
  return frames;
}

/** The same, which must be of one kind. */
export function framesOfOneKind(run: RunScans, drift: Range | undefined, nameOf = groupName): Scan[] {
  return scansOfOneKind(run, sourcesOf(framesOf(run, drift)), 'scans with drift times', nameOf).filter(
    ({ binned }) => binned,
  );
}

/** The drift time of each bin, for frames that are to be summed bin by bin. */
export function sharedDriftTimes(run: RunScans, frames: Scan[]): number[] {
  const times = driftTimesOf(frames[0]!);
  const other = frames.find((frame) => !sameDriftTimes(times, driftTimesOf(frame)));
  if (!other) return times;
  const name = ({ planned, scan }: Scan): string => `scan ${scan + 1} of function ${planned.fn.number}`;
  return run.refuse(
    `the bins of ${name(frames[0]!)} and ${name(other)} have different drift times; choose with --functions or --time`,
  );
}
