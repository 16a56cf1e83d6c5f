/** Which scans and drift bins a table sums, and what to tell the user when they may not be summed together. */
import type { Range } from '../model/spectrum.js';
import type { ReadOptions } from '../options/read-options.js';
import { reportedSteps } from '../plan/step-words.js';
import { hasChannels } from '../raw/function-scans.js';
import { statistic } from '../raw/raw-function.js';
import { driftTimeOf } from '../spectra/spectrum-list.js';
import { counted, functionList } from '../text.js';
import { contains } from './points.js';
import type { NamedRange, Request } from './request.js';
import type { OpenRun, PlannedFunction, RunScans, Scan } from './scans.js';
import { numberText } from './table.js';

const KIND_NAMES: Partial<Record<PlannedFunction['kind'], string>> = {
  'precursor-ion': 'precursor-ion scans',
  'neutral-loss': 'neutral-loss scans',
  'neutral-gain': 'neutral-gain scans',
};

export const isDiodeArray = ({ kind }: PlannedFunction): boolean => kind === 'diode-array';

/** Such as "MS1 positive". Only functions with the same name are summed together. */
export function groupName(planned: PlannedFunction): string {
  const { fn, kind, msLevel } = planned;
  if (isDiodeArray(planned)) return 'diode array';
  return `${fn.lockSpray ? 'lock spray' : (KIND_NAMES[kind] ?? `MS${msLevel}`)} ${fn.polarity}`;
}

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export const describeFunctions = (plannedFunctions: PlannedFunction[]): string =>
  functionList(plannedFunctions.map(({ fn }) => fn.number).sort((a, b) => a - b));

export const plannedFunctionsOf = (scans: Scan[]): PlannedFunction[] => [
  ...new Set(scans.map(({ planned }) => planned)),
];

/** The shortest flags that keep `group` and none of the `others`. */
function flagsFor(group: PlannedFunction[], others: PlannedFunction[]): string {
  const { msLevel, fn } = group[0]!;
  const [level, polarity] = [`--ms-level ${msLevel}`, `--polarity ${fn.polarity}`];
  const sameLevel = others.filter((other) => other.msLevel === msLevel);
  if (msLevel !== undefined) {
    if (sameLevel.length === 0) return level;
    if (others.every((other) => other.fn.polarity !== fn.polarity)) return polarity;
    if (sameLevel.every((other) => other.fn.polarity !== fn.polarity)) return `${level} ${polarity}`;
  }
  return `--functions ${describeFunctions(group).replace(/[a-z ]/g, '')}`;
}

/** The scans of these functions, which must be of one kind. `wanted` names them for the error that there are none. */
export function scansOfOneKind(
  run: RunScans,
  plannedFunctions: PlannedFunction[],
  wanted: string,
  nameOf = groupName,
): Scan[] {
  const scans = run.scansOf(plannedFunctions);
  if (scans.length === 0) {
    const reasons = reportedSteps(run.plan.steps)
      .leftOut.filter(({ keepWith }) => !keepWith || keepWith === '--keep-lockspray' || keepWith === '--uv')
      .map(({ description, keepWith }) => `; left out: ${description}${keepWith ? `, keep with ${keepWith}` : ''}`);
    run.refuse(`has no ${wanted}${run.plan.spectrumList.settings.time ? ' in the time given' : ''}${reasons.join('')}`);
  }
  const present = plannedFunctionsOf(scans);
  const groups = [...groupBy(present, nameOf)];
  if (groups.length === 1) return scans;
  const choices = groups.map(([name, group]) => {
    const others = present.filter((planned) => !group.includes(planned));
    return `${flagsFor(group, others)} for ${name} (${describeFunctions(group)})`;
  });
  return run.refuse(`has scans of different kinds, which are never summed together; choose ${choices.join(' or ')}`);
}

export const hasDriftTimes = ({ bins }: PlannedFunction): boolean => bins !== undefined && !bins.windows;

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
 * Widens a range of drift times so that it keeps the same bins of every frame. The pusher frequency wavers, so a limit
 * copied from a table would otherwise let its bin in for some frames and not for others. A limit may also have been
 * copied from a converted file, which stores it in 32 bits.
 */
export function wholeBinRange(run: RunScans, drift: Range | undefined): Range | undefined {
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
    run.warn(`left out ${describeFunctions(others)}, without drift times`);
  const all = run.scansOf(plannedFunctions);
  const frames = all.filter(({ binned }) => binned);
  if (frames.length < all.length)
    run.warn(`left out ${counted(all.length - frames.length, 'frame')} whose bins are lost`);
  if (frames.length === 0) scansOfOneKind(run, [], 'scans with drift times');
  const times = driftTimesOf(frames[0]!);
  const range = wholeBinRange(run, drift);
  if (range && !times.some((time) => contains(range, time))) {
    const [first, last] = [times[0]!, times.at(-1)!].map(numberText);
    run.refuse(`has no drift bin in the range given: its ${times.length} bins run from ${first} to ${last} ms`);
  }
  return frames;
}

/** The frames with drift times, which must be of one level and polarity. */
export function framesOfOneKind(run: RunScans, drift: Range | undefined, nameOf = groupName): Scan[] {
  return scansOfOneKind(run, plannedFunctionsOf(framesOf(run, drift)), 'scans with drift times', nameOf).filter(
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

/** Plans the run with its drift bins only where the request needs them, since their stored sum is several times smaller. */
export function readFor(
  run: OpenRun,
  { drift, byDrift, keepsBins, reading }: Request,
  options: ReadOptions = {},
): Promise<RunScans> {
  const thresholdsBins = keepsBins && reading.minIntensity !== undefined;
  return run.read({ ...options, mobility: drift || byDrift || thresholdsBins ? 'bins' : 'sum' });
}

export function massScans(run: RunScans, { drift, byDrift, mz }: Request): Scan[] {
  const plannedFunctions = run.plannedFunctions.filter((planned) => !isDiodeArray(planned) && !hasChannels(planned.fn));
  const scans = drift || byDrift ? framesOfOneKind(run, drift) : scansOfOneKind(run, plannedFunctions, 'mass spectra');
  warnOfUnscanned(run, scans, mz);
  return scans;
}

/** Zeros where nothing was measured would read as the absence of an ion. */
export function warnOfUnscanned(run: RunScans, scans: Scan[], ranges: NamedRange[]): void {
  const scanned = [...new Set(scans.map(({ planned }) => planned.fn.massRange))];
  for (const { from, to, name } of ranges) {
    if (scanned.every((range) => range && (to < range.from || from > range.to)))
      run.warn(`${name} lies outside the range that was scanned`);
  }
}
