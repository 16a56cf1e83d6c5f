/** The options of `extract`: its own, and those of a conversion that bear on a sum. docs/extract.md describes each. */
import {
  type Check,
  type OpenRange,
  SWITCH,
  type ValuesOf,
  check,
  decimal,
  flag,
  isAtLeast,
  isPositive,
  oneOf,
  openRange,
  optional,
  parseTolerance,
  wholeNumber,
} from '../options/option.js';
import { RUNNING_OPTIONS } from '../options/output-options.js';
import { READ_OPTIONS } from '../options/read-options.js';

export const KINDS = ['chromatogram', 'spectrum', 'mobilogram', 'ciu', 'image'] as const;

export type ExtractKind = (typeof KINDS)[number];

export const isKind = (word: unknown): word is ExtractKind => KINDS.includes(word as ExtractKind);

export const TABLE_FORMATS = ['csv', 'tsv', 'txt', 'png'] as const;
export const VOLTAGE_KINDS = ['trap', 'transfer', 'cone'] as const;

export type TableFormat = (typeof TABLE_FORMATS)[number];
export type VoltageKind = (typeof VOLTAGE_KINDS)[number];

/** As fine as a TOF is sampled. A finer grid would only multiply the rows. */
const LEAST_MZ_STEP = 0.001;

const RANGE = openRange('FROM-TO');

function listOf<Item>(
  test: (item: unknown) => boolean,
  expected: string,
  form: string,
  parse: (text: string) => unknown,
): Check<readonly Item[]> {
  return check((value) => Array.isArray(value) && value.length > 0 && value.every(test), `a list of ${expected}`, {
    form,
    accumulates: true,
    parse: (text, previous = []) => [...(previous as Item[]), parse(text)],
  });
}

const POSITIONS = listOf<number | OpenRange>(
  (item) => isPositive(item) || RANGE.test(item),
  'positive numbers and rising { from, to } ranges',
  'a number, or a rising range FROM-TO',
  (text) => (text.includes('-') ? RANGE.parse!(text) : decimal(text)),
);

const VOLTAGE = check<VoltageKind | readonly number[]>(
  (value) => (Array.isArray(value) ? value.every((each) => isAtLeast(each, 0)) : oneOf(...VOLTAGE_KINDS).test(value)),
  `${VOLTAGE_KINDS.join(', ')} or a list of volts`,
  { parse: (text) => (/^\d/.test(text) ? text.split(',').map(decimal) : text.toLowerCase()) },
);

/** A bare 20 could as well be ppm as daltons. */
const WIDTH = check<string>(
  (value) => typeof value === 'string' && /(ppm|da)$/i.test(value) && parseTolerance(value) !== undefined,
  'positive and have its unit, like 20ppm or 0.5Da',
);

const { lockMass, lockMassTolerance, keepLockSpray, uv, functions, msLevels, time, polarity, minIntensity, setLevels } =
  READ_OPTIONS;

export const SHARED_OPTIONS = {
  lockMass,
  lockMassTolerance,
  lockMassFrom: READ_OPTIONS.lockMassFrom,
  keepLockSpray,
  uv,
  functions,
  msLevels,
  time,
  polarity,
  minIntensity,
  setLevels,
  pixels: {
    ...READ_OPTIONS.pixels,
    flag: flag('Content', '--pixels <WIDTH>', 'image: its width, where the run does not record it'),
  },
  salvage: { ...READ_OPTIONS.salvage, flag: flag('Running', '--salvage', 'use every whole scan of a damaged run') },
};

export const EXTRACT_OPTIONS = {
  /** By default from the output's name, or else `csv`. */
  format: optional(
    oneOf(...TABLE_FORMATS),
    flag('Output', '--format <FORMAT>', "where the output's name does not say"),
  ),
  /** Ranges, or values with a `tolerance`. */
  mz: optional(POSITIONS, flag('Content', '--mz <MZ>', 'FROM-TO, or a value with --tolerance; may be repeated')),
  /** On each side of a value of `mz`, such as "20ppm" or "0.5Da". */
  tolerance: optional(WIDTH, flag('Content', '--tolerance <WIDTH>', 'on each side of a value: 20ppm or 0.5Da')),
  /** Nanometres. A value stands for the nearest that was measured. */
  wavelength: optional(POSITIONS, flag('Content', '--wavelength <NM>', 'a value, or FROM-TO; may be repeated')),
  /** MRM or SIR channels, each by its compound, as "303.2>259.2", or as "4.2" for the second of function 4; analog ones by name. */
  channel: optional(
    listOf<string>(
      (item) => typeof item === 'string' && item !== '',
      'names',
      'a name',
      (text) => text,
    ),
    flag('Content', '--channel <NAME>', 'a compound, "Q1>Q3", FUNCTION.CHANNEL or an analog channel'),
  ),
  byDrift: optional(SWITCH, flag('Content', '--by-drift', 'spectrum: keep the drift bins apart')),
  /** By default the one that changes from column to column. */
  voltage: optional(
    VOLTAGE,
    flag('Content', '--voltage <WHICH>', 'ciu: trap, transfer, cone, or volts such as 10,20,30'),
  ),
  region: optional(wholeNumber(1, 9999), flag('Content', '--region <N>', 'image: which, where the run has several')),
  centroid: optional(SWITCH, flag('Processing', '--centroid', 'spectrum: pick the peaks of the sum')),
  peakWidth: READ_OPTIONS.peakWidth,
  /** Puts a spectrum on the multiples of this m/z. */
  mzStep: optional(
    check<number>((value) => isAtLeast(value, LEAST_MZ_STEP), `a number of at least ${LEAST_MZ_STEP}`, {
      parse: decimal,
    }),
    flag('Processing', '--mz-step <DA>', 'spectrum: sum onto an even grid of m/z'),
  ),
  /** As in a conversion. It bears only on the BPC and on `minIntensity`. */
  mobility: optional(
    oneOf('frames', 'sum'),
    flag('Processing', '--mobility <MODE>', 'sum takes the BPC and --min-intensity after summing over drift'),
  ),
  /** Milliseconds, both ends included. */
  drift: optional(
    openRange('rising milliseconds, like 3.5-6'),
    flag('Filters', '--drift <FROM-TO>', 'only these drift times, in ms; either end may be left off'),
  ),
  ...SHARED_OPTIONS,
  threads: RUNNING_OPTIONS.threads,
  signal: RUNNING_OPTIONS.signal,
};

export interface ExtractOptions extends ValuesOf<typeof EXTRACT_OPTIONS> {}
