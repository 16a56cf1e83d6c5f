/** `_extern.inf`: the method as text. It says what was planned, not what happened, and has junk in unused fields. */
import { InputError } from '../errors.js';
import { parseDecimal, readText } from '../input/text-file.js';
import type { RunFile } from '../model/run-directory.js';
import type { Range } from '../model/spectrum.js';
import { Section, splitLine } from './method-section.js';
import { type Raster, rasterOf } from './raster.js';

export interface SonarMethod {
  startMass?: number;
  stopMass?: number;
  width?: number;
}

/** Bin b arrives (`delay` + b · `pushesPerBin`) pushes after the gate opens. */
export interface DriftTiming {
  delay: number;
  pushesPerBin: number;
  /** Hertz, for scans whose statistics lack it. */
  pusherFrequency?: number;
  /** Whether the method gives the delay or pushes under the keys of a Cyclic IMS. */
  cyclic: boolean;
}

export interface FunctionMethod {
  /** Such as `TOF SURVEY FUNCTION`. */
  heading: string;
  setMass?: number;
  lockMass?: number;
  referenceCompound?: string;
  /** A ramp under a name that only MSe methods use. */
  mseRamp?: Range;
  /** A ramp in a cell whose automatic energy is switched off, as in HDMSe made of two mobility functions. */
  manualRamp?: Range;
  /** Other ramps, which a function may list without using them. */
  otherRamps: Range[];
  etd: boolean;
  /** The method's `MSMSMode` is MS or SIM. A Cyclic IMS gives such scans a set mass, although nothing is fragmented. */
  unfragmented: boolean;
  timing: DriftTiming;
  continuum?: boolean;
  usesSonar?: boolean;
  sonar: SonarMethod;
}

export interface Method {
  functions: Map<number, FunctionMethod>;
  /**
   * The numbers of the method's sections that store no scans, such as an ETD reagent's refill. A stored function may
   * have the same number.
   */
  unstored: number[];
  massLynxVersion?: string;
  lockMass?: number;
  referenceCompound?: string;
  /** Whether the lock mass stands in `ReferenceMass1`, as in a Vion's export. */
  hasReferenceMass: boolean;
  /** For a function with no section of its own. */
  timing: DriftTiming;
  /** A run written by Waters' SDK holds finished spectra, and no settings or calibrations. */
  writtenBySdk: boolean;
  edcCoefficient?: number;
  /** The TOF's resolution, as typed in when tuning. */
  resolution?: number;
  desi: boolean;
  raster?: Raster;
  savesCollapsed: boolean;
}

export const NO_METHOD: Method = {
  functions: new Map(),
  unstored: [],
  hasReferenceMass: false,
  timing: { delay: 0, pushesPerBin: 1, cyclic: false },
  writtenBySdk: false,
  desi: false,
  savesCollapsed: false,
};

const HEADING = /^(Function|Instrument) Parameters - Function (\d+)(?: - (.*))?/i;
const MAX_LINE = 1000;

/** The number under one of the keys, from the first section that has one. */
function firstNumber(sections: Section[], ...keys: string[]): number | undefined {
  for (const section of sections) {
    const value = keys.map((key) => section.number(key)).find((number) => number !== undefined && number >= 0);
    if (value !== undefined) return value;
  }
  return undefined;
}

/** A Cyclic's delay is in pushes, although one of its keys says "ms". */
function timingOf(sections: Section[]): DriftTiming {
  const delay = firstNumber(sections, 'ims cycle start delay (ms)', 'tofadc.imscyclestartdelay.setting');
  const pushes = firstNumber(sections, 'pushes per ims increment', 'tofadc.ppimsinc.setting');
  const interval = firstNumber(sections, 'pusherinterval');
  const period =
    firstNumber(sections, 'adc pusher period (us)', 'adc pusher period (µs)') ||
    (interval && interval + (firstNumber(sections, 'pusheroffset') ?? 0));
  return {
    delay: delay ?? 0,
    pushesPerBin: pushes || firstNumber(sections, 'adc pushes per ims increment') || 1,
    pusherFrequency: period ? 1e6 / period : firstNumber(sections, 'pusher frequency (hz)') || undefined,
    cyclic: (delay ?? pushes) !== undefined,
  };
}

/** Written like `1,554.2620221`: the m/z follows the first comma. */
function referenceMass(section: Section): number | undefined {
  const mass = parseDecimal(section.text('referencemass1')?.replace(/^\d,/, '').replace(',', '.'));
  return mass !== undefined && mass > 0 ? mass : undefined;
}

function manualRamp(section: Section): Range | undefined {
  const manual = ['transfer', 'trap'].filter((cell) =>
    /^no/i.test(section.text(`use auto ${cell} collision energy`) ?? ''),
  );
  return manual
    .flatMap((cell) =>
      section.pairedRamps(new RegExp(`^${cell} collision energy ramp start \\(ev\\)$`), 'start', 'end'),
    )
    .find(Boolean);
}

/** `instrument` has the instrument's settings for this function, followed by those for the whole run. */
function functionMethod(section: Section, instrument: Section[]): FunctionMethod {
  const msMsMode = [section, ...instrument].map((each) => each.text('msmsmode')).find(Boolean);
  const sonarMode = section.text('usesonarmode');
  const format = section.text('data format') ?? section.text('survey data format');
  return {
    heading: section.heading,
    setMass: section.positive('set mass'),
    lockMass: section.positive('lock mass') ?? referenceMass(section),
    referenceCompound: section.text('lockspray reference compound name'),
    mseRamp: [
      ...section.pairedRamps(/^(trap |transfer )?ms collision energy low \(ev\)$/, 'low', 'high'),
      ...section.inlineRamps(/^ramp high energy from$|\bms collision energy \(ev\)$/),
    ].find(Boolean),
    manualRamp: manualRamp(section),
    otherRamps: [
      ...section.pairedRamps(/collision energy ramp start \(ev\)$/, 'start', 'end'),
      ...section.inlineRamps(/collision energy \(ev\)$/),
    ].filter((range) => range !== undefined),
    etd: section.text('fragmentationmode')?.toUpperCase() === 'ETD',
    unfragmented: /^(MS|SIM)$/i.test(msMsMode ?? ''),
    timing: timingOf([section, ...instrument]),
    continuum: format === undefined ? undefined : /^continuum/i.test(format),
    usesSonar: sonarMode === undefined ? undefined : /^true/i.test(sonarMode),
    sonar: {
      startMass: section.positive('sonarquadrupolestartmass'),
      stopMass: section.positive('sonarquadrupolestopmass'),
      width: section.positive('sonarquadrupolepeakwidth'),
    },
  };
}

interface Sections {
  general: Section;
  /** By function number, as are the instrument's settings. */
  sections: Map<number, Section>;
  instruments: Map<number, Section>;
}

function sectionsOf(lines: string[], parse: (key: string, value: string) => number | undefined): Sections {
  const general = new Section(parse);
  const sections = new Map<number, Section>();
  const instruments = new Map<number, Section>();
  let current = [general];
  for (const line of lines) {
    const heading = HEADING.exec(line);
    if (heading?.[1]!.toLowerCase() === 'function') {
      current = [Object.assign(new Section(parse), { heading: heading[3] ?? '' })];
      sections.set(Number(heading[2]), current[0]!);
    } else if (heading) {
      current = [new Section(parse), general];
      instruments.set(Number(heading[2]), current[0]!);
    } else {
      const [key, value] = splitLine(line);
      for (const { values } of current) if (!values.has(key)) values.set(key, value);
    }
  }
  return { general, sections, instruments };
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

  const { general, sections, instruments } = sectionsOf(lines, parse);
  const writtenBySdk = lines.some((line) => /^Created by\s+Masslynx SDK/i.test(line));
  if (sections.size === 0 && !writtenBySdk && ![...general.values.values()].some(Boolean)) {
    throw new InputError(file.shownAs, 'holds no settings');
  }

  const unstored = [...sections].filter(([, { heading }]) => /\bREFILL\b/i.test(heading)).map(([number]) => number);
  for (const number of unstored) sections.delete(number);

  const anywhere = (key: string): Section => [general, ...sections.values()].find((each) => each.text(key)) ?? general;
  // An older instrument may give its timing in only one function's section.
  const ofRun = [
    ...new Set([general, ...['adc pushes per ims increment', 'pusherinterval', 'pusher frequency (hz)'].map(anywhere)]),
  ];
  const instrumentOf = (number: number): Section[] => [instruments.get(number) ?? general, ...ofRun];
  const compound = 'experiment reference compound name';
  return {
    functions: new Map(
      [...sections].map(([number, section]) => [number, functionMethod(section, instrumentOf(number))]),
    ),
    unstored,
    massLynxVersion: lines.map((line) => /^Created by\s+(?:Masslynx\s+)?v?(.+)/i.exec(line)?.[1]).find(Boolean),
    lockMass: general.positive('lock mass') ?? referenceMass(general),
    hasReferenceMass: referenceMass(anywhere('referencemass1')) !== undefined,
    referenceCompound: anywhere(compound).text(compound) ?? general.text('lockspray reference compound name'),
    timing: timingOf(ofRun),
    writtenBySdk,
    resolution: anywhere('resolution').positive('resolution'),
    edcCoefficient: anywhere('edc delay coefficient').number('edc delay coefficient'),
    savesCollapsed: [...sections.values()].some((section) =>
      /^yes/i.test(section.text('save collapsed retention time data') ?? ''),
    ),
    raster: rasterOf((key) => anywhere(key).number(key)),
    desi: lines.some((line) => /^(Type - DESI|\[DESI )/i.test(line)),
  };
}
