/**
 * What each function is for, such as survey or high energy. That shows only in comparison with the run's other
 * functions.
 */
import type { Range } from '../model/spectrum.js';
import { median } from '../numbers.js';
import type { SonarMethod } from './extern.js';
import { type RawFunction, acquisitionOf, statistic } from './raw-function.js';

/**
 * The least difference in electronvolts between low and high energy. Functions that merely have different defaults lie
 * closer.
 */
const MIN_ENERGY_GAP = 5;

export interface Role {
  msLevel?: number;
  /** The fragmenting function of MSe, HDMSe or SONAR. */
  highEnergy: boolean;
  energyRamp?: Range;
  /** In data-dependent acquisition, the function whose scans chose this one's precursors. */
  survey?: number;
  /** Present if the function's bins are quadrupole positions. */
  sonar?: SonarMethod;
  /** Shared by TOF MS functions that alternate and that nothing in the run tells apart: the number of the first. */
  lookalike?: number;
}

const isOrdinaryMs1 = (fn: RawFunction): boolean =>
  fn.type.kind === 'ms1' && !fn.lockSpray && !fn.collapsed && fn.times.length > 0;

/**
 * The function's energy ramp. One that is not under MSe's own keys counts only if the first scan has its starting
 * energy.
 */
function rampOf(fn: RawFunction): Range | undefined {
  const energies = [statistic(fn, 'collisionEnergy', 0), statistic(fn, 'transferEnergy', 0)];
  const used = fn.method?.otherRamps.find(({ from }) =>
    energies.some((energy) => Math.abs((energy ?? NaN) - from) < 0.05),
  );
  return fn.lockSpray ? undefined : (fn.method?.mseRamp ?? used);
}

function energyOf(fn: RawFunction): number | undefined {
  const { collisionEnergy, transferEnergy } = fn.statistics;
  const columns = [collisionEnergy, transferEnergy].filter((column) => column !== undefined);
  return (
    (rampOf(fn) ?? fn.method?.manualRamp)?.to ?? (fn.hasStatistics ? Math.max(0, ...columns.map(median)) : undefined)
  );
}

interface Span {
  fn: RawFunction;
  from: number;
  to: number;
  energy?: number;
}

/**
 * Whether two functions of one polarity overlap in time. A function with a single scan is taken to overlap any other.
 */
function alternate(a: Span, b: Span): boolean {
  const overlap = (a.from < b.to && b.from < a.to) || a.from === a.to || b.from === b.to;
  return overlap && a !== b && a.fn.polarity === b.fn.polarity;
}

/** The time and energy of each TOF MS function that begins an acquisition. */
function tofMsSpans(functions: RawFunction[]): Span[] {
  return functions
    .filter((fn) => isOrdinaryMs1(fn) && fn.type.timeOfFlight && !fn.piece)
    .map((fn) => ({ fn, from: fn.times[0]!, to: fn.times.at(-1)!, energy: energyOf(fn) }));
}

function findHighEnergy(unsorted: Span[]): Set<RawFunction> {
  // Gentlest first, so that the search for a gentler partner can stop early.
  const spans = unsorted.toSorted((a, b) => (a.energy ?? 0) - (b.energy ?? 0));
  const isHigh = (span: Span): boolean => {
    const own = span.energy ?? 0;
    if (span.fn.method?.mseRamp) {
      // The low-energy function may have a gentle ramp of its own.
      return (spans.find((other) => alternate(span, other))?.energy ?? 0) <= own;
    }
    if (span.fn.method?.manualRamp && spans.some((other) => alternate(span, other) && !other.fn.method?.manualRamp))
      return true;
    for (const other of spans) {
      if ((other.energy ?? 0) + MIN_ENERGY_GAP > own) break;
      if (other.energy !== undefined && alternate(span, other)) return true;
    }
    return false;
  };
  return new Set(spans.filter(isHigh).map(({ fn }) => fn));
}

function findLookalikes(spans: Span[], highEnergy: Set<RawFunction>): Map<RawFunction, number> {
  const open = new Map<string, { first: number; to: number }>();
  const groups = new Map<RawFunction, number>();
  for (const { fn, from, to, energy } of spans.toSorted((a, b) => a.from - b.from)) {
    // Where there are no energies at all, even functions with different mass ranges may be MSe.
    const range = energy ? [fn.massRange?.from, fn.massRange?.to] : [];
    const voltages = (['coneVoltage', 'faimsVoltage'] as const).map((name) => statistic(fn, name, 0));
    const settings = [fn.polarity, energy ?? 0, ...voltages, ...range].join();
    const earlier = open.get(settings);
    const group = earlier && from < earlier.to ? earlier : { first: fn.number, to };
    open.set(settings, Object.assign(group, { to: Math.max(group.to, to) }));
    groups.set(fn, group.first);
  }
  // Nothing shows whether a function without statistics is gentler than its partner.
  const energetic = spans.filter(({ fn, energy = 0 }) => energy >= MIN_ENERGY_GAP && !highEnergy.has(fn));
  for (const span of spans) {
    const partner = span.energy === undefined ? energetic.find((other) => alternate(span, other)) : undefined;
    if (partner) groups.set(span.fn, groups.get(partner.fn)!);
  }
  return groups;
}

/** Whether the method gives a set mass, as only a targeted one does. It may be a placeholder for a list of precursors. */
export function statesSetMass({ method }: RawFunction): boolean {
  return method?.setMass !== undefined && !/SURVEY|DDA/i.test(method.heading);
}

/** Whether some scan has another set mass than the method's, which it rounds to one decimal. */
export function departsFromSetMass({ method, statistics }: RawFunction): boolean {
  return statistics.setMass?.some((mass) => Math.abs(mass - (method?.setMass ?? NaN)) > 0.06) ?? false;
}

function isDataDependent(fn: RawFunction): boolean {
  if (fn.type.kind !== 'msn' || fn.lockSpray) return false;
  if (fn.type.timeOfFlight) return !statesSetMass(fn);
  return fn.setMass <= 0 && (!statesSetMass(fn) || departsFromSetMass(fn));
}

/** The nearest survey function of the same polarity before each MS/MS function, or else the first. */
function findSurveys(functions: RawFunction[], highEnergy: Set<RawFunction>): (number | undefined)[] {
  const isSurvey = (fn: RawFunction): boolean => isOrdinaryMs1(fn) && !highEnergy.has(fn);
  const nearest = new Map(
    functions
      .filter(isSurvey)
      .reverse()
      .map((fn) => [fn.polarity, fn.number]),
  );
  return functions.map((fn) => {
    if (isSurvey(fn)) nearest.set(fn.polarity, fn.number);
    return isDataDependent(fn) ? nearest.get(fn.polarity) : undefined;
  });
}

function levelOf(fn: RawFunction): number | undefined {
  const { kind } = fn.type;
  if (kind === undefined || kind === 'diode-array') return undefined;
  return kind === 'ms1' || kind === 'sim' || fn.lockSpray ? 1 : 2;
}

/** One role for each function, in their order. */
export function assignRoles(functions: RawFunction[]): Role[] {
  const spans = tofMsSpans(functions);
  const highEnergy = findHighEnergy(spans);
  for (const fn of functions) if (highEnergy.has(functions[acquisitionOf(fn) - 1]!)) highEnergy.add(fn);
  const lookalikes = findLookalikes(spans, highEnergy);
  const surveys = findSurveys(functions, highEnergy);
  // The high-energy section does not repeat the SONAR settings.
  const sonar = functions.find((fn) => fn.method?.usesSonar)?.method!.sonar;
  return functions.map((fn, at) => ({
    msLevel: highEnergy.has(fn) ? 2 : levelOf(fn),
    highEnergy: highEnergy.has(fn),
    energyRamp: rampOf(fn) ?? (highEnergy.has(fn) ? fn.method?.manualRamp : undefined),
    lookalike: lookalikes.get(fn),
    survey: surveys[at],
    sonar: fn.bins && (fn.method?.usesSonar && fn.method.sonar.width ? fn.method.sonar : sonar),
  }));
}
