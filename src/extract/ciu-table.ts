/** `extract ciu`: arrival times against collision voltage, laid out as CIUSuite's `_raw.csv`. */
import { InputError, OptionError } from '../errors.js';
import type { Range } from '../model/spectrum.js';
import { asTyped } from '../numbers.js';
import { acquisitionOf, statistic } from '../raw/raw-function.js';
import { counted } from '../text.js';
import { VOLTAGE_KINDS, type VoltageKind } from './extract-options.js';
import { EVERYTHING, contains, unionOf } from './points.js';
import type { Request } from './request.js';
import type { OpenRun, PlannedFunction, Scan } from './scans.js';
import {
  framesOfOneKind,
  groupBy,
  sameDriftTimes,
  sharedDriftTimes,
  warnOfUnscanned,
  wholeBinRange,
} from './selection.js';
import { RangeSum } from './sums.js';
import type { Table } from './table.js';

const STATISTICS = { trap: 'collisionEnergy', transfer: 'transferEnergy', cone: 'coneVoltage' } as const;
const BY_HAND = 'give one for each function or run, as in --voltage 10,20,30';

/** The arrival times of one function at one setting of the voltages. */
export interface CiuColumn {
  run: string;
  functionNumber: number;
  voltages: Partial<Record<VoltageKind, number>>;
  times: number[];
  /** The drift times that were asked for. */
  wanted: Range;
  intensity: Float64Array;
}

/** Which function of which run a column of a CIU table holds. */
export interface CiuVoltage {
  run: string;
  functionNumber: number;
  volts: number;
}

function voltageOf({ planned: { fn, role }, scan }: Scan, kind: VoltageKind): number | undefined {
  // The statistics of a ramp hold only its start.
  if (!fn.hasStatistics || (role.energyRamp && kind !== 'cone')) return undefined;
  const value = fn.statistics[STATISTICS[kind]] ? statistic(fn, STATISTICS[kind], scan) : 0;
  return value === undefined ? undefined : asTyped(Math.abs(value));
}

/** One for each function, or for each step of one whose voltage steps. */
export async function ciuColumns(open: OpenRun, { mz, drift, voltage }: Request): Promise<CiuColumn[]> {
  const run = await open.read({ mobility: 'bins' });
  // Levels may differ, since a function at a higher energy can pass for MS2 and columns are not summed.
  const frames = framesOfOneKind(
    run,
    drift,
    ({ fn }: PlannedFunction) => `${fn.polarity}${fn.lockSpray ? ' lock spray' : ''}`,
  );
  warnOfUnscanned(run, frames, mz);
  const times = sharedDriftTimes(run, frames);
  const kinds = typeof voltage === 'string' ? [voltage] : voltage ? [] : VOLTAGE_KINDS;
  const steps = groupBy(
    frames.toSorted((a, b) => a.planned.fn.number - b.planned.fn.number),
    (frame) => [acquisitionOf(frame.planned.fn), ...kinds.map((kind) => voltageOf(frame, kind))].join(),
  );
  const wanted = wholeBinRange(run, drift) ?? EVERYTHING;
  const columns: CiuColumn[] = [];
  for (const step of steps.values()) {
    const sum = new RangeSum(mz.length > 0 ? unionOf(mz) : [EVERYTHING], times.length, ({ bin }) => bin);
    await run.walk(step, sum);
    columns.push({
      run: run.run.directory.shownAs,
      functionNumber: step[0]!.planned.fn.number,
      voltages: Object.fromEntries(VOLTAGE_KINDS.map((kind) => [kind, voltageOf(step[0]!, kind)])),
      times,
      wanted,
      intensity: sum.together(),
    });
  }
  return columns;
}

/** The voltage that steps. Where none does, as in a single column, the higher collision energy. */
function steppedKind(columns: CiuColumn[]): VoltageKind {
  const { run, voltages: first } = columns[0]!;
  const stepped = VOLTAGE_KINDS.filter((kind) => columns.some(({ voltages }) => voltages[kind] !== first[kind]));
  if (stepped.length > 1) {
    const choices = stepped.map((kind) => `--voltage ${kind}`).join(' or ');
    throw new InputError(run, `more than one voltage changes between the columns; choose ${choices}`);
  }
  return stepped[0] ?? ((first.transfer ?? 0) > (first.trap ?? 0) ? 'transfer' : 'trap');
}

function voltagesOf(
  columns: CiuColumn[],
  voltage: Request['voltage'],
  warn: (line: string) => void,
): readonly number[] {
  if (typeof voltage === 'object') {
    checkGivenVoltages(columns, voltage, warn);
    return voltage;
  }
  const known = columns.filter(({ voltages }) => voltages.trap !== undefined);
  const kind = voltage ?? (known.length > 0 ? steppedKind(known) : 'trap');
  const unknown = columns.find(({ voltages }) => voltages[kind] === undefined);
  if (!unknown) return columns.map(({ voltages }) => voltages[kind]!);
  throw new InputError(
    unknown.run,
    `records no fixed ${kind} voltage for function ${unknown.functionNumber}; ${BY_HAND}`,
  );
}

export function ciuTable(
  columns: CiuColumn[],
  { voltage }: Request,
  warn: (line: string) => void,
): Table & { voltages: CiuVoltage[] } {
  const { times, wanted, run } = columns[0]!;
  const unlike = columns.find((column) => !sameDriftTimes(times, column.times));
  if (unlike) throw new InputError(unlike.run, `has other drift times than ${run}, so they cannot share a table`);
  const sorted = voltagesOf(columns, voltage, warn)
    .map((volts, at) => ({ ...columns[at]!, volts }))
    .sort((a, b) => a.volts - b.volts);
  sorted.forEach((column, at) => {
    const before = sorted[at - 1];
    if (before?.volts !== column.volts) return;
    const both = `function ${column.functionNumber} is at ${column.volts} V, like function ${before.functionNumber} of ${before.run}`;
    throw new InputError(column.run, `${both}; leave one out or, if the voltages are wrong, ${BY_HAND}`);
  });
  const kept = (_: number, bin: number): boolean => contains(wanted, times[bin]!);
  return {
    voltages: sorted.map(({ run, functionNumber, volts }) => ({ run, functionNumber, volts })),
    header: ['', ...sorted.map(({ volts }) => volts)],
    blocks: [{ names: [], values: [times.filter(kept), ...sorted.map(({ intensity }) => intensity.filter(kept))] }],
  };
}

/** A value for each column. */
type Series = readonly (number | undefined)[];

const NUMBER = /\d+(\.\d+)?/g;
/** Also as in `7p5V` and `7,5 eV`. */
const VOLTS = /\d+([.,p]\d+)?(?=[ _-]?e?V(?![a-z]))/gi;

/** Each path's first number, its second and so on; the same from the end; and both for the numbers that a V follows. */
function seriesInNames(paths: string[]): Series[] {
  return [NUMBER, VOLTS].flatMap((pattern) => {
    const numbers = paths.map((path) => (path.match(pattern) ?? []).map((text) => Number(text.replace(/[,p]/i, '.'))));
    return numbers[0]!.flatMap((_, at) => [numbers.map((each) => each[at]), numbers.map((each) => each.at(-1 - at))]);
  });
}

const isSame = (a: Series, b: Series): boolean => a.every((value, at) => value === b[at]);
const rising = (series: Series): Series => series.toSorted((a, b) => a! - b!);

/**
 * Voltages given by hand go to the columns in turn, but folders and shells sort names as text, which puts `p_100V`
 * before `p_5V`. So the list is compared with the recorded voltages and with the numbers in the runs' names. This throws
 * if it cannot be right, and warns if its order is in doubt.
 */
function checkGivenVoltages(columns: CiuColumn[], given: readonly number[], warn: (line: string) => void): void {
  if (given.length !== columns.length)
    throw new OptionError(`--voltage gives ${counted(given.length, 'value')} for ${counted(columns.length, 'column')}`);
  const paths = columns.map(({ run }) => run);
  const evidence = [
    { says: 'it records', all: VOLTAGE_KINDS.map((kind) => columns.map(({ voltages }) => voltages[kind])) },
    { says: 'its name says', all: seriesInNames(paths) },
  ];
  for (const { says, all } of evidence) {
    if (all.some((series) => isSame(series, given))) return;
    const meant = all.find((series) => isSame(rising(series), rising(given)));
    if (!meant) continue;
    const at = meant.findIndex((volts, column) => volts !== given[column]);
    throw new OptionError(
      `--voltage would put function ${columns[at]!.functionNumber} of ${paths[at]} at ${given[at]} V, but ${says} ${meant[at]}; ` +
        `the values go to the runs in turn, so give --voltage ${meant.join()}`,
    );
  }
  const byNumber = new Intl.Collator('en', { numeric: true });
  const early = paths.findIndex(
    (path, at) => path < (paths[at + 1] ?? '') && byNumber.compare(path, paths[at + 1]!) > 0,
  );
  if (early >= 0)
    warn(
      `${paths[early]}: got ${given[early]} V, since it sorts as text before ${paths[early + 1]}; if that is wrong, name the runs in the order of --voltage`,
    );
}
