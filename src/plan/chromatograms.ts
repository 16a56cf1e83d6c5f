/** A plan's chromatograms: TIC and BPC, one for each MRM or SIR channel, and the analog channels. */
import type { PeakSummary } from '../model/peak-summary.js';
import type { Chromatogram, ChromatogramKind } from '../model/spectrum.js';
import { asTyped, risingOrder } from '../numbers.js';
import { type Settings, forChromatograms } from '../options/settings.js';
import { analogKind } from '../raw/analog.js';
import { type RawFunction, channelEnergy } from '../raw/raw-function.js';
import type { ScanReader } from '../spectra/scan-reader.js';
import { withinTime } from '../spectra/spectrum-list.js';
import { printable } from '../text.js';
import { SKIPPED } from './list-entries.js';
import type { Plan } from './plan.js';

/** The total and the highest intensity written for each of a range of entries, over all its bins. */
export interface EntryTotals {
  tic: Float64Array;
  basePeak: Float64Array;
}

export function emptyTotals(entries: number): EntryTotals {
  return { tic: new Float64Array(entries), basePeak: new Float64Array(entries) };
}

export function addToTotals({ tic, basePeak }: EntryTotals, entry: number, peaks: PeakSummary): void {
  tic[entry]! += peaks.total;
  basePeak[entry] = Math.max(basePeak[entry]!, peaks.basePeakIntensity);
}

interface ChannelTable {
  fn: RawFunction;
  time: Float64Array;
  /** One array for each channel. */
  values: Float32Array[];
}

function readChannelTable({ fn, choices }: Plan['channelFunctions'][number], reader: ScanReader): ChannelTable {
  const { offsets } = fn.store.index;
  const scans = Uint32Array.from(fn.times.keys()).filter(
    (scan) => choices[scan] !== SKIPPED && offsets[scan + 1]! > offsets[scan]!,
  );
  const values = fn.channels.map(() => new Float32Array(scans.length));
  scans.forEach((scan, row) => {
    reader.scratch.reset();
    reader.summed(fn, scan).intensity.forEach((value, channel) => (values[channel]![row] = value));
  });
  return { fn, time: Float64Array.from(scans, (scan) => fn.times[scan]!), values };
}

function* channelChromatograms(
  { fn, time, values }: ChannelTable,
  { simPolarityPrefix = true }: Settings,
): Generator<Chromatogram> {
  const kind = fn.type.kind === 'srm' ? 'srm' : 'sim';
  const short = (mass: number): number => Number(mass.toPrecision(6));
  for (const [offset, channel] of fn.channels.entries()) {
    const masses =
      kind === 'srm'
        ? `SRM SIC Q1=${short(channel.firstMass)} Q3=${short(channel.secondMass)}`
        : `SIM SIC Q1=${short(channel.firstMass)}`;
    yield {
      id: `${fn.polarity === 'negative' && (kind === 'srm' || simPolarityPrefix) ? '- ' : ''}${masses} function=${fn.number} offset=${offset}`,
      kind,
      time,
      intensity: values[offset]!,
      polarity: fn.polarity,
      precursorMz: channel.firstMass,
      productMz: kind === 'srm' ? channel.secondMass : undefined,
      compound: channel.compound,
      collisionEnergy: channelEnergy(fn, channel),
      coneVoltage: channel.coneVoltage,
      dwellTime: channel.seconds > 0 ? asTyped(channel.seconds) : undefined,
    };
  }
}

/** One point for each scan or frame of MS data. Pseudo-MS/MS spectra are no scans, and share their ions. */
function* summaryChromatograms(
  { spectrumList: { plannedFunctions, entries, settings } }: Plan,
  totals: EntryTotals,
  tables: ChannelTable[],
): Generator<Chromatogram> {
  const written = new Set(plannedFunctions.map(({ fn }) => fn));
  const unwritten = tables.filter(({ fn }) => !written.has(fn));
  const capacity = unwritten.reduce((sum, { time }) => sum + time.length, entries.count);
  const time = new Float64Array(capacity);
  const { tic, basePeak } = emptyTotals(capacity);
  const functions = new Int32Array(capacity);
  let count = 0;
  for (let entry = 0; entry < entries.count; entry++) {
    const { fn, kind, isReplaced } = plannedFunctions[entries.functionIndex[entry]!]!;
    if (kind === 'diode-array' || kind === 'processed' || isReplaced) continue;
    time[count] = fn.times[entries.scan[entry]!]!;
    functions[count] = fn.number;
    tic[count] = totals.tic[entry]!;
    basePeak[count++] = totals.basePeak[entry]!;
  }
  for (const table of unwritten) {
    time.set(table.time, count);
    functions.fill(table.fn.number, count, count + table.time.length);
    for (const values of table.values) {
      values.forEach((value, row) => {
        tic[count + row]! += value;
        basePeak[count + row] = Math.max(basePeak[count + row]!, value);
      });
    }
    count += table.time.length;
  }
  const order = risingOrder(time.subarray(0, count));
  const sortedTime = Float64Array.from(order, (at) => time[at]!);
  yield {
    id: 'TIC',
    kind: 'tic',
    time: sortedTime,
    intensity: Float32Array.from(order, (at) => tic[at]!),
    ...(settings.ticFunctions && { functionNumbers: Int32Array.from(order, (at) => functions[at]!) }),
  };
  yield { id: 'BPC', kind: 'bpc', time: sortedTime, intensity: Float32Array.from(order, (at) => basePeak[at]!) };
}

/** The kind of each chromatogram, known before any is read. */
export function chromatogramKinds({ channelFunctions, analogChannels }: Plan): ChromatogramKind[] {
  const channels = channelFunctions.flatMap(({ fn }) =>
    fn.channels.map((): ChromatogramKind => (fn.type.kind === 'srm' ? 'srm' : 'sim')),
  );
  return ['tic', 'bpc', ...channels, ...analogChannels.map(analogKind)];
}

export function* readChromatograms(plan: Plan, totals: EntryTotals, reader: ScanReader): Generator<Chromatogram> {
  const settings = forChromatograms(plan.spectrumList.settings);
  const tables = plan.channelFunctions.map((each) => readChannelTable(each, reader));
  const ids = new Set<string>();
  for (const chromatogram of [
    ...summaryChromatograms(plan, totals, tables),
    ...tables.flatMap((table) => [...channelChromatograms(table, settings)]),
  ]) {
    ids.add(chromatogram.id);
    yield chromatogram;
  }
  for (const channel of plan.analogChannels) {
    const name = printable(channel.name);
    let id = name;
    for (let copy = 2; ids.has(id); copy++) id = `${name} (${copy})`;
    ids.add(id);
    const { time, value, unit, scale } = channel;
    const kept = (_: number, point: number): boolean => withinTime(settings, time[point]!);
    yield {
      id,
      kind: analogKind(channel),
      time: Float64Array.from(time.filter(kept)),
      intensity: value.filter(kept),
      unit,
      scale,
    };
  }
}
