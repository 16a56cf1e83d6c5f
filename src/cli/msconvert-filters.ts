/** Translates msconvert's `--filter` arguments to our options. */
import { OptionError } from '../errors.js';
import { isNumberSet } from '../options/number-set.js';
import { POLARITIES, type ReadOptions } from '../options/read-options.js';
import { unknownKeyword } from '../process/title.js';
import { parseDecimal } from '../input/text-file.js';

/** msconvert's default, in m/z. */
const LOCK_MASS_TOLERANCE = 1;

/** Throws what is wrong with the arguments. `note` tells the user of a difference from msconvert. */
type Filter = (text: string, note: (message: string) => void) => ReadOptions;

const wordsOf = (text: string): string[] => text.split(/\s+/).filter(Boolean);

function number(text: string | undefined): number {
  const value = parseDecimal(text);
  if (value === undefined) throw new Error(`"${text ?? ''}" is not a number`);
  return value;
}

/** msconvert's sets are like "[1,3] 5-7 9-". */
function numberSet(text: string): string {
  const set = wordsOf(text.replace(/\[\s*(\d+)\s*[,-]\s*(\d+)\s*\]/g, ' $1-$2 ')).join(',');
  if (!isNumberSet(set)) throw new Error(`"${text}" is not a set of numbers`);
  return set;
}

const peakPicking: Filter = (text, note) => {
  const match = /^(?:(?:vendor|cwt|true|false)\b\s*)?((?:(?:snr|peakSpace)=\S+\s*)*)(?:msLevel=)?(.*)$/is.exec(text)!;
  if (match[1])
    throw new Error(`${match[1].split('=')[0]} is not supported: the peak picker is our own and has no such setting`);
  note("peakPicking uses waters2mzml's own algorithm, not the vendor's or ProteoWizard's");
  return { centroid: match[2] ? numberSet(match[2]) : true };
};

const lockmassRefiner: Filter = (text) => {
  const values = new Map<string, number>();
  for (const word of wordsOf(text)) {
    const [key = '', value] = word.split('=');
    if (!['mz', 'mzNegIons', 'tol'].includes(key)) throw new Error(`"${word}" is not supported`);
    values.set(key, number(value));
  }
  const positive = values.get('mz') || values.get('mzNegIons');
  if (!positive) throw new Error('it needs mz=');
  return {
    lockMass: {
      positive,
      negative: values.get('mzNegIons') || positive,
      tolerance: values.get('tol') ?? LOCK_MASS_TOLERANCE,
    },
  };
};

const scanTime: Filter = (text) => {
  const match = /^\[\s*([\d.]+)\s*[,-]\s*([\d.]+)\s*\]$/.exec(text);
  if (!match) throw new Error('it needs one range of seconds, like [60,120]');
  return { time: { from: number(match[1]) / 60, to: number(match[2]) / 60 } };
};

const threshold: Filter = (text) => {
  const [type, value, orientation, ...levels] = wordsOf(text);
  if (
    type !== 'absolute' ||
    orientation !== 'most-intense' ||
    (levels.length > 0 && numberSet(levels.join(' ')) !== '1-')
  ) {
    throw new Error('only "absolute N most-intense" is supported');
  }
  return { thresholds: [{ by: 'absolute', value: number(value) }] };
};

const zeroSamples: Filter = (text, note) => {
  const [mode = '', ...levels] = wordsOf(text);
  if (!['removeExtra', 'addMissing', 'addMissing=1'].includes(mode))
    throw new Error('only removeExtra, addMissing and addMissing=1 are supported');
  if (mode === 'addMissing')
    note('zeroSamples addMissing adds one zero on each side of the signal, and does not fill the gaps');
  return {
    zeros: mode === 'removeExtra' ? 'trimmed' : 'flanked',
    zeroLevels: levels.length > 0 ? numberSet(levels.join(' ')) : undefined,
  };
};

const FILTERS = new Map<string, Filter>(
  Object.entries<Filter>({
    peakPicking,
    lockmassRefiner,
    scanTime,
    threshold,
    zeroSamples,
    scanEvent: (text) => ({ functions: numberSet(text) }),
    msLevel: (text) => ({ msLevels: numberSet(text) }),
    polarity(text) {
      if (!POLARITIES.has(text)) throw new Error('it needs positive, negative, + or -');
      return { polarity: POLARITIES.get(text) };
    },
    titleMaker(title) {
      if (unknownKeyword(title)) throw new Error(`${unknownKeyword(title)} is not a keyword`);
      return { title };
    },
    metadataFixer(text) {
      if (text) throw new Error('it takes no arguments');
      // TIC and base peak always come from the points written.
      return {};
    },
  }),
);

export function translateFilters(filters: string[], note: (message: string) => void): ReadOptions {
  const seen = new Set<string>();
  const options: ReadOptions = {};
  for (const filter of filters) {
    const [, name = '', text = ''] = /^(\S*)\s*(.*)$/s.exec(filter.trim())!;
    try {
      const translate = FILTERS.get(name);
      if (!translate) throw new Error(`${name} is not supported; the filters are ${[...FILTERS.keys()].join(', ')}`);
      if (seen.has(name) && name !== 'metadataFixer') throw new Error(`${name} can be given only once`);
      if (name === 'peakPicking' && seen.has('threshold'))
        throw new Error('it must come before threshold, which we apply to the peaks');
      if (name === 'threshold' && options.zeros === 'flanked')
        throw new Error('it must come before zeroSamples addMissing');
      seen.add(name);
      Object.assign(options, translate(text, note));
    } catch (error) {
      throw new OptionError(`--filter "${filter}": ${(error as Error).message}`);
    }
  }
  return options;
}
