/** What a table is asked to hold: the options, checked against the kind of table and against each other. */
import { OptionError } from '../errors.js';
import type { Range } from '../model/spectrum.js';
import { type OpenRange, checkOptions, toleranceAt } from '../options/option.js';
import type { ReadOptions } from '../options/read-options.js';
import { resolveSettings } from '../options/settings.js';
import { listed } from '../text.js';
import {
  EXTRACT_OPTIONS,
  type ExtractKind,
  type ExtractOptions,
  KINDS,
  SHARED_OPTIONS,
  TABLE_FORMATS,
  type TableFormat,
  isKind,
} from './extract-options.js';
import { DIGITS } from './table.js';

export interface NamedRange extends Range {
  name: string;
}

export interface Request {
  mz: NamedRange[];
  /** A range of no width stands for the nearest wavelength measured. */
  wavelengths: NamedRange[];
  channels: readonly string[];
  drift?: Range;
  centroid: boolean;
  peakWidth: ReadOptions['peakWidth'];
  byDrift: boolean;
  mzStep?: number;
  voltage: ExtractOptions['voltage'];
  region?: number;
  /** Whether the base peak and an intensity threshold go by the points of separate bins, as in a conversion. */
  keepsBins: boolean;
  /** The options that are passed on to the plan. */
  reading: ReadOptions;
}

const ONLY_FOR: Partial<Record<keyof ExtractOptions, ExtractKind[]>> = {
  wavelength: ['chromatogram'],
  channel: ['chromatogram', 'image'],
  byDrift: ['spectrum'],
  mzStep: ['spectrum'],
  centroid: ['spectrum'],
  peakWidth: ['spectrum'],
  voltage: ['ciu'],
  region: ['image'],
  pixels: ['image'],
  uv: ['chromatogram', 'spectrum'],
};

/** A limit copied from a table must let in the value that it names, which was printed as 32 bits or to 12 digits. */
function closed({ from = 0, to = Infinity }: OpenRange): Range {
  const rounding = 0.5 * 10 ** (1 - DIGITS);
  return {
    from: Math.min(from * (1 - rounding), Math.fround(from)),
    to: Math.max(to * (1 + rounding), Math.fround(to)),
  };
}

const rangeText = ({ from, to }: OpenRange): string => `${from ?? ''}-${to ?? ''}`;

function mzRange(mz: number | OpenRange, tolerance: string | undefined): NamedRange {
  if (typeof mz === 'object') return { ...closed(mz), name: `m/z ${rangeText(mz)}` };
  if (tolerance === undefined)
    throw new OptionError(`--mz ${mz} needs a --tolerance, such as 20ppm or 0.5Da; or give a range FROM-TO`);
  const width = toleranceAt(tolerance, mz);
  return { ...closed({ from: mz - width, to: mz + width }), name: `m/z ${mz} +/- ${tolerance}` };
}

function wavelengthRange(nm: number | OpenRange): NamedRange {
  return typeof nm === 'object'
    ? { ...closed(nm), name: `${rangeText(nm)} nm` }
    : { from: nm, to: nm, name: `${nm} nm` };
}

const distinct = (ranges: NamedRange[]): NamedRange[] => [...new Map(ranges.map((each) => [each.name, each])).values()];

function refuseConflicts(kind: ExtractKind, options: ExtractOptions): void {
  for (const [name, kinds] of Object.entries(ONLY_FOR) as [keyof ExtractOptions, ExtractKind[]][]) {
    if (options[name] && !kinds.includes(kind))
      throw new OptionError(
        `${EXTRACT_OPTIONS[name].flag!.usage.split(' ')[0]} is for ${listed(kinds, 'and')}, not for ${kind}`,
      );
  }
  const { mz = [], tolerance, mobility, drift, byDrift, wavelength, channel } = options;
  if (tolerance !== undefined && !mz.some((each) => typeof each === 'number'))
    throw new OptionError('--tolerance needs an --mz that is a single value');
  if (options.peakWidth !== undefined && !options.centroid) throw new OptionError('--peak-width needs --centroid');
  if (mobility === 'sum' && (drift || byDrift || kind === 'mobilogram' || kind === 'ciu'))
    throw new OptionError('--mobility sum leaves no drift times to go by');
  if (kind === 'image' && channel && mz.length > 0) throw new OptionError('an image is of an --mz or of a --channel');
  if (drift && (channel || (wavelength && mz.length === 0)))
    throw new OptionError('--drift is for mass spectra, not for a --channel or --wavelength');
}

export function resolveRequest(kind: ExtractKind, options: ExtractOptions): Request {
  if (!isKind(kind)) throw new OptionError(`the kind must be ${listed([...KINDS], 'or')}, not "${String(kind)}"`);
  checkOptions(EXTRACT_OPTIONS, options);
  refuseConflicts(kind, options);
  const reading: ReadOptions = Object.fromEntries(Object.entries(options).filter(([name]) => name in SHARED_OPTIONS));
  resolveSettings(reading);
  return {
    mz: distinct((options.mz ?? []).map((mz) => mzRange(mz, options.tolerance))),
    wavelengths: distinct((options.wavelength ?? []).map(wavelengthRange)),
    channels: options.channel ?? [],
    drift: options.drift && closed(options.drift),
    centroid: options.centroid ?? false,
    peakWidth: options.peakWidth,
    byDrift: options.byDrift ?? false,
    mzStep: options.mzStep,
    voltage: options.voltage,
    region: options.region,
    keepsBins: options.mobility !== 'sum',
    reading,
  };
}

export const formatOfTable = (path: string): TableFormat | undefined =>
  TABLE_FORMATS.find((format) => path.toLowerCase().endsWith(`.${format}`));

/** `path` is absent for a stream. */
export function resolveFormat(
  kind: ExtractKind,
  chosen: TableFormat | undefined,
  path: string | undefined,
): TableFormat {
  const named = formatOfTable(path ?? '');
  if (named && chosen && named !== chosen)
    throw new OptionError(`the format is ${chosen}, but the output is named ${path}`);
  const format = chosen ?? named ?? 'csv';
  if (format === 'png' && kind !== 'image') throw new OptionError(`only an image can be a PNG, not a ${kind} table`);
  if (format === 'txt' && kind === 'ciu')
    throw new OptionError('a ciu table needs its first row, so it cannot be bare columns');
  return format;
}
