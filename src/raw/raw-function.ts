/** Everything about one function that can be known without reading its points. */
import { InputError, causeOf } from '../errors.js';
import type { Damage } from '../model/run-info.js';
import type { Range } from '../model/spectrum.js';
import { extent } from '../numbers.js';
import { counted } from '../text.js';
import { type Calibration, parseCalibration } from './calibration.js';
import { type Channel, readChannels } from './channels.js';
import type { FunctionMethod, Method } from './extern.js';
import { type RunDirectory, type RunFile, readOptional } from './files.js';
import { functionFile, hasChannels, openScans } from './function-scans.js';
import type { FunctionRecord } from './function-table.js';
import type { Header } from './header.js';
import { type MobilityIndex, readFrameTable, readMobilityIndex } from './mobility-index.js';
import { SCAN_FLAGS, type ScanIndex } from './scan-index.js';
import type { ScanStore } from './scan.js';
import { type Statistics, readStatistics } from './statistics.js';

/** Either the bins can be found, or `problem` says why not. */
export interface BinFiles {
  index?: MobilityIndex;
  data: RunFile;
  problem?: Damage;
}

export interface RawFunction extends FunctionRecord {
  store: ScanStore;
  /** Minutes, for each whole scan or frame. */
  times: Float32Array;
  /** Index records for each entry of `times`: 1, except where every drift bin is stored as a scan. */
  recordsPerScan: number;
  massRange?: Range;
  channels: Channel[];
  statistics: Statistics;
  /** If so, an absent statistic is zero rather than unknown. */
  hasStatistics: boolean;
  method?: FunctionMethod;
  bins?: BinFiles;
  collapsed: boolean;
  damage: Damage[];
}

export interface RunContext {
  directory: RunDirectory;
  /** The header, or what is wrong with it. */
  header: Header | Damage;
  method: Method;
  warnings: string[];
}

function openBins({ directory, warnings }: RunContext, record: FunctionRecord): BinFiles | undefined {
  const { number } = record;
  if (!directory.files.has(`_func${number}.ind`) && !directory.files.has(`_func${number}.cdt`)) {
    if (record.markedAsMobility)
      warnings.push(`function ${number} had ion mobility, but its .ind and .cdt files are gone`);
    return undefined;
  }
  const indexFile = functionFile(directory, number, 'ind');
  const data = functionFile(directory, number, 'cdt');
  const lost = `so no frame of function ${number} is readable`;
  try {
    const problem = data.problem ? { file: data.name, reason: `${data.problem}, ${lost}` } : undefined;
    return { index: readMobilityIndex(indexFile), data, problem };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { data, problem: { file: indexFile.name, reason: `${error.reason}, ${lost}` } };
  }
}

/** A collapsed function has drift times where its retention times should be. */
function isCollapsed(
  { method }: RunContext,
  record: FunctionRecord,
  listed: ScanIndex,
  statistics: Statistics,
  bins?: BinFiles,
): boolean {
  if (!record.type.timeOfFlight || record.lockSpray || listed.count === 0) return false;
  const announced = [...method.functions.values()].some((each) => each.savesCollapsed);
  const startsLikeBins = listed.times[0] === 0 || listed.count === bins?.index?.bins;
  if (announced && startsLikeBins && !method.functions.has(record.number)) return true;
  const hertz = statistics.pusherFrequency?.[0];
  if (!hertz || listed.count < 2 || !(announced || listed.count === bins?.index?.bins)) return false;
  const step = (method.pushesPerBin * 1000) / hertz;
  return listed.times.every((time, bin) => Math.abs(time - bin * step) <= 1e-3 * bin * step);
}

/** Some drift-tube runs store every bin as a scan, with junk for times. Returns their frames' times. */
function timesOfBinwiseFrames(index: MobilityIndex | undefined, listed: ScanIndex): Float32Array | undefined {
  if (!index || index.layout.longStepArrays || index.frames === 0 || listed.count <= index.frames) return undefined;
  const { minutes } = readFrameTable(index);
  // An ordinary function with a cut `.ind` also has more scans than frames, but there the two agree in time.
  const agree = minutes.every((time, frame) => Math.abs(time - listed.times[frame]!) < 1e-3);
  return listed.count === index.frames * index.bins || !agree ? minutes : undefined;
}

function findCalibration(
  { directory, header, warnings }: RunContext,
  record: FunctionRecord,
  index: ScanIndex,
  damage: Damage[],
): Calibration | undefined {
  const { number, type, segments } = record;
  const needed = index.flags.some((flags) => !(flags & SCAN_FLAGS.calibrated));
  if (!needed || hasChannels(record) || type.kind === 'diode-array') return undefined;
  const uncalibrated = `so the masses of function ${number} cannot be calibrated`;
  if (!(header instanceof Map)) {
    damage.push({ file: header.file, reason: `${header.reason}, ${uncalibrated}` });
    return undefined;
  }
  const { name } = directory.files.get('_header.txt')!;
  const line = header.get(`cal function ${number}`);
  // Quadrupole scans often have no line, but a TOF function without one is far off.
  if (line === undefined && type.timeOfFlight)
    warnings.push(`${name}: has no calibration for function ${number}, whose masses stay as stored`);
  try {
    // The start of the range, since a polynomial strays far beyond its last calibrant.
    return parseCalibration(line ?? '', Math.min(Math.max(segments[0]!.firstMass, 100), 1000));
  } catch (error) {
    damage.push({ file: name, reason: `"Cal Function ${number}" ${causeOf(error)}, ${uncalibrated}` });
    return undefined;
  }
}

function massRangeOf(record: FunctionRecord): Range | undefined {
  const { type, segments } = record;
  const masses = segments.flatMap(({ firstMass, secondMass }) =>
    hasChannels(record) ? [firstMass] : [firstMass, secondMass],
  );
  const range = extent(masses);
  return type.kind && range.to > 0 ? range : undefined;
}

export function openFunction(context: RunContext, record: FunctionRecord): RawFunction {
  const { directory, method, warnings } = context;
  const { number } = record;
  const file = (extension: string): RunFile | undefined => directory.files.get(`_func${number}.${extension}`);
  const { data, layout, index, listed, damage } = openScans(directory, record);
  const consequence = 'precursors, energies and voltages are left out';
  const stated =
    listed.count > 0
      ? readOptional(file('sts'), warnings, consequence, (found) => readStatistics(found, listed.count, warnings))
      : undefined;
  const statistics = stated ?? {};
  const bins = listed.count > 0 && !hasChannels(record) ? openBins(context, record) : undefined;
  const collapsed = isCollapsed(context, record, listed, statistics, bins);

  const frameTimes = collapsed ? undefined : timesOfBinwiseFrames(bins?.index, listed);
  const recordsPerScan = frameTimes ? bins!.index!.bins : 1;
  let times = frameTimes?.subarray(0, Math.floor(index.count / recordsPerScan)) ?? index.times;
  if (damage.length === 0 && times.length * recordsPerScan !== index.count) {
    const reason = `has ${counted(frameTimes!.length, 'frame')} of ${recordsPerScan} bins for the ${counted(index.count, 'scan')} of function ${number}`;
    damage.push({ file: bins!.index!.file.name, reason: `${reason}: ${counted(times.length, 'frame')} can be read` });
  }
  const firstBadTime = times.findIndex((time) => !Number.isFinite(time));
  if (firstBadTime >= 0) {
    const reason = `scan ${firstBadTime + 1} has no valid time: ${counted(firstBadTime, 'scan')} of function ${number} can be read`;
    damage.push({ file: functionFile(directory, number, recordsPerScan > 1 ? 'ind' : 'idx').name, reason });
    times = times.subarray(0, firstBadTime);
  }
  if (times.some((time, scan) => scan > 0 && time < times[scan - 1]!)) {
    warnings.push(`the times of function ${number} go backwards, so its scans may not be in the order acquired`);
  }

  const calibration = findCalibration(context, record, index, damage);
  const storedTic = record.type.kind === 'diode-array' ? 'unrelated' : record.lockSpray ? 'at most the sum' : 'sum';
  return {
    ...record,
    store: { data, layout, index, calibration, storedTic },
    times,
    recordsPerScan,
    massRange: massRangeOf(record),
    channels: hasChannels(record)
      ? readChannels(record.segments, { voltages: file('ee'), compounds: file('cmp') }, warnings)
      : [],
    statistics,
    hasStatistics: stated !== undefined,
    method: method.functions.get(number),
    bins,
    collapsed,
    damage,
  };
}

/** A statistic of a scan or frame. */
export function statistic(fn: RawFunction, name: keyof Statistics, scan: number): number | undefined {
  return fn.statistics[name]?.[scan * fn.recordsPerScan];
}

export function scanFlags(fn: RawFunction, scan: number): number {
  return fn.store.index.flags[scan * fn.recordsPerScan] ?? 0;
}

export function isProfile(fn: RawFunction, scan: number): boolean {
  if (hasChannels(fn)) return false;
  const flags = scanFlags(fn, scan);
  const flagged = (flags & SCAN_FLAGS.continuum) !== 0;
  return flags & SCAN_FLAGS.continuumKnown ? flagged : flagged || fn.method?.continuum === true;
}

/** Whether the scan is stored with its calibration and lock-mass correction already applied. */
export function isCalibrated(fn: RawFunction, scan: number): boolean {
  return (scanFlags(fn, scan) & SCAN_FLAGS.calibrated) !== 0;
}

export function holdsNeutralMasses(fn: RawFunction, scan: number): boolean {
  return (scanFlags(fn, scan) & SCAN_FLAGS.molecularMasses) !== 0;
}

/** The stored points of `count` scans from `scan`. */
export function pointCount({ store, recordsPerScan }: RawFunction, scan: number, count = 1): number {
  const { offsets } = store.index;
  return (offsets[(scan + count) * recordsPerScan]! - offsets[scan * recordsPerScan]!) / store.layout.bytes;
}

/** Cuts the scans into at most `groups` equal groups, and gives the scan of each with the highest stored total. */
export function scansByTic(
  { store, times, recordsPerScan }: RawFunction,
  groups: number,
): { scan: number; tic: number }[] {
  const best: { scan: number; tic: number }[] = [];
  for (let scan = 0; scan < times.length; scan++) {
    let tic = 0;
    for (let record = 0; record < recordsPerScan; record++) tic += store.index.tics[scan * recordsPerScan + record]!;
    if (!(tic > 0 && tic < Infinity)) tic = 0;
    const group = Math.floor((scan * Math.min(groups, times.length)) / times.length);
    if (tic > (best[group]?.tic ?? -1)) best[group] = { scan, tic };
  }
  return best;
}
