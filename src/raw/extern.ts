/** `_extern.inf`: the method as text. It says what was planned, not what happened, and has junk in unused fields. */
import { InputError } from '../errors.js';
import type { Range } from '../model/spectrum.js';
import type { RunFile } from '../input/files.js';
import { parseDecimal, readText } from '../input/text-file.js';

export interface SonarMethod {
  startMass?: number;
  stopMass?: number;
  width?: number;
}

export interface FunctionMethod {
  /** Such as `TOF SURVEY FUNCTION`. */
  heading: string;
  setMass?: number;
  lockMass?: number;
  referenceCompound?: string;
  /** A ramp under a name that only MSe methods use. */
  mseRamp?: Range;
  /** Other ramps, which a function may list without using them. */
  otherRamps: Range[];
  etd: boolean;
  continuum?: boolean;
  usesSonar?: boolean;
  sonar: SonarMethod;
}

export interface Method {
  functions: Map<number, FunctionMethod>;
  massLynxVersion?: string;
  lockMass?: number;
  referenceCompound?: string;
  pushesPerBin: number;
  /** Hertz. */
  pusherFrequency?: number;
  edcCoefficient?: number;
  desi: boolean;
  savesCollapsed: boolean;
}

export const NO_METHOD: Method = { functions: new Map(), pushesPerBin: 1, desi: false, savesCollapsed: false };

const HEADING = /^(Function|Instrument) Parameters - Function (\d+)(?: - (.*))?/i;
const MAX_ENERGY = 1000;
const MAX_LINE = 1000;

/** The settings under one heading, by lower-case key. Of a repeated key the first counts. */
class Section {
  heading = '';
  readonly values = new Map<string, string>();

  constructor(private readonly parse: (key: string, value: string) => number | undefined) {}

  text(key: string): string | undefined {
    return this.values.get(key) || undefined;
  }

  number(key: string): number | undefined {
    const value = this.text(key);
    // A second column is the instrument's read-back.
    return value === undefined ? undefined : this.parse(key, value.split(/\s/)[0]!);
  }

  positive(key: string): number | undefined {
    const number = this.number(key);
    return number !== undefined && number > 0 ? number : undefined;
  }

  /** Ramps given as two keys that differ in one word. */
  pairedRamps(startKey: RegExp, startWord: string, endWord: string): (Range | undefined)[] {
    const keys = [...this.values.keys()].filter((key) => startKey.test(key));
    return keys.map((key) => ramp(this.number(key), this.number(key.replace(startWord, endWord))));
  }

  /** Ramps given on one line, as "14.0 to 36.0" or "15.0 (Ramping to 25.0)". */
  inlineRamps(keyPattern: RegExp): (Range | undefined)[] {
    return [...this.values].flatMap(([key, value]) => {
      const ends = keyPattern.test(key) && /^(\S+)\s+(?:\(Ramping )?to\s+([^\s)]+)/i.exec(value);
      return ends ? [ramp(this.parse(key, ends[1]!), this.parse(key, ends[2]!))] : [];
    });
  }
}

function ramp(from: number | undefined, to: number | undefined): Range | undefined {
  return from !== undefined && to !== undefined && from >= 0 && to > from && to <= MAX_ENERGY
    ? { from, to }
    : undefined;
}

function splitLine(line: string): [key: string, value: string] {
  const gap = /\t|:(?: |$)| {2}/.exec(line) ?? /(?<=^Ramp High Energy from) /i.exec(line);
  if (!gap) return [line.toLowerCase(), ''];
  return [line.slice(0, gap.index).trim().replace(/:$/, '').toLowerCase(), line.slice(gap.index + 1).trim()];
}

function functionMethod(section: Section): FunctionMethod {
  const sonarMode = section.text('usesonarmode');
  const format = section.text('data format') ?? section.text('survey data format');
  return {
    heading: section.heading,
    setMass: section.positive('set mass'),
    lockMass: section.positive('lock mass'),
    referenceCompound: section.text('lockspray reference compound name'),
    mseRamp: [
      ...section.pairedRamps(/^(trap |transfer )?ms collision energy low \(ev\)$/, 'low', 'high'),
      ...section.inlineRamps(/^ramp high energy from$|\bms collision energy \(ev\)$/),
    ].find(Boolean),
    otherRamps: [
      ...section.pairedRamps(/collision energy ramp start \(ev\)$/, 'start', 'end'),
      ...section.inlineRamps(/collision energy \(ev\)$/),
    ].filter((range) => range !== undefined),
    etd: section.text('fragmentationmode')?.toUpperCase() === 'ETD',
    continuum: format === undefined ? undefined : /^continuum/i.test(format),
    usesSonar: sonarMode === undefined ? undefined : /^true/i.test(sonarMode),
    sonar: {
      startMass: section.positive('sonarquadrupolestartmass'),
      stopMass: section.positive('sonarquadrupolestopmass'),
      width: section.positive('sonarquadrupolepeakwidth'),
    },
  };
}

export function readMethod(file: RunFile, warnings: string[]): Method {
  const lines = readText(file)
    .split('\n')
    .map((line) => line.slice(0, MAX_LINE).trim());
  const hasDecimalPoints = lines.some((line) => /\t-?\d+\.\d+$/.test(line));
  const hasDecimalCommas = lines.some((line) => /\t-?\d+,(\d\d?|\d{4,})$/.test(line));
  const parse = (key: string, value: string): number | undefined => {
    const ambiguous = hasDecimalPoints && !hasDecimalCommas && /^[1-9]\d{0,2},\d{3}$/.test(value);
    const number = ambiguous ? undefined : parseDecimal(value.replace(',', '.'));
    if (number === undefined && /\d/.test(value)) {
      const cause = ambiguous ? 'could have a decimal comma or a thousands separator' : 'is not a number';
      warnings.push(`${file.name}: "${value}" for "${key}" ${cause}, and is ignored`);
    }
    return number;
  };

  const general = new Section(parse);
  const sections = new Map<number, Section>();
  let current = general;
  for (const line of lines) {
    const heading = HEADING.exec(line);
    if (heading?.[1]!.toLowerCase() === 'function') {
      current = new Section(parse);
      current.heading = heading[3] ?? '';
      sections.set(Number(heading[2]), current);
    } else if (heading) {
      current = general;
    } else {
      const [key, value] = splitLine(line);
      if (!current.values.has(key)) current.values.set(key, value);
    }
  }
  if (sections.size === 0 && ![...general.values.values()].some(Boolean)) {
    throw new InputError(file.shownAs, 'holds no settings');
  }

  const anywhere = (key: string): Section => [general, ...sections.values()].find((each) => each.text(key)) ?? general;
  const positive = (key: string): number | undefined => anywhere(key).positive(key);
  const interval = positive('pusherinterval');
  const compound = 'experiment reference compound name';
  return {
    functions: new Map([...sections].map(([number, section]) => [number, functionMethod(section)])),
    massLynxVersion: lines.map((line) => /^Created by\s+(?:Masslynx\s+)?v?(.+)/i.exec(line)?.[1]).find(Boolean),
    lockMass: general.positive('lock mass'),
    referenceCompound: anywhere(compound).text(compound) ?? general.text('lockspray reference compound name'),
    pushesPerBin: positive('adc pushes per ims increment') ?? 1,
    pusherFrequency: interval ? 1e6 / (interval + (positive('pusheroffset') ?? 0)) : positive('pusher frequency (hz)'),
    edcCoefficient: anywhere('edc delay coefficient').number('edc delay coefficient'),
    savesCollapsed: [...sections.values()].some((section) =>
      /^yes/i.test(section.text('save collapsed retention time data') ?? ''),
    ),
    desi: lines.some((line) => /^(Type - DESI|\[DESI )/i.test(line)),
  };
}
