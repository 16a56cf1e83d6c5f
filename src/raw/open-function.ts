/** Reads everything about one function that can be known without its points. */
import { InputError, faultOf } from '../errors.js';
import { readOptional } from '../input/files.js';
import { parseDecimal } from '../input/text-file.js';
import type { RunDirectory, RunFile } from '../model/run-directory.js';
import type { Damage } from '../model/run-info.js';
import type { Range } from '../model/spectrum.js';
import { extent } from '../numbers.js';
import { counted } from '../text.js';
import type { Acquisitions } from './acquisitions.js';
import { parseCalibration } from './calibration.js';
import { readChannels } from './channels.js';
import type { Method } from './extern.js';
import { functionFile, hasChannels, openScans } from './function-scans.js';
import { type FunctionRecord, asFullScan } from './function-table.js';
import type { Header } from './header.js';
import { type MobilityIndex, readFrameTable, readMobilityIndex } from './mobility-index.js';
import {
  ANY_ABSORBANCE,
  ANY_COUNT,
  ANY_MASS,
  findImpossibleScans,
  possibleMasses,
  warnOfLoneFlags,
} from './plausibility.js';
import type { BinFiles, RawFunction } from './raw-function.js';
import { SCAN_FLAGS, type ScanIndex } from './scan-index.js';
import type { ScanStore } from './scan.js';
import { type Statistics, readStatistics } from './statistics.js';

export interface RunContext {
  directory: RunDirectory;
  /** The header, or what is wrong with it. */
  header: Header | Damage;
  method: Method;
  acquisitions: Acquisitions;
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

/** Whether the function holds drift data collapsed over retention time. Its scans' times are then drift times. */
function isCollapsed(
  { method }: RunContext,
  record: FunctionRecord,
  listed: ScanIndex,
  statistics: Statistics,
  bins?: BinFiles,
): boolean {
  if (!record.type.timeOfFlight || listed.count === 0) return false;
  const announced = method.savesCollapsed;
  const startsLikeBins = listed.times[0] === 0 || listed.count === bins?.index?.bins;
  if (announced && startsLikeBins && !record.lockSpray && !method.functions.has(record.number)) return true;
  if (listed.count < 2 || !(announced || listed.count === bins?.index?.bins)) return false;
  const timings = [method.timing, ...[...method.functions.values()].slice(0, 1).map(({ timing }) => timing)];
  return timings.some(({ delay, pushesPerBin, pusherFrequency }) => {
    // Its own statistics may be blank.
    const hertz = statistics.pusherFrequency?.[0] || pusherFrequency;
    return (
      hertz !== undefined &&
      [0, delay].some((offset) =>
        listed.times.every((time, bin) => {
          const driftTime = ((offset + bin * pushesPerBin) * 1000) / hertz;
          return Math.abs(time - driftTime) <= 1e-3 * driftTime;
        }),
      )
    );
  });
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
  { directory, header, method, warnings }: RunContext,
  record: FunctionRecord,
  index: ScanIndex,
  damage: Damage[],
  inherited: ScanStore['calibration'],
): ScanStore['calibration'] {
  const { number, type, segments } = record;
  const needed = index.flags.some((flags) => !(flags & SCAN_FLAGS.calibrated));
  if (!needed || hasChannels(record) || type.kind === 'diode-array') return undefined;
  const uncalibrated = `so the masses of function ${number} cannot be calibrated`;
  if (!(header instanceof Map)) {
    damage.push({ file: header.file, reason: `${header.reason}, ${uncalibrated}` });
    return undefined;
  }
  const file = directory.files.get('_header.txt')!;
  const { name } = file;
  const line = header.get(`cal function ${number}`);
  try {
    // It is tried at the start of the mass range, since a polynomial strays far beyond its last calibrant.
    const calibration = parseCalibration(line ?? '', Math.min(Math.max(segments[0]!.firstMass, 100), 1000));
    if (calibration) return Object.assign(calibration, { header: file });
    if (inherited || method.writtenBySdk) return inherited;
    // The standard deviations follow all the calibrations, so a header that has them was not cut before this one.
    const cutShort = line === undefined && !header.has('cal stddev function 1');
    const wasFitted = Boolean(parseDecimal(header.get(`cal stddev function ${number}`)));
    // Quadrupole scans often have none, but a TOF function without one is far off.
    if (type.timeOfFlight || cutShort || wasFitted) {
      const cause = cutShort ? 'may be cut short: it has' : 'has';
      warnings.push(`${name}: ${cause} no calibration for function ${number}, whose masses stay as stored`);
    }
    return undefined;
  } catch (error) {
    damage.push({ file: name, reason: `"Cal Function ${number}" ${faultOf(error)}, ${uncalibrated}` });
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
  const recorded =
    listed.count > 0 || damage.length === 0
      ? readOptional(file('sts'), listed.count > 0 ? warnings : [], consequence, (found) =>
          readStatistics(found, listed.count, damage.length === 0, warnings),
        )
      : undefined;
  const statistics = recorded ?? {};
  const bins = listed.count > 0 && !hasChannels(record) ? openBins(context, record) : undefined;
  const collapsed = isCollapsed(context, record, listed, statistics, bins);

  const frameTimes = collapsed ? undefined : timesOfBinwiseFrames(bins?.index, listed);
  const recordsPerScan = frameTimes ? bins!.index!.bins : 1;
  let times = frameTimes?.subarray(0, Math.floor(index.count / recordsPerScan)) ?? index.times;
  if (damage.length === 0 && times.length * recordsPerScan !== index.count) {
    const reason = `has ${counted(frameTimes!.length, 'frame')} of ${recordsPerScan} bins for the ${counted(index.count, 'scan')} of function ${number}`;
    damage.push({ file: bins!.index!.file.name, reason: `${reason}: ${counted(times.length, 'frame')} can be read` });
  }
  const timeFile = functionFile(directory, number, recordsPerScan > 1 ? 'ind' : 'idx').name;
  const firstBadTime = times.findIndex((time) => !Number.isFinite(time));
  if (firstBadTime >= 0) {
    const reason = `scan ${firstBadTime + 1} has no valid time: ${counted(firstBadTime, 'scan')} of function ${number} can be read`;
    damage.push({ file: timeFile, reason });
    times = times.subarray(0, firstBadTime);
  }
  const impossible = collapsed
    ? new Map<number, string>()
    : findImpossibleScans(record, times, (scan) => index.flags[scan * recordsPerScan]!, warnings);
  for (const [scan, reason] of [...impossible].slice(0, 1)) {
    const others =
      impossible.size > 1 ? `, and ${counted(impossible.size - 1, 'later scan')} cannot be right either` : '';
    damage.push({ file: timeFile, reason: `scan ${scan + 1} of function ${number} ${reason}${others}` });
  }
  if (!hasChannels(record)) warnOfLoneFlags(index, functionFile(directory, number, 'idx').name, warnings);
  if (damage.length === 0 && !collapsed && (bins?.index?.frames ?? 0) > times.length) {
    const counts = `${counted(bins!.index!.frames, 'frame')}, but function ${number} only ${counted(times.length, 'scan')}`;
    warnings.push(`${bins!.index!.file.name}: has ${counts}, so its IDX and DAT are probably cut short`);
  }

  const massRange = massRangeOf(record);
  if (!massRange && times.length > 0)
    warnings.push(`${directory.files.get('_functns.inf')!.name}: may be damaged: function ${number} has no mass range`);
  const neutral = index.flags.every((flags) => flags & SCAN_FLAGS.molecularMasses);
  const masses = neutral ? ANY_MASS : possibleMasses(record, massRange);
  const own = { ...record, times, statistics, method: method.functions.get(number) };
  const acquisition =
    record.type.timeOfFlight && times.length > 0 && !collapsed ? context.acquisitions.join(own) : undefined;
  const first = acquisition?.first ?? own;
  const calibration = findCalibration(context, record, index, damage, acquisition?.calibration);
  const borrowsCalibration = calibration !== undefined && calibration === acquisition?.calibration;
  if (acquisition) acquisition.calibration = calibration ?? acquisition.calibration;
  const lockSpray = first.lockSpray && !collapsed;
  const possibleIntensities = record.type.kind === 'diode-array' ? ANY_ABSORBANCE : ANY_COUNT;
  const storedTic = record.type.kind === 'diode-array' ? 'unrelated' : lockSpray ? 'at most the sum' : 'sum';
  // A spread would give each run's functions a new hidden class, and V8 would compile all their users again.
  return Object.assign({}, record, {
    type: first.method?.unfragmented && record.type.kind === 'msn' ? asFullScan(record.type) : record.type,
    lockSpray,
    store: {
      data,
      layout,
      index,
      calibration,
      storedTic,
      possibleIntensities,
      possibleMasses: hasChannels(record) ? undefined : masses,
    },
    times,
    recordsPerScan,
    massRange,
    channels: hasChannels(record)
      ? readChannels(record.segments, { voltages: file('ee'), compounds: file('cmp') }, warnings)
      : [],
    statistics,
    hasStatistics: Object.keys(statistics).length > 0,
    method: first.method,
    timing: (first.method ?? method).timing,
    piece:
      first === own
        ? undefined
        : { of: first.number, flaggedAsLockSpray: record.lockSpray && !lockSpray, borrowsCalibration },
    bins,
    collapsed,
    impossibleScans: new Set(impossible.keys()),
    damage,
  } as const);
}
