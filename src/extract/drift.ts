/** What the tables that use drift times demand of a run. */
import type { Range } from '../model/spectrum.js';
import { driftTimeOf } from '../spectra/spectrum-list.js';
import { counted } from '../text.js';
import { functionsOf, groupName, scansOfOneKind, sourcesOf } from './groups.js';
import { contains } from './points.js';
import type { RunScans, Scan, Source } from './scans.js';

const hasDriftTimes = ({ bins }: Source): boolean => bins !== undefined && !bins.windows;

/** Milliseconds, for each bin. */
export function driftTimesOf({ source: { fn, bins }, scan }: Scan): number[] {
  const timeOf = driftTimeOf(fn, bins!, scan);
  return Array.from({ length: bins!.store.index.bins }, (_, bin) => timeOf(bin));
}

/** A measured pusher frequency wavers by a hertz or so, which is a small part of a bin even in the last. */
export function sameDriftTimes(a: number[], b: number[]): boolean {
  return a.length === b.length && a.every((time, bin) => Math.abs(time - b[bin]!) <= 5e-4 * time);
}

/** The frames with drift times, but for those whose bins are lost. */
export function framesOf(run: RunScans, drift: Range | undefined): Scan[] {
  const sources = run.sources.filter(hasDriftTimes);
  if (sources.length === 0 && run.sources.some(({ bins }) => bins))
    run.refuse('is a SONAR run, whose bins are quadrupole positions and not drift times');
  const others = run.sources.filter((source) => !hasDriftTimes(source));
  if (sources.length > 0 && others.length > 0) run.warn(`left out ${functionsOf(others)}, without drift times`);
  const all = run.scansOf(sources);
  const frames = all.filter(({ binned }) => binned);
  if (frames.length < all.length)
    run.warn(`left out ${counted(all.length - frames.length, 'frame')} whose bins are lost`);
  if (frames.length === 0) scansOfOneKind(run, [], 'scans with drift times');
  const times = driftTimesOf(frames[0]!);
  if (drift && !times.some((time) => contains(drift, time))) {
    const [first, last] = [times[0]!, times.at(-1)!].map((time) => time.toFixed(4));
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
  const name = ({ source, scan }: Scan): string => `scan ${scan + 1} of function ${source.fn.number}`;
  return run.refuse(
    `the bins of ${name(frames[0]!)} and ${name(other)} have different drift times; choose with --functions or --time`,
  );
}
