/** `sumMixedMobility`: for readers that give a whole file the drift times of function 1, and lose what lacks them. */
import type { Settings } from '../options/settings.js';
import { type RawFunction, statistic } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import type { PlannedFunction } from '../spectra/spectrum-list.js';
import { functionList } from '../text.js';
import { selectFunctions } from './select-functions.js';

/** Equal for scans whose bins have the same drift times. */
function driftAxisOf(fn: RawFunction, scan: number): string {
  const { delay, pushesPerBin, pusherFrequency } = fn.timing;
  return [fn.bins?.index?.bins, delay, pushesPerBin, statistic(fn, 'pusherFrequency', scan) || pusherFrequency].join();
}

/** The numbers of the functions with mass spectra whose drift times, if they have any, are not those of function 1. */
export function offDriftAxis(plannedFunctions: PlannedFunction[]): number[] {
  const hasDriftBins = ({ fn, role, isReplaced }: PlannedFunction): boolean =>
    fn.bins !== undefined && !role.sonar && !isReplaced;
  const axesOf = ({ fn }: PlannedFunction): string[] => Array.from(fn.times, (_, scan) => driftAxisOf(fn, scan));
  const first = new Set(plannedFunctions.filter((each) => each.fn.number === 1 && hasDriftBins(each)).flatMap(axesOf));
  const others = plannedFunctions.filter(
    (each) => each.kind !== 'diode-array' && !(hasDriftBins(each) && axesOf(each).every((axis) => first.has(axis))),
  );
  return [...new Set(others.map(({ fn }) => fn.number))];
}

/** The settings, with `mobility: 'sum'` if they ask for that on such a run as this. */
export function settleMobility(run: RawRun, settings: Settings, warnings: string[]): Settings {
  if (!settings.sumMixedMobility || settings.mobility === 'sum') return settings;
  const summed: Settings = { ...settings, mobility: 'sum' };
  const { plannedFunctions } = selectFunctions(run, summed, { steps: [], damage: [], notes: [], warnings: [] });
  const others = offDriftAxis(plannedFunctions);
  if (others.length === 0 || !plannedFunctions.some(({ fn }) => fn.bins)) return settings;
  warnings.push(
    plannedFunctions.some(({ role }) => role.sonar)
      ? 'the SONAR bins are summed, since they are no drift times'
      : `the drift bins are summed, since ${functionList(others)} would not have the drift times of function 1`,
  );
  return summed;
}
