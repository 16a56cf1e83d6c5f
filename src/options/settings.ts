/** Turns options into settings: checked, with one spelling for each choice, and held against each other. */
import { OptionError } from '../errors.js';
import type { Feature, Format, FormatSettings } from '../formats/format.js';
import { FORMATS, type FormatName, formatNamed, formatOfName } from '../formats/registry.js';
import { type SettingsOf, checkOptions, inSet, settleOptions } from './option.js';
import { OUTPUT_OPTIONS, type OutputOptions, RUNNING_OPTIONS, type RunningOptions } from './output-options.js';
import { PRESET_OPTIONS, type PresetOptions } from './presets.js';
import { READ_OPTIONS, type ReadOptions } from './read-options.js';

const NO_PIXEL = 'those spectra lie on no pixel; mzML can hold them';

/** An image has one spectrum for each pixel, and no others. */
function checkImageOptions(options: ReadOptions, { name, holdsImages }: Format): void {
  if (!holdsImages) {
    if (options.pixels !== undefined)
      throw new OptionError(`--pixels lays out an image, so it needs imzML and not ${name}`);
    return;
  }
  const refusals: [asked: boolean | undefined, flag: string, why: string][] = [
    [
      options.mobility === 'bins',
      '--mobility bins',
      'a pixel is one spectrum; --mobility frames keeps the drift times',
    ],
    [options.dda, '--dda', 'that merges the scans of different pixels'],
    [options.pseudoMsms === true, '--pseudo-msms', NO_PIXEL],
    [options.keepLockSpray, '--keep-lockspray', NO_PIXEL],
    [options.uv, '--uv', NO_PIXEL],
    [options.processed, '--processed', NO_PIXEL],
  ];
  const [, flag, why] = refusals.find(([asked]) => asked) ?? [];
  if (flag) throw new OptionError(`${name} cannot be written with ${flag}, since ${why}`);
}

export const CONVERT_OPTIONS = { ...PRESET_OPTIONS, ...OUTPUT_OPTIONS, ...READ_OPTIONS, ...RUNNING_OPTIONS };

export interface ConvertOptions extends PresetOptions, ReadOptions, OutputOptions, RunningOptions {}

/** The defaults are filled in, so that a later default cannot change what a file records. */
export type Settings = SettingsOf<typeof READ_OPTIONS>;

export interface OutputSettings extends FormatSettings {
  format: FormatName;
}

/** A small molecule may break in only two places. */
const USUAL_MIN_FRAGMENTS = 2;

export function resolveSettings(options: ConvertOptions): Settings {
  checkOptions(CONVERT_OPTIONS, options);
  const settings = settleOptions(READ_OPTIONS, {
    ...options,
    simAsSpectra: options.simAsSpectra ?? options.srmAsSpectra,
  });
  if (settings.dda && settings.mobility === 'bins')
    throw new OptionError('--dda merges whole frames, so it needs --mobility frames or sum');
  if (settings.monoisotopic && !settings.dda) throw new OptionError('--monoisotopic needs --dda');
  if (settings.peakWidth !== undefined && !settings.centroid && !settings.dda && !settings.pseudoMsms)
    throw new OptionError('--peak-width needs --centroid');
  if (settings.pseudoMsms) settings.minFragments ??= USUAL_MIN_FRAGMENTS;
  else if (settings.minFragments ?? settings.elutionWidth ?? settings.ignoreMobility)
    throw new OptionError('--min-fragments, --elution-width and --ignore-mobility need --pseudo-msms');
  if (settings.lockMassFrom === 'sample' && typeof settings.lockMass !== 'object')
    throw new OptionError("--lockmass-from sample needs --lockmass MZ, since the sample's ion is never guessed");
  if (settings.msmsOnly && settings.mobility === 'frames')
    throw new OptionError('MGF has no place for the drift times of a frame, so it needs --mobility sum or bins');
  if (settings.msmsOnly && !(settings.centroid && inSet(settings.centroid, 2)))
    throw new OptionError('MGF holds peaks, so --centroid must take in MS level 2');
  if (options.lockMassTolerance !== undefined) {
    if (typeof settings.lockMass !== 'object') throw new OptionError('--lockmass-tolerance needs --lockmass MZ');
    settings.lockMass = { ...settings.lockMass, tolerance: options.lockMassTolerance };
  }
  return settings;
}

/** Settles `pseudoMsms: 'auto'`, so that a file records what was done to it. */
export function decidePseudoMsms(settings: Settings, applies: boolean): Settings {
  if (settings.pseudoMsms !== 'auto') return settings;
  if (applies) return { ...settings, pseudoMsms: true };
  return {
    ...settings,
    pseudoMsms: undefined,
    minFragments: undefined,
    elutionWidth: undefined,
    ignoreMobility: undefined,
  };
}

/** The settings as they apply to MRM, SIR and analog chromatograms. */
export function forChromatograms(settings: Settings): Settings {
  return settings.filterChromatograms
    ? settings
    : { ...settings, functions: undefined, msLevels: undefined, time: undefined, polarity: undefined };
}

const FEATURES: Record<Feature, string> = {
  stream: 'go to standard output or a stream',
  gzip: 'be gzipped',
  noIndex: 'be written without an index',
  compression: 'have its arrays compressed',
  numpress: 'use numpress',
  precision: 'have its precision set',
};

/** `path` is absent for a stream. */
export function resolveOutputSettings(options: ConvertOptions, path: string | undefined): OutputSettings {
  const named = formatOfName(path ?? '');
  const chosen = options.format && formatOfName(`.${options.format}`);
  const format = chosen?.format ?? named?.format ?? FORMATS[0]!.name;
  if (named && named.format !== format)
    throw new OptionError(`the format is ${format}, but the output is named ${path}`);
  const {
    gzip = chosen?.gzip || /\.gz$/i.test(path ?? ''),
    index,
    compression,
    level,
    mzBits,
    intensityBits,
    numpress,
  } = settleOptions(OUTPUT_OPTIONS, options);
  const { linear = false, intensity } =
    numpress ?? (compression === 'numpress' ? { linear: true, intensity: 'slof' as const } : {});
  const asked: Record<Feature, boolean> = {
    stream: path === undefined,
    gzip,
    noIndex: !index,
    numpress: linear || intensity !== undefined,
    compression: options.compression === 'zlib' || (level !== undefined && !gzip),
    precision: (options.mzBits ?? options.intensityBits) !== undefined,
  };
  for (const feature of Object.keys(asked) as Feature[]) {
    const accepted = formatNamed(format).accepts[feature];
    if (asked[feature] && accepted !== true)
      throw new OptionError(`${format} cannot ${FEATURES[feature]}, since ${accepted}`);
  }
  checkImageOptions(options, formatNamed(format));
  const zlib = compression !== 'none';
  return {
    format,
    gzip,
    index,
    encoding: { zlib, level, mzBits, intensityBits, numpressLinear: linear, numpressIntensity: intensity },
  };
}
