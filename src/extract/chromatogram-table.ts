/** `extract chromatogram`: totals, m/z ranges, wavelengths or channels against time. */
import type { Chromatogram, Range } from '../model/spectrum.js';
import { sumOf } from '../numbers.js';
import { chooseTraces, traceName } from './chosen-channels.js';
import { pointsWithin } from './points.js';
import type { NamedRange, Request } from './request.js';
import type { OpenRun, RunScans, Scan } from './scans.js';
import { describeFunctions, framesOf, groupBy, isDiodeArray, massScans, readFor, scansOfOneKind } from './selection.js';
import { type Table, numberText } from './table.js';
import { sumTraces } from './trace-sums.js';

type Trace = [name: string, time: ArrayLike<number>, intensity: ArrayLike<number>];

const timesOf = (scans: Scan[]): number[] => scans.map(({ time }) => time);

const recordedTrace = (trace: Chromatogram): Trace => [traceName(trace), trace.time, trace.intensity];

/** Each function's TIC and BPC, and every channel. */
async function allTraces(open: OpenRun, { drift, keepsBins }: Request): Promise<Trace[]> {
  const run = await open.read({ mobility: drift ? 'bins' : keepsBins ? 'frames' : 'sum' });
  const traces: Trace[] = [];
  const byFunction = groupBy(
    drift ? framesOf(run, drift) : run.scansOf(run.plannedFunctions),
    ({ planned }) => planned,
  );
  const functionScans = [...byFunction].sort(([a], [b]) => a.fn.number - b.fn.number);
  const totals = await sumTraces(
    run,
    functionScans.flatMap(([, scans]) => scans),
    'totals',
    drift,
  );
  let done = 0;
  for (const [planned, scans] of functionScans) {
    const names = isDiodeArray(planned) ? ['total absorbance', 'highest absorbance'] : ['TIC', 'BPC'];
    const [from, to] = [done, (done += scans.length)];
    for (const [at, name] of names.entries())
      traces.push([`${name} function=${planned.fn.number}`, timesOf(scans), totals[at]!.subarray(from, to)]);
  }
  if (drift) return traces;

  const { functions, analog } = run.channels();
  for (const { fn, traces: channels } of functions) {
    const { time } = channels[0]!;
    const rows = Array.from(time, (_, row) => channels.map(({ intensity }) => intensity[row]!));
    traces.push(
      [`TIC function=${fn.number}`, time, rows.map(sumOf)],
      [`BPC function=${fn.number}`, time, rows.map((row) => Math.max(0, ...row))],
      ...channels.map(recordedTrace),
    );
  }
  if (traces.length === 0) scansOfOneKind(run, [], 'scans');
  return [...traces, ...analog.map(recordedTrace)];
}

async function ionTraces(open: OpenRun, request: Request): Promise<Trace[]> {
  const { mz, channels, drift } = request;
  const run = await readFor(open, request);
  // Where there are only channels, an m/z can mean nothing but theirs.
  const onlyChannels = !drift && run.plannedFunctions.every(isDiodeArray) && run.plan.channelFunctions.length > 0;
  const traces: Trace[] = [];
  if (mz.length > 0 && !onlyChannels) {
    const scans = massScans(run, request);
    const sums = await sumTraces(run, scans, mz, drift);
    const time = timesOf(scans);
    traces.push(...mz.map(({ name }, at): Trace => [name, time, sums[at]!]));
  }
  if (channels.length === 0 && !onlyChannels) return traces;
  return [...traces, ...chooseTraces(run, { channels, mz: onlyChannels ? mz : [] }).map(recordedTrace)];
}

/** A detector's wavelengths are not round, so one that is asked for stands for the nearest. */
function measuredRange(run: RunScans, measured: Float64Array, { from, to, name }: NamedRange): Range {
  const nearest = measured.reduce(
    (best, each) => (Math.abs(each - from) < Math.abs(best - from) ? each : best),
    Infinity,
  );
  const step = (measured.at(-1)! - measured[0]!) / (measured.length - 1) || 1;
  const range = from === to && Math.abs(nearest - from) <= step ? { from: nearest, to: nearest } : { from, to };
  if (pointsWithin({ mz: measured, intensity: measured }, range).mz.length > 0) return range;
  const [first, last] = [measured[0] ?? 0, measured.at(-1) ?? 0].map(numberText);
  return run.refuse(`has no absorbance at ${name}: it covers ${first} to ${last} nm`);
}

async function wavelengthTraces(open: OpenRun, wavelengths: NamedRange[]): Promise<Trace[]> {
  // The filters that choose among mass spectra must not take the diode array away.
  const massOnly = { msLevels: undefined, polarity: undefined, functions: undefined, minIntensity: undefined };
  const run = await open.read({ ...massOnly, uv: true, mobility: 'sum', lockMass: 'off' });
  const plannedFunctions = run.plannedFunctions.filter(isDiodeArray);
  if (plannedFunctions.length === 0) run.refuse('has no diode-array spectra');
  const traces: Trace[] = [];
  for (const planned of plannedFunctions) {
    const scans = scansOfOneKind(run, [planned], 'diode-array spectra');
    let measured = new Float64Array(0);
    await run.walk(scans.slice(0, 1), { add: ({ spectrum }) => void (measured = spectrum.mz.slice()) });
    const ranges = wavelengths.map((each) => measuredRange(run, measured, each));
    const sums = await sumTraces(run, scans, ranges);
    const where = plannedFunctions.length > 1 ? `, ${describeFunctions([planned])}` : '';
    traces.push(...wavelengths.map(({ name }, at): Trace => [name + where, timesOf(scans), sums[at]!]));
  }
  return traces;
}

export async function chromatogramTable(open: OpenRun, request: Request): Promise<Table> {
  const { mz, channels, wavelengths } = request;
  const ions = mz.length + channels.length > 0;
  const traces = [
    ...(ions ? await ionTraces(open, request) : []),
    ...(wavelengths.length > 0 ? await wavelengthTraces(open, wavelengths) : []),
    ...(ions || wavelengths.length > 0 ? [] : await allTraces(open, request)),
  ];
  return {
    header: ['run', 'trace', 'time', 'intensity'],
    traces: traces.length,
    blocks: traces.map(([name, ...values]) => ({ names: [open.name, name], values })),
  };
}
