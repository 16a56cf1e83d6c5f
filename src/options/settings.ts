/** The options of the library, and their checking. Callers and recorded recipes may pass anything. */
import { OptionError } from '../errors.js';
import type { Encoding } from '../model/encoding.js';
import type { Polarity } from '../model/spectrum.js';
import { unknownKeyword } from '../process/title.js';
import { parseDecimal } from '../input/text-file.js';
import { isNumberSet } from './number-set.js';

/** Numbers, or a text such as "1,3-5,7-". */
export type NumberSet = string | readonly number[];

export interface LockMassReference {
  positive: number;
  negative: number;
  /** How far from the reference to look: a number of m/z, or a text such as "50ppm" or "0.1Da". By default 200 ppm. */
  tolerance?: number | string;
}

/** What is read, and how it is processed. docs/command-line.md describes each. */
export interface ReadOptions {
  mobility?: 'frames' | 'bins' | 'sum';
  lockMass?: 'auto' | 'off' | number | LockMassReference;
  keepLockSpray?: boolean;
  uv?: boolean;
  processed?: boolean;
  srmAsSpectra?: boolean;
  /** By default as `srmAsSpectra`. */
  simAsSpectra?: boolean;
  /** The MS levels to centroid, or `true` for all. */
  centroid?: boolean | NumberSet;
  dda?: boolean;
  /** In m/z. */
  isolationWidth?: number;
  zeros?: 'stored' | 'none' | 'flanked' | 'trimmed';
  /** The MS levels that `zeros` applies to. By default all. */
  zeroLevels?: NumberSet;
  functions?: NumberSet;
  msLevels?: NumberSet;
  /** Minutes, both ends included. */
  time?: { from?: number; to?: number };
  polarity?: Polarity;
  /** `false` lets `functions`, `msLevels`, `time` and `polarity` act on spectra alone. */
  filterChromatograms?: boolean;
  minIntensity?: number;
  /** MS levels by function number. */
  setLevels?: Record<number, number>;
  scanNumbers?: 'native' | 'unique';
  /** A template for spectrum titles, with ProteoWizard's titleMaker keywords. */
  title?: string;
  salvage?: boolean;
}

export interface ConvertOptions extends ReadOptions {
  /** By default from the output's name. */
  format?: 'mzML' | 'mzMLb';
  /** By default if the output's name ends in `.gz`. */
  gzip?: boolean;
  /** `numpress` is zlib after `{ linear: true, intensity: 'slof' }`. */
  compression?: 'zlib' | 'none' | 'numpress';
  numpress?: { linear?: boolean; intensity?: 'slof' | 'pic' };
  /** Use zlib at this level, 0 to 9, instead of the faster built-in encoder. */
  level?: number;
  mzBits?: 32 | 64;
  intensityBits?: 32 | 64;
  /** `false` writes mzML without its index. */
  index?: boolean;
  /** By default the cores that the process may use. */
  threads?: number;
  signal?: AbortSignal;
  /** Called with the share done, from 0 to 1. */
  onProgress?: (done: number) => void;
}

type Switch =
  'keepLockSpray' | 'uv' | 'processed' | 'srmAsSpectra' | 'simAsSpectra' | 'dda' | 'filterChromatograms' | 'salvage';
type Defaulted = Switch | 'mobility' | 'zeros' | 'setLevels' | 'scanNumbers';
type SetName = 'centroid' | 'zeroLevels' | 'functions' | 'msLevels';

/** `ReadOptions` with one spelling for each choice and the defaults filled in, so that a later default cannot change them. */
export type Settings = Omit<ReadOptions, SetName | 'lockMass'> &
  Required<Pick<ReadOptions, Defaulted>> &
  Partial<Record<SetName, string>> & { lockMass: 'auto' | 'off' | LockMassReference };

export interface OutputSettings {
  format: 'mzML' | 'mzMLb';
  gzip: boolean;
  index: boolean;
  encoding: Encoding;
}

/** A number of m/z, or a text such as "50ppm". Nothing if the text is no positive tolerance. */
export function parseTolerance(text: string): number | string | undefined {
  const [, amount, unit] = /^(.*?)\s*(ppm|da)?$/is.exec(text.trim())!;
  const value = parseDecimal(amount);
  if (value === undefined || value <= 0) return undefined;
  return unit?.toLowerCase() === 'ppm' ? `${value}ppm` : value;
}

/** In m/z, at `mz`. */
export function toleranceAt(tolerance: number | string, mz: number): number {
  const parsed = parseTolerance(String(tolerance))!;
  return typeof parsed === 'number' ? parsed : parseFloat(parsed) * 1e-6 * mz;
}

type Check = [test: (value: unknown) => boolean, expected: string];

const isRecord = (value: unknown): value is Record<string, unknown> => typeof value === 'object' && value !== null;
const isAtLeast = (value: unknown, least: number): value is number =>
  typeof value === 'number' && value >= least && value < Infinity;
const isPositive = (value: unknown): boolean => isAtLeast(value, Number.MIN_VALUE);
const isTolerance = (value: unknown): boolean =>
  typeof value === 'string' ? parseTolerance(value) !== undefined : isPositive(value);
const isWhole = (value: unknown, from: number, to: number): boolean =>
  isAtLeast(value, from) && Number.isInteger(value) && value <= to;
const isSet = (value: unknown): boolean =>
  (typeof value === 'string' || Array.isArray(value)) && isNumberSet(String(value));
const hasOnly = (value: unknown, ...keys: string[]): value is Record<string, unknown> =>
  isRecord(value) && Object.keys(value).every((key) => keys.includes(key));

const oneOf = (...choices: unknown[]): Check => [(value) => choices.includes(value), `one of ${choices.join(', ')}`];
const FLAG = oneOf(true, false);
const SET: Check = [isSet, 'numbers and ranges such as 1,3-5,7-'];

const CHECKS: Record<keyof ConvertOptions, Check> = {
  mobility: oneOf('frames', 'bins', 'sum'),
  lockMass: [
    (value) =>
      value === 'auto' ||
      value === 'off' ||
      isPositive(value) ||
      (hasOnly(value, 'positive', 'negative', 'tolerance') &&
        [value.positive, value.negative].every(isPositive) &&
        isTolerance(value.tolerance ?? 1)),
    'auto, off or a positive m/z',
  ],
  keepLockSpray: FLAG,
  uv: FLAG,
  processed: FLAG,
  srmAsSpectra: FLAG,
  simAsSpectra: FLAG,
  centroid: [(value) => typeof value === 'boolean' || isSet(value), `MS levels: ${SET[1]}`],
  dda: FLAG,
  isolationWidth: [isPositive, 'a positive number'],
  zeros: oneOf('stored', 'none', 'flanked', 'trimmed'),
  zeroLevels: SET,
  functions: SET,
  msLevels: SET,
  time: [
    (value) =>
      hasOnly(value, 'from', 'to') &&
      isAtLeast(value.from ?? 0, 0) &&
      (value.to === undefined || isAtLeast(value.to, Number(value.from ?? 0))),
    'a range that does not end before it starts',
  ],
  polarity: oneOf('positive', 'negative'),
  filterChromatograms: FLAG,
  minIntensity: [(value) => isAtLeast(value, 0), 'a number of at least 0'],
  setLevels: [
    (value) =>
      isRecord(value) && Object.entries(value).every(([key, level]) => /^[1-9]\d*$/.test(key) && isWhole(level, 1, 10)),
    'levels from 1 to 10 by function number',
  ],
  scanNumbers: oneOf('native', 'unique'),
  title: [(value) => typeof value === 'string' && !unknownKeyword(value), 'a template with known <Keywords>'],
  salvage: FLAG,
  format: oneOf('mzML', 'mzMLb'),
  gzip: FLAG,
  compression: oneOf('zlib', 'none', 'numpress'),
  numpress: [
    (value) =>
      hasOnly(value, 'linear', 'intensity') &&
      FLAG[0](value.linear ?? false) &&
      oneOf('slof', 'pic')[0](value.intensity ?? 'slof'),
    '{ linear, intensity }',
  ],
  level: [(value) => isWhole(value, 0, 9), 'a whole number from 0 to 9'],
  mzBits: oneOf(32, 64),
  intensityBits: oneOf(32, 64),
  index: FLAG,
  threads: [(value) => isWhole(value, 1, 1024), 'a whole number from 1 to 1024'],
  signal: [(value) => value instanceof AbortSignal, 'an AbortSignal'],
  onProgress: [(value) => typeof value === 'function', 'a function'],
};

function checkOptions(options: object): void {
  const checks: Record<string, Check> = CHECKS;
  for (const [name, value] of Object.entries(options)) {
    if (!Object.hasOwn(checks, name)) throw new OptionError(`there is no option "${name}"`);
    const [test, expected] = checks[name]!;
    if (value !== undefined && !test(value))
      throw new OptionError(`${name} must be ${expected}, not ${JSON.stringify(value)}`);
  }
}

/** What is wrong with one value, for a caller that has its own name for the option. */
export function expectationOf(name: keyof ConvertOptions, value: unknown): string | undefined {
  const [test, expected] = CHECKS[name];
  return test(value) ? undefined : expected;
}

export function resolveSettings(options: ReadOptions): Settings {
  checkOptions(options);
  const { lockMass = 'auto', centroid, srmAsSpectra = false, mobility = 'frames', dda = false } = options;
  if (dda && mobility === 'bins')
    throw new OptionError('--dda merges whole frames, so it needs --mobility frames or sum');
  return {
    mobility,
    lockMass: typeof lockMass === 'number' ? { positive: lockMass, negative: lockMass } : lockMass,
    keepLockSpray: options.keepLockSpray ?? false,
    uv: options.uv ?? false,
    processed: options.processed ?? false,
    srmAsSpectra,
    simAsSpectra: options.simAsSpectra ?? srmAsSpectra,
    centroid: centroid === true ? '1-' : centroid === false ? undefined : centroid?.toString(),
    dda,
    isolationWidth: options.isolationWidth,
    zeros: options.zeros ?? 'stored',
    zeroLevels: options.zeroLevels?.toString(),
    functions: options.functions?.toString(),
    msLevels: options.msLevels?.toString(),
    time: options.time,
    polarity: options.polarity,
    filterChromatograms: options.filterChromatograms ?? true,
    minIntensity: options.minIntensity,
    setLevels: options.setLevels ?? {},
    scanNumbers: options.scanNumbers ?? 'native',
    title: options.title,
    salvage: options.salvage ?? false,
  };
}

/** The settings as they apply to MRM, SIR and analog chromatograms. */
export function forChromatograms(settings: Settings): Settings {
  return settings.filterChromatograms
    ? settings
    : { ...settings, functions: undefined, msLevels: undefined, time: undefined, polarity: undefined };
}

/** The format that a file name asks for, if it asks for one. */
export function formatOfName(name: string): Pick<OutputSettings, 'format' | 'gzip'> | undefined {
  const match = /\.mzml(b?)(\.gz)?$/i.exec(name);
  return match ? { format: match[1] ? 'mzMLb' : 'mzML', gzip: match[2] !== undefined } : undefined;
}

/** `path` is absent for a stream. */
export function resolveOutputSettings(options: ConvertOptions, path: string | undefined): OutputSettings {
  const named = formatOfName(path ?? '');
  const {
    format = named?.format ?? 'mzML',
    gzip = /\.gz$/i.test(path ?? ''),
    index = true,
    compression = 'zlib',
    level,
  } = options;
  const numpress = options.numpress ?? (compression === 'numpress' ? { linear: true, intensity: 'slof' as const } : {});
  if (named && named.format !== format)
    throw new OptionError(`the format is ${format}, but the output is named ${path}`);
  if (format === 'mzMLb') {
    if (path === undefined)
      throw new OptionError('mzMLb cannot go to standard output or a stream, since HDF5 needs a file');
    if (gzip) throw new OptionError('mzMLb cannot be gzipped; it is compressed within');
    if (numpress.linear || numpress.intensity) throw new OptionError('numpress is for mzML only, not mzMLb');
    if (!index) throw new OptionError('mzMLb always has an index');
  }
  const { mzBits = 64, intensityBits = 32 } = options;
  const zlib = compression !== 'none';
  const encoding = {
    zlib,
    level,
    mzBits,
    intensityBits,
    numpressLinear: numpress.linear ?? false,
    numpressIntensity: numpress.intensity,
  };
  return { format, gzip, index, encoding };
}
