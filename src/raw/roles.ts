/** What a function is for, which only shows beside the run's other functions. */
import type { Range } from '../model/spectrum.js';
import { median } from '../numbers.js';
import type { SonarMethod } from './extern.js';
import { type RawFunction, statistic } from './raw-function.js';

/** Electronvolts. Functions that merely keep different default energies lie closer together. */
const MIN_ENERGY_STEP = 5;

export interface Role {
  msLevel?: number;
  /** The fragmenting function of MSe, HDMSe or SONAR. */
  highEnergy: boolean;
  energyRamp?: Range;
  /** In data-dependent acquisition, the function whose scans chose this one's precursors. */
  survey?: number;
  /** Present if the function's bins are quadrupole positions. */
  sonar?: SonarMethod;
}

const isOrdinaryMs1 = (fn: RawFunction): boolean =>
  fn.type.kind === 'ms1' && !fn.lockSpray && !fn.collapsed && fn.times.length > 0;

/** A ramp outside MSe's own keys counts only if the scans started at its energy. */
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
  return rampOf(fn)?.to ?? (fn.hasStatistics ? Math.max(0, ...columns.map(median)) : undefined);
}

/** Functions of one polarity that share their time, give or take a cycle in the shortest runs. */
function alternate(a: RawFunction, b: RawFunction): boolean {
  const shared = Math.min(a.times.at(-1)!, b.times.at(-1)!) - Math.max(a.times[0]!, b.times[0]!);
  return a !== b && a.polarity === b.polarity && (shared > 0 || Math.min(a.times.length, b.times.length) === 1);
}

function findHighEnergy(functions: RawFunction[]): Set<RawFunction> {
  const candidates = functions.filter((fn) => isOrdinaryMs1(fn) && fn.type.timeOfFlight);
  const energies = new Map(candidates.map((fn) => [fn, energyOf(fn)]));
  return new Set(
    candidates.filter((fn) => {
      const own = energies.get(fn) ?? NaN;
      const others = candidates.filter((other) => alternate(fn, other)).map((other) => energies.get(other));
      // The low-energy function may have a gentle ramp of its own.
      if (fn.method?.mseRamp) return others.length === 0 || others.some((energy) => (energy ?? 0) <= own);
      return others.some((energy) => energy !== undefined && own >= energy + MIN_ENERGY_STEP);
    }),
  );
}

/** Whether the method itself names a precursor, as only a targeted one does. */
export function statesSetMass({ method }: RawFunction): boolean {
  return method?.setMass !== undefined && !/SURVEY|DDA/i.test(method.heading);
}

/** Whether every scan has the method's set mass, which it rounds to one decimal. */
function hasTypedSetMass(fn: RawFunction): boolean {
  return (
    statesSetMass(fn) && (fn.statistics.setMass?.every((mass) => Math.abs(mass - fn.method!.setMass!) <= 0.06) ?? true)
  );
}

function surveyOf(fn: RawFunction, surveys: RawFunction[]): number | undefined {
  const dependent =
    fn.type.kind === 'msn' && (fn.type.timeOfFlight === true || fn.setMass <= 0) && !hasTypedSetMass(fn);
  const fitting = dependent ? surveys.filter((survey) => survey.polarity === fn.polarity) : [];
  return (fitting.findLast((survey) => survey.number < fn.number) ?? fitting[0])?.number;
}

function levelOf(fn: RawFunction): number | undefined {
  const { kind } = fn.type;
  if (kind === undefined || kind === 'diode-array') return undefined;
  return kind === 'ms1' || kind === 'sim' || fn.lockSpray ? 1 : 2;
}

/** One role for each function, in their order. */
export function assignRoles(functions: RawFunction[]): Role[] {
  const highEnergy = findHighEnergy(functions);
  const surveys = functions.filter((fn) => isOrdinaryMs1(fn) && !highEnergy.has(fn));
  // The high-energy section does not repeat the SONAR settings.
  const sonar = functions.find((fn) => fn.method?.usesSonar)?.method!.sonar;
  return functions.map((fn) => ({
    msLevel: highEnergy.has(fn) ? 2 : levelOf(fn),
    highEnergy: highEnergy.has(fn),
    energyRamp: rampOf(fn),
    survey: fn.lockSpray ? undefined : surveyOf(fn, surveys),
    sonar: fn.bins && (fn.method?.usesSonar && fn.method.sonar.width ? fn.method.sonar : sonar),
  }));
}
