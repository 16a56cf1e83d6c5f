/** What holds on every sound run, with room to spare. Whatever breaks it is damage, or earns a warning. */
import type { Range } from '../model/spectrum.js';
import { extent } from '../numbers.js';
import { counted, functionList } from '../text.js';
import type { FunctionRecord } from './function-table.js';
import { SCAN_FLAGS, type ScanIndex } from './scan-index.js';

/** Minutes. No acquisition pauses for a day, and none begins more than a moment before its start. */
export const LONGEST_PAUSE = 1440;
export const EARLIEST_TIME = -1;
/** Sound scans may come some minutes after their function's planned end, but not this many. */
const LATE_MINUTES = 30;
/** One flipped bit in a time's exponent multiplies it by 4 or more. */
const LATE_FACTOR = 3.9;
const MAX_DWELL_SECONDS = 3600;
/** Among fewer scans than this, one that differs from the rest is not suspicious. */
const MIN_SCANS_FOR_RULE = 8;

export const ANY_MASS: Range = { from: 0.5, to: 1e7 };
/** Volts or electronvolts. Cones and collision cells reach about 250. */
export const MAX_VOLTAGE = 1000;
/** The largest possible intensity or analog value. Real ones stay below 1e10. */
export const MAX_SIGNAL = 1e15;
export const ANY_COUNT: Range = { from: 0, to: MAX_SIGNAL };
/** A diode array counts millionths of an absorbance unit, and saturates at a few units. */
export const ANY_ABSORBANCE: Range = { from: -1e10, to: 1e10 };

/** Real masses pass their function's range by up to 1 m/z below and 0.5% above. */
export function possibleMasses({ type, setMass }: FunctionRecord, scanned: Range | undefined): Range {
  if (!scanned) return ANY_MASS;
  // No real run has shown which of the two quadrupoles the range of a neutral loss or gain describes.
  const offset = type.kind?.startsWith('neutral') ? Math.abs(setMass) : 0;
  return { from: Math.max(ANY_MASS.from, 0.99 * scanned.from - 2 - offset), to: 1.01 * scanned.to + 2 + offset };
}

/** The first setting that the function's type uses and that no method can hold, in words. */
export function impossibleSetting({ type: { kind }, setMass, segments }: FunctionRecord): string | undefined {
  const outside = (name: string, values: number[], { from, to }: Range): string | undefined => {
    const value = values.find((each) => each < from || each > to);
    return value === undefined ? undefined : `${name} ${Number(value.toPrecision(4))}`;
  };
  const first = segments.map(({ firstMass }) => firstMass);
  const both = [...first, ...segments.map(({ secondMass }) => secondMass)];
  if (kind === 'srm' || kind === 'sim') {
    const dwellTimes = segments.map(({ seconds }) => seconds);
    return (
      outside('channel mass', kind === 'srm' ? both : first, ANY_MASS) ??
      outside('dwell time', dwellTimes, { from: -Infinity, to: MAX_DWELL_SECONDS })
    );
  }
  const selects = kind !== 'ms1' && kind !== 'diode-array' && setMass > 0;
  return (
    outside('scan limit', both, { from: 0, to: ANY_MASS.to }) ?? outside('set mass', selects ? [setMass] : [], ANY_MASS)
  );
}

/**
 * Gives the reason for each scan whose time or flags are impossible. An impossible time is overwritten with the one
 * before it, so that the scans stay in order.
 */
export function findImpossibleScans(
  record: FunctionRecord,
  times: Float32Array,
  flagsOf: (scan: number) => number,
  warnings: string[],
): Map<number, string> {
  const impossible = new Map<number, string>();
  const isNeutral = (scan: number): boolean => (flagsOf(scan) & SCAN_FLAGS.molecularMasses) !== 0;
  const allNeutral = times.length > 1 && times.every((_, scan) => isNeutral(scan));
  const end = record.timeRange.to;
  // With no end time a function may pause, but one that needs no trigger does not resume for a single scan.
  const isSteady = record.type.kind !== 'msn' && !record.lockSpray && times.length >= MIN_SCANS_FOR_RULE;
  const endsSteadyFunction = (scan: number): boolean => isSteady && scan === times.length - 1;
  let late: number | undefined;
  for (let scan = 0; scan < times.length; scan++) {
    const time = times[scan]!;
    const before = times[scan - 1] ?? 0;
    const expected = Math.max(before, end);
    // A first scan may come at any time, if the second follows soon after it.
    const confirmed = scan === 0 && times[1]! >= time && times[1]! - time < LONGEST_PAUSE;
    if (time < EARLIEST_TIME || (time - expected > LONGEST_PAUSE && !confirmed)) {
      impossible.set(scan, `has the impossible time ${Number(time.toPrecision(4))} min`);
      times[scan] = before;
    } else if (!allNeutral && isNeutral(scan)) {
      impossible.set(scan, 'is flagged as holding molecular masses, which an acquired scan cannot');
    } else if (
      (end > 0 || endsSteadyFunction(scan)) &&
      scan > 0 &&
      time > expected + LATE_MINUTES &&
      time > LATE_FACTOR * expected
    ) {
      late ??= scan;
    }
  }
  if (late !== undefined)
    warnings.push(
      `scan ${late + 1} of function ${record.number} lies long after the others, so its time may be damaged`,
    );
  if (times.some((time, scan) => time < times[scan - 1]!))
    warnings.push(`the times of function ${record.number} go backwards, so its scans may not be in the order acquired`);
  return impossible;
}

/** A flipped flag makes a scan skip its calibration, or pass for centroids. The flags of an empty scan do no harm. */
export function warnOfLoneFlags({ flags, offsets }: ScanIndex, indexName: string, warnings: string[]): void {
  const scans = Uint32Array.from(flags.keys()).filter((scan) => offsets[scan + 1]! > offsets[scan]!);
  for (const name of ['calibrated', 'continuum'] as const) {
    const isSet = (scan: number): boolean => (flags[scan]! & SCAN_FLAGS[name]) !== 0;
    const set = scans.reduce((count, scan) => count + Number(isSet(scan)), 0);
    if (scans.length < 2 || (set !== 1 && set !== scans.length - 1)) continue;
    const lone = scans.find((scan) => isSet(scan) === (set === 1))!;
    // Scans are stored as calibrated only once the lock mass has been seen.
    if (name === 'continuum' || (lone > scans[0]! && scans.length >= MIN_SCANS_FOR_RULE))
      warnings.push(
        `${indexName}: may be damaged: only scan ${lone + 1} is ${set === 1 ? '' : 'not '}flagged as ${name}`,
      );
  }
}

interface Timed extends FunctionRecord {
  times: Float32Array;
  collapsed: boolean;
  damage: unknown[];
}

/** Only MS/MS scans wait for a trigger. Any other function runs whenever the run reaches its time. */
export function warnOfMissingFunctions(functions: Timed[], warnings: string[]): void {
  const acquired = functions.filter((fn) => fn.times.length > 0 && !fn.collapsed && fn.polarity);
  const run = extent(acquired.flatMap(({ times }) => [times[0]!, times.at(-1)!]));
  const missing = functions.filter(({ type: { kind }, times, timeRange: { from, to }, lockSpray, damage }) => {
    if (times.length > 0 || damage.length > 0 || lockSpray || acquired.length === 0) return false;
    if (to === 0) return kind === 'ms1';
    const shared = Math.min(to, run.to) - Math.max(from, run.from);
    const ranThrough = shared > Math.min(0.1, (run.to - run.from) / 2);
    return ranThrough && (kind === 'ms1' || kind === 'srm' || kind === 'sim');
  });
  if (missing.length === 0) return;
  warnings.push(
    `${functionList(missing.map(({ number }) => number))} should have scans but ${missing.length === 1 ? 'has' : 'have'} none, so files are probably missing; only ${counted(acquired.length, 'MS function')} of the run can be converted`,
  );
}
