/** What is read, and how it is processed. A file records these, so that `verify` can repeat its conversion. */
import { type Threshold, isThreshold } from '../algorithms/threshold.js';
import { unknownKeyword } from '../algorithms/title.js';
import type { Polarity } from '../model/spectrum.js';
import {
  type NumberSet,
  POSITIVE,
  SET,
  SWITCH,
  TOLERANCE,
  type ValuesOf,
  check,
  decimal,
  defaulted,
  flag,
  hasOnly,
  isAtLeast,
  isPositive,
  isRecord,
  negatable,
  oneOf,
  openRange,
  optional,
  settled,
  wholeNumber,
} from './option.js';

export interface LockMassReference {
  /** A polarity that is left out is not corrected. */
  positive?: number;
  negative?: number;
  /** How far from the reference to look: a number of m/z, or a text such as "50ppm" or "0.1Da". By default 200 ppm. */
  tolerance?: number | string;
}

export const POLARITIES = new Map<string, Polarity>([
  ...['positive', 'pos', '+'].map((word) => [word, 'positive'] as const),
  ...['negative', 'neg', '-'].map((word) => [word, 'negative'] as const),
]);

const LOCK_MASS = check<'auto' | 'off' | number | LockMassReference>(
  (value) =>
    value === 'auto' ||
    value === 'off' ||
    isPositive(value) ||
    (hasOnly(value, 'positive', 'negative', 'tolerance') &&
      isPositive(value.positive ?? value.negative) &&
      isPositive(value.negative ?? value.positive) &&
      TOLERANCE.test(value.tolerance ?? 1)),
  'auto, off or a positive m/z',
  {
    form: 'auto, off or MZ[,NEGATIVE_MZ]',
    parse(text) {
      if (/^(auto|off)$/i.test(text)) return text.toLowerCase();
      const masses = text.split(',').map((part) => (part === '' ? undefined : decimal(part)));
      return masses.length <= 2 && { positive: masses[0], negative: masses.at(-1) };
    },
  },
);

const LEVELS_BY_FUNCTION = check<Record<number, number>>(
  (value) =>
    isRecord(value) &&
    Object.entries(value).every(([key, level]) => /^[1-9]\d*$/.test(key) && wholeNumber(1, 10).test(level)),
  'levels from 1 to 10 by function number',
  {
    form: 'like 2=1',
    accumulates: true,
    parse(text, previous) {
      const pairs = text.split(',').map((pair) => /^(.*?)(?:=(.*))?$/s.exec(pair)!);
      return { ...(previous as object), ...Object.fromEntries(pairs.map(([, fn, level]) => [fn!, decimal(level)])) };
    },
  },
);

/** A number below this is no resolution, but most likely a width without its unit. */
const LEAST_RESOLUTION = 10;

const PEAK_WIDTH = check<number | string>(
  (value) =>
    typeof value === 'string'
      ? /da$/i.test(value) && isPositive(decimal(value.slice(0, -2)))
      : isAtLeast(value, LEAST_RESOLUTION),
  'a resolution such as 20000, or a width such as 0.5Da',
  { parse: (text) => (/da$/i.test(text) ? `${decimal(text.slice(0, -2))}Da` : decimal(text)) },
);

const FILTER_PLACES = oneOf('functions', 'msLevels', 'polarity', 'time', 'scans', 'indexes', 'title');
export type FilterPlace = 'functions' | 'msLevels' | 'polarity' | 'time' | 'scans' | 'indexes' | 'title';

const THRESHOLDS = check<Threshold[]>(
  (value) =>
    Array.isArray(value) &&
    value.every((each) => isThreshold(each) && SET.test(each.msLevels ?? '1-') && !Array.isArray(each.msLevels)),
  'a list of thresholds',
);

const asText = (set: NumberSet | undefined): string | undefined => set?.toString();

/** docs/command-line.md describes each. */
export const READ_OPTIONS = {
  mobility: defaulted(
    oneOf('frames', 'bins', 'sum'),
    'frames',
    flag('Content', '--mobility <MODE>', 'a spectrum for each frame (the default), for each bin, or summed'),
  ),
  /** Turns `mobility` into `sum` unless every function that is written has the drift times of function 1. */
  sumMixedMobility: optional(
    SWITCH,
    flag('Content', '--sum-mixed-mobility', "sum the bins unless every function has function 1's drift times"),
  ),
  lockMass: settled(
    LOCK_MASS,
    (value = 'auto'): 'auto' | 'off' | LockMassReference =>
      typeof value === 'number' ? { positive: value, negative: value } : value,
    flag('Processing', '--lockmass <MZ>', 'auto (the default), off, or MZ[,NEGATIVE_MZ]'),
  ),
  /** The same as `lockMass.tolerance`. */
  lockMassTolerance: settled(
    TOLERANCE,
    () => undefined,
    flag(
      'Processing',
      '--lockmass-tolerance <WIDTH>',
      'how far from a given MZ to look, with its unit: 50ppm or 0.1Da (default: 200ppm)',
    ),
  ),
  /** `sample` looks for the given lock mass in the sample's own scans. */
  lockMassFrom: optional(
    oneOf('spray', 'sample'),
    flag('Processing', '--lockmass-from <SCANS>', 'where to measure a given MZ; spray by default'),
  ),
  /** A given lock mass that cannot be found is a warning, not an error. */
  lockMassOptional: optional(SWITCH),
  keepLockSpray: defaulted(SWITCH, false, flag('Content', '--keep-lockspray', 'keep the lock-spray scans')),
  uv: defaulted(SWITCH, false, flag('Content', '--uv', 'keep diode-array spectra')),
  processed: defaulted(SWITCH, false, flag('Content', '--processed', 'add spectra saved from processing in MassLynx')),
  srmAsSpectra: defaulted(SWITCH, false, flag('Content', '--srm-as-spectra', 'write MRM and SIR scans as spectra too')),
  /** By default as `srmAsSpectra`. */
  simAsSpectra: defaulted(SWITCH, false),
  /** The MS levels to centroid, or `true` for all. */
  centroid: settled(
    check<boolean | NumberSet>((value) => SWITCH.test(value) || SET.test(value), `MS levels: ${SET.expected}`),
    (value = false) => (value === true ? '1-' : value === false ? undefined : asText(value)),
    negatable(flag('Processing', '--centroid [LEVELS]', 'pick peaks in profile data, at all MS levels or those given')),
  ),
  /** At half height: a resolution, or a text such as "0.5Da". By default it is measured for each function. */
  peakWidth: optional(
    PEAK_WIDTH,
    flag('Processing', '--peak-width <WIDTH>', 'a resolution, or a width such as 0.5Da, in place of the measured one'),
  ),
  dda: defaulted(
    SWITCH,
    false,
    negatable(
      flag('Processing', '--dda', "merge a precursor's scans, and take its m/z and charge from the survey scan"),
    ),
  ),
  monoisotopic: optional(
    SWITCH,
    negatable(flag('Processing', '--monoisotopic', 'with --dda, move each precursor to its first isotope')),
  ),
  /** `auto` does it if the run allows, and is what MGF and the presets of search engines ask for. */
  pseudoMsms: optional(
    check<boolean | 'auto'>((value) => SWITCH.test(value) || value === 'auto', 'true, false or auto'),
    negatable(
      flag(
        'Processing',
        '--pseudo-msms',
        'for MSe: derive an MS/MS spectrum for each precursor, in place of the high-energy scans',
      ),
    ),
  ),
  minFragments: optional(
    wholeNumber(1, 1000),
    flag('Processing', '--min-fragments <N>', 'with --pseudo-msms, leave out precursors with fewer (default: 2)'),
  ),
  /** Seconds at half height. By default it is measured. */
  elutionWidth: optional(
    POSITIVE,
    flag(
      'Processing',
      '--elution-width <SECONDS>',
      'with --pseudo-msms, the width of a peak at half height, in place of the measured one',
    ),
  ),
  ignoreMobility: optional(
    SWITCH,
    flag('Processing', '--ignore-mobility', 'with --pseudo-msms, match fragments to precursors by time alone'),
  ),
  /** In m/z. */
  isolationWidth: optional(
    POSITIVE,
    flag('Processing', '--isolation-width <DA>', 'the isolation width; few runs record it, and this overrides theirs'),
  ),
  zeros: defaulted(
    oneOf('stored', 'none', 'flanked', 'trimmed'),
    'stored',
    flag('Processing', '--zeros <MODE>', 'zero-intensity points in profile data; stored by default'),
  ),
  /** The MS levels that `zeros` applies to. By default all. */
  zeroLevels: settled(SET, asText),
  functions: settled(SET, asText, flag('Filters', '--functions <SET>', 'only these functions')),
  msLevels: settled(SET, asText, flag('Filters', '--ms-level <SET>', 'only these MS levels')),
  /** Minutes, both ends included. */
  time: optional(
    openRange('rising minutes, like 0.5-12'),
    flag('Filters', '--time <FROM-TO>', 'only these minutes; either end may be left off'),
  ),
  polarity: optional(
    { ...oneOf('positive', 'negative'), parse: (text) => POLARITIES.get(text.toLowerCase()) },
    flag('Filters', '--polarity <SIGN>', 'only scans of this polarity'),
  ),
  /** Only the points of mass spectra within this m/z range, both ends included. */
  mz: optional(
    openRange('rising m/z, like 300-1200'),
    flag('Filters', '--mz <FROM-TO>', 'only the points in this m/z range'),
  ),
  /** Only the spectra with these scan numbers in their native ids. A frame, or merged scans, go by their first scan. */
  scans: settled(SET, asText),
  /** Only these spectra, counted from 0 among those that the other filters leave. */
  indexes: settled(SET, asText),
  /** As in msconvert: `indexes` and `title` count spectra before the filters that follow them in this list. */
  filterOrder: optional(
    check<FilterPlace[]>((value) => Array.isArray(value) && value.every(FILTER_PLACES.test), 'a list of filters'),
  ),
  /** Set by MGF: only the MS/MS spectra that have a precursor of their own, numbered as among all the spectra. */
  msmsOnly: optional(oneOf(true)),
  /** `false` lets `functions`, `msLevels`, `time` and `polarity` act on spectra alone. */
  filterChromatograms: defaulted(SWITCH, true),
  minIntensity: optional(
    check<number>((value) => isAtLeast(value, 0), 'a number of at least 0', { parse: decimal }),
    flag('Filters', '--min-intensity <N>', 'drop points below this intensity'),
  ),
  /** msconvert's `threshold` filters, applied in turn. */
  thresholds: optional(THRESHOLDS),
  /** MS levels by function number. */
  setLevels: defaulted(
    LEVELS_BY_FUNCTION,
    {},
    flag('Processing', '--set-level <FUNCTION=LEVEL>', "override a function's MS level; may be repeated"),
  ),
  scanNumbers: defaulted(
    oneOf('native', 'unique'),
    'native',
    flag('Output', '--scan-numbers <KIND>', 'unique gives one running number; native by default'),
  ),
  /** A template for spectrum titles, with ProteoWizard's titleMaker keywords. */
  title: optional(
    check<string>((value) => typeof value === 'string' && !unknownKeyword(value), 'a template with known <Keywords>'),
  ),
  /** The width of an image whose run does not record it. */
  pixels: optional(
    wholeNumber(1, 46_000),
    flag('Content', '--pixels <WIDTH>', 'for imzML: the width of an image whose run does not record it'),
  ),
  ticFunctions: optional(SWITCH, flag('Output', '--tic-functions', 'give the TIC an array of function numbers')),
  utcStartTime: optional(
    SWITCH,
    flag('Output', '--utc-start-time', 'end the start time in Z, as msconvert does, although it is local'),
  ),
  /** Gives a frame the drift time of its middle bin, as msconvert does. */
  frameDriftTime: optional(SWITCH),
  /** `false` leaves the `- ` off the ids of negative SIM chromatograms, as msconvert does. */
  simPolarityPrefix: optional(SWITCH),
  /** Leaves the run's name out of each source file's location. */
  stripLocation: optional(SWITCH),
  /** Leaves the software's versions empty. */
  stripVersion: optional(SWITCH),
  salvage: defaulted(SWITCH, false, flag('Running', '--salvage', 'convert every whole scan of a damaged run')),
};

export interface ReadOptions extends ValuesOf<typeof READ_OPTIONS> {}
