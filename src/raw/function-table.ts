/** `_FUNCTNS.INF`: one record for each function. */
import { float32At, uint16At } from '../bytes.js';
import { InputError } from '../errors.js';
import { LIMITS, readWhole } from '../input/files.js';
import type { RunFile } from '../model/run-directory.js';
import type { IonSource } from '../model/run-info.js';
import type { Polarity, Range, SpectrumKind } from '../model/spectrum.js';

const RECORD_BYTES = 416;
const MAX_CHANNELS = 32;
const AT = {
  startTime: 10,
  endTime: 14,
  collisionEnergy: 22,
  channelCount: 23,
  setMass: 24,
  dwellTimes: 32,
  firstMasses: 160,
  secondMasses: 288,
};
const MOBILITY_BIT = 1 << 14;
const LOCK_SPRAY_BIT = 1 << 15;

interface FunctionType {
  name: string;
  /** Absent for a type that cannot be read. */
  kind?: SpectrumKind;
  timeOfFlight?: boolean;
  /** Only an instrument with two quadrupoles can run it. */
  tandem?: boolean;
}

const TYPES: Record<number, FunctionType> = {
  0: { name: 'full scan', kind: 'ms1' },
  1: { name: 'SIR', kind: 'sim' },
  5: { name: 'precursor-ion scan', kind: 'precursor-ion', tandem: true },
  6: { name: 'product-ion scan', kind: 'msn', tandem: true },
  7: { name: 'neutral loss', kind: 'neutral-loss', tandem: true },
  8: { name: 'neutral gain', kind: 'neutral-gain', tandem: true },
  9: { name: 'MRM', kind: 'srm', tandem: true },
  10: { name: 'Q1 scan', kind: 'ms1' },
  11: { name: 'Q2 full scan', kind: 'ms1', tandem: true },
  12: { name: 'diode array', kind: 'diode-array' },
  13: { name: 'TOF', kind: 'ms1', timeOfFlight: true },
  14: { name: 'post-source decay' },
  15: { name: 'TOF survey', kind: 'ms1', timeOfFlight: true },
  16: { name: 'TOF MS/MS', kind: 'msn', timeOfFlight: true },
  17: { name: 'MALDI TOF', kind: 'ms1', timeOfFlight: true },
  18: { name: 'TOF MS', kind: 'ms1', timeOfFlight: true },
  19: { name: 'TOF parent', kind: 'ms1', timeOfFlight: true },
  24: { name: 'automatic product-ion scan', kind: 'msn', tandem: true },
};
const SOURCES: IonSource[] = ['EI', 'CI', 'FAB', 'thermospray', 'ESI', 'API', 'MALDI'];

/** An MRM or SIR channel, or one mass range of a scan. */
export interface Segment {
  /** The scan's start, the SIR mass or the MRM precursor. */
  firstMass: number;
  /** The scan's end or the MRM product. */
  secondMass: number;
  seconds: number;
}

export interface FunctionRecord {
  number: number;
  type: FunctionType & { code: number };
  polarity?: Polarity;
  source?: IonSource;
  layout: number;
  lockSpray: boolean;
  markedAsMobility: boolean;
  collisionEnergy: number;
  setMass: number;
  /** Minutes, as planned. Both are zero in a run that was started by hand. */
  timeRange: Range;
  segments: Segment[];
}

function parseRecord(bytes: Uint8Array, number: number): FunctionRecord {
  const word = uint16At(bytes, 0);
  const code = word & 31;
  const mode = (word >> 5) & 31;
  const type = { code, ...(TYPES[code] ?? { name: code < 5 ? 'obsolete mode' : 'AutoSpec sector mode' }) };
  const ionized = type.kind !== 'diode-array';
  const float = (at: number): number => (Number.isFinite(float32At(bytes, at)) ? float32At(bytes, at) : 0);
  return {
    number,
    type,
    polarity: ionized ? (mode % 2 === 0 ? 'positive' : 'negative') : undefined,
    source: ionized ? SOURCES[mode >> 1] : undefined,
    layout: (word >> 10) & 15,
    lockSpray: (word & LOCK_SPRAY_BIT) !== 0,
    markedAsMobility: (word & MOBILITY_BIT) !== 0,
    collisionEnergy: bytes[AT.collisionEnergy]!,
    setMass: float(AT.setMass),
    timeRange: { from: float(AT.startTime), to: float(AT.endTime) },
    segments: Array.from({ length: Math.min(bytes[AT.channelCount]! || 1, MAX_CHANNELS) }, (_, channel) => ({
      firstMass: float(AT.firstMasses + 4 * channel),
      secondMass: float(AT.secondMasses + 4 * channel),
      seconds: float(AT.dwellTimes + 4 * channel),
    })),
  };
}

/** The whole records, and whether part of another follows them. */
export function readFunctionTable(file: RunFile): { records: FunctionRecord[]; cutShort: boolean } {
  const bytes = readWhole(file, LIMITS.functions * RECORD_BYTES);
  const count = Math.floor(bytes.length / RECORD_BYTES);
  if (count === 0) throw new InputError(file.shownAs, `is cut short: ${bytes.length} bytes hold no whole function`);
  return {
    records: Array.from({ length: count }, (_, at) => parseRecord(bytes.subarray(at * RECORD_BYTES), at + 1)),
    cutShort: bytes.length % RECORD_BYTES !== 0,
  };
}

/** For a function that has the type of an MS/MS scan, although nothing was fragmented. */
export function asFullScan({ code, timeOfFlight }: FunctionRecord['type']): FunctionRecord['type'] {
  return { code, ...TYPES[timeOfFlight ? 18 : 0]! };
}

export function isTypedAsMsMs({ type }: FunctionRecord): boolean {
  return TYPES[type.code]?.kind === 'msn';
}
