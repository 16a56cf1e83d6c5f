/** Translates msconvert's `--filter` arguments to our options. */
import { THRESHOLD_KINDS, isThreshold } from '../../algorithms/threshold.js';
import { unknownKeyword } from '../../algorithms/title.js';
import { OptionError } from '../../errors.js';
import { parseDecimal } from '../../input/text-file.js';
import { isNumberSet } from '../../options/option.js';
import { type FilterPlace, POLARITIES, type ReadOptions } from '../../options/read-options.js';
import { listed } from '../../text.js';

/** msconvert's default, in m/z. */
const LOCK_MASS_TOLERANCE = 1;

interface Context {
  /** Tells the user of a difference from msconvert. */
  note: (message: string) => void;
  /** What the flags and the filters before this one came to. */
  earlier: ReadOptions;
}

/** Throws what is wrong with the arguments. */
type Filter = (text: string, context: Context) => ReadOptions;

const wordsOf = (text: string): string[] => text.split(/\s+/).filter(Boolean);

function number(text: string | undefined): number {
  const value = parseDecimal(text);
  if (value === undefined) throw new Error(`"${text ?? ''}" is not a number`);
  return value;
}

/** msconvert's sets are like "[1,3] 5-7 9-". */
export function numberSet(text: string): string {
  const set = wordsOf(text.replace(/\[\s*(\d+)\s*[,-]\s*(\d+)\s*\]/g, ' $1-$2 ')).join(',');
  if (!isNumberSet(set)) throw new Error(`"${text}" is not a set of numbers`);
  return set;
}

/** Words like `tol=0.1`, with these keys. */
function keyed(text: string, ...keys: string[]): Map<string, string> {
  const pairs = wordsOf(text).map((word): [string, string] => {
    const [, key = '', value = ''] = /^(.*?)=(.*)$/.exec(word) ?? [];
    if (!keys.includes(key)) throw new Error(`"${word}" is not supported`);
    return [key, value];
  });
  return new Map(pairs);
}

function range(text: string, example: string): { from: number; to: number } {
  const match = /^\[([^,]*),([^,]*)\]$/.exec(text) ?? /^\[([\d.\s]+)-([\d.\s]+)\]$/.exec(text);
  if (!match) throw new Error(`it needs one range of ${example}`);
  const [from, to] = [number(match[1]), number(match[2])];
  if (to < Math.max(0, from)) throw new Error('the range is empty');
  return { from: Math.max(0, from), to };
}

const WAVELET_SETTING = /\b(?:snr|peakSpace)=(\S*)/gi;

const peakPicking: Filter = (text, { note, earlier }) => {
  if (earlier.thresholds) throw new Error('it must come before threshold, which we apply to the peaks');
  const unused = [...text.matchAll(WAVELET_SETTING)].map(([word, value]) => (number(value), word));
  const levels = text.replace(WAVELET_SETTING, '').replace(/^(?:vendor|cwt|true|false)?\s*(?:msLevel=)?/i, '');
  note(
    "peakPicking uses waters2mzml's own algorithm, not the vendor's or ProteoWizard's" +
      (unused.length > 0 ? `, and ignores ${listed(unused, 'and')}; a threshold filter drops weak peaks` : ''),
  );
  return { centroid: levels.trim() ? numberSet(levels) : true };
};

const lockmassRefiner: Filter = (text) => {
  const values = keyed(text, 'mz', 'mzNegIons', 'tol');
  const value = (key: string): number | undefined => (values.has(key) ? number(values.get(key)) : undefined);
  // A mass of 0 stands for none.
  const positive = value('mz') || undefined;
  const negative = value('mzNegIons') || positive;
  if (!negative) throw new Error('it needs mz= or mzNegIons=');
  return { lockMass: { positive, negative, tolerance: value('tol') ?? LOCK_MASS_TOLERANCE }, lockMassOptional: true };
};

const scanTime: Filter = (text) => {
  // The last word says whether the scans are in order of time, and ours always are.
  const { from, to } = range(text.replace(/\s+(true|false|[01])$/i, ''), 'seconds, like [60,120]');
  return { time: { from: from / 60, to: to / 60 } };
};

const mzWindow: Filter = (text, { earlier }) => ({
  mz: range(text, 'm/z, like [100,1200]'),
  thresholds: earlier.thresholds?.map((each) => ({ ...each, beforeMz: true })),
});

const threshold: Filter = (text, { earlier }) => {
  const [by, value, keep = '', ...levels] = wordsOf(text.toLowerCase());
  const msLevels = levels.length > 0 ? numberSet(levels.join(' ')) : undefined;
  const added = { by, value: parseDecimal(value), keep, msLevels: msLevels === '1-' ? undefined : msLevels };
  if (!isThreshold(added))
    throw new Error(`it needs ${listed(THRESHOLD_KINDS, 'or')}; a number; and most-intense or least-intense`);
  if (earlier.zeros === 'flanked' || (earlier.zeros && keep === 'least-intense'))
    throw new Error(`it must come before zeroSamples ${earlier.zeros === 'flanked' ? 'addMissing' : 'removeExtra'}`);
  return { thresholds: [...(earlier.thresholds ?? []), added] };
};

const scanSumming: Filter = (text, { note, earlier }) => {
  const values = keyed(text, 'precursorTol', 'scanTimeTol', 'ionMobilityTol', 'sumMs1');
  for (const [key, value] of values) if (key !== 'sumMs1') number(value);
  const sumMs1 = values.get('sumMs1') ?? '0';
  if (!/^([01]|true|false)$/i.test(sumMs1)) throw new Error('sumMs1 must be 1 or 0');
  if (earlier.mobility !== 'frames')
    throw new Error(
      "it is supported only with --combineIonMobilitySpectra; --ddaProcessing merges a precursor's scans",
    );
  const ms1 = /^(1|true)$/i.test(sumMs1) ? '' : ', MS1 too even without sumMs1=1';
  note(
    `scanSumming sums each frame over its drift bins${ms1}, and uses no tolerance; only --ddaProcessing merges a precursor's scans`,
  );
  return { mobility: 'sum' };
};

const scanNumber: Filter = (text, { note }) => {
  const scans = numberSet(text);
  note(
    'scanNumber keeps these scans of every function, where msconvert stops when the first function reaches the last number',
  );
  return { scans };
};

const alwaysDone: Filter = (text) => {
  if (text) throw new Error('it takes no arguments');
  return {};
};

const zeroSamples: Filter = (text, { note }) => {
  const [mode = '', ...levels] = wordsOf(text.toLowerCase());
  if (!['removeextra', 'addmissing', 'addmissing=1'].includes(mode))
    throw new Error('only removeExtra, addMissing and addMissing=1 are supported');
  if (mode === 'addmissing')
    note('zeroSamples addMissing adds one zero on each side of the signal, and does not fill the gaps');
  return {
    zeros: mode === 'removeextra' ? 'trimmed' : 'flanked',
    zeroLevels: levels.length > 0 ? numberSet(levels.join(' ')) : undefined,
  };
};

const FILTERS = new Map<string, Filter>(
  Object.entries<Filter>({
    peakPicking,
    lockmassRefiner,
    scanTime,
    mzWindow,
    threshold,
    zeroSamples,
    scanSumming,
    scanNumber,
    index: (text) => ({ indexes: numberSet(text) }),
    scanEvent: (text) => ({ functions: numberSet(text) }),
    msLevel: (text) => ({ msLevels: numberSet(text) }),
    polarity(text) {
      const polarity = POLARITIES.get(text.toLowerCase());
      if (!polarity) throw new Error('it needs positive, negative, + or -');
      return { polarity };
    },
    titleMaker(title) {
      if (unknownKeyword(title)) throw new Error(`${unknownKeyword(title)} is not a keyword`);
      return { title };
    },
    sortByScanTime: alwaysDone,
    // TIC and base peak always come from the points written.
    metadataFixer: alwaysDone,
  }),
);

export const FILTER_NAMES = [...FILTERS.keys()];
const REPEATABLE = ['threshold', 'sortByScanTime', 'metadataFixer'];
const PLACES: FilterPlace[] = ['functions', 'msLevels', 'polarity', 'time', 'scans', 'indexes', 'title'];

/** `fromFlags` are the options that the other arguments came to. */
export function translateFilters(filters: string[], note: Context['note'], fromFlags: ReadOptions = {}): ReadOptions {
  const seen = new Set<string>();
  const options: ReadOptions = {};
  const order: FilterPlace[] = [];
  for (const filter of filters) {
    const [, name = '', text = ''] = /^(\S*)\s*(.*)$/s.exec(filter.trim())!;
    try {
      const translate = FILTERS.get(name);
      if (!translate) throw new Error(`${name} is not supported; the filters are ${FILTER_NAMES.join(', ')}`);
      if (seen.has(name) && !REPEATABLE.includes(name)) throw new Error(`${name} can be given only once`);
      seen.add(name);
      const added = translate(text, { note, earlier: { ...fromFlags, ...options } });
      Object.assign(options, added);
      order.push(...PLACES.filter((place) => place in added));
    } catch (error) {
      throw new OptionError(`--filter "${filter}": ${(error as Error).message}`);
    }
  }
  const counts = (options.indexes ?? options.title) !== undefined;
  return counts && order.length > 1 ? { ...options, filterOrder: order } : options;
}
