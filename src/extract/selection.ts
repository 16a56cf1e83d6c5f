/** The mass spectra that a request sums. */
import type { ReadOptions } from '../options/read-options.js';
import { hasChannels } from '../raw/function-scans.js';
import { framesOfOneKind } from './drift.js';
import { isDiodeArray, scansOfOneKind } from './groups.js';
import type { NamedRange, Request } from './request.js';
import type { OpenRun, RunScans, Scan } from './scans.js';

/** Reads the bins only where they matter, since their stored sum is several times smaller. */
export function readFor(
  run: OpenRun,
  { drift, byDrift, keepsBins, reading }: Request,
  options: ReadOptions = {},
): Promise<RunScans> {
  const thresholdsBins = keepsBins && reading.minIntensity !== undefined;
  return run.read({ ...options, mobility: drift || byDrift || thresholdsBins ? 'bins' : 'sum' });
}

export function massScans(run: RunScans, { drift, byDrift, mz }: Request): Scan[] {
  const plannedFunctions = run.plannedFunctions.filter((planned) => !isDiodeArray(planned) && !hasChannels(planned.fn));
  const scans = drift || byDrift ? framesOfOneKind(run, drift) : scansOfOneKind(run, plannedFunctions, 'mass spectra');
  warnOfUnscanned(run, scans, mz);
  return scans;
}

/** Zeros where nothing was measured would read as the absence of an ion. */
export function warnOfUnscanned(run: RunScans, scans: Scan[], ranges: NamedRange[]): void {
  const scanned = [...new Set(scans.map(({ planned }) => planned.fn.massRange))];
  for (const { from, to, name } of ranges) {
    if (scanned.every((range) => range && (to < range.from || from > range.to)))
      run.warn(`${name} lies outside the range that was scanned`);
  }
}
