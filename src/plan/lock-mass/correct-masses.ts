/** Gives the planned functions of each polarity their lock-mass correction. */
import { InputError } from '../../errors.js';
import type { LockMassResult } from '../../model/result.js';
import { hasChannels } from '../../raw/function-scans.js';
import { isCalibrated } from '../../raw/raw-function.js';
import type { RawRun } from '../../raw/raw-run.js';
import type { SpectrumList } from '../../spectra/spectrum-list.js';
import { type Findings, countScans } from '../steps.js';
import { LockAdviser } from './advice.js';
import { lockFunctions, measureLockMass, savedLockMass } from './measure.js';

export async function correctMasses(
  run: RawRun,
  spectrumList: SpectrumList,
  findings: Findings,
  abort?: AbortSignal,
): Promise<LockMassResult[]> {
  const { settings } = spectrumList;
  const { lockMass } = settings;
  if (lockMass === 'off') return [];
  const given = lockMass !== 'auto';
  const required = given && !settings.lockMassOptional;
  const polarities = (['positive', 'negative'] as const).filter((each) => !given || lockMass[each] !== undefined);
  const leftAlone = polarities.length < 2 && !run.functions.some(({ polarity }) => polarity === polarities[0]);
  const inSample = settings.lockMassFrom === 'sample';
  if (given && !inSample && !leftAlone && lockFunctions(run).length === 0) {
    const problem = 'has no lock-spray scans in which to look for the lock mass given';
    if (required)
      throw new InputError(run.directory.shownAs, `${problem}; --lockmass-from sample looks in its other scans`);
    findings.warnings.push(`masses are not lock-mass corrected: the run ${problem}`);
    return [];
  }
  const saved = savedLockMass(run, settings, findings.warnings);
  if (!saved && !inSample && !run.functions.some(({ lockSpray }) => lockSpray)) return [];
  const results: LockMassResult[] = [];
  for (const polarity of polarities) {
    const plannedFunctions = spectrumList.plannedFunctions.filter(
      ({ fn, processedNumber }) => fn.polarity === polarity && !hasChannels(fn) && processedNumber === 0,
    );
    if (plannedFunctions.length === 0) continue;
    const corrected = new Set(plannedFunctions);
    const count = (calibrated: boolean): number =>
      countScans(
        spectrumList,
        (planned, scan) => corrected.has(planned) && isCalibrated(planned.fn, scan) === calibrated,
      );
    const [correctable, calibrated] = [count(false), count(true)];
    if (inSample && correctable === 0) {
      if (calibrated > 0)
        findings.warnings.push(`the ${polarity} scans are stored as calibrated, and stay as they are`);
      continue;
    }
    const outcome = await measureLockMass(run, polarity, settings, abort);
    const adviser = new LockAdviser(run, polarity, settings, abort);
    if ('failure' in outcome) {
      const failure = await adviser.onFailure(outcome.failure);
      if (required && (inSample || lockFunctions(run, polarity).length > 0))
        throw new InputError(run.directory.shownAs, failure);
      if (correctable > 0) findings.warnings.push(`${polarity} masses are not lock-mass corrected: ${failure}`);
      continue;
    }
    for (const planned of plannedFunctions) {
      planned.massError = outcome.curve;
      if (planned.survey) planned.survey.massError = outcome.curve;
    }
    findings.steps.push({
      type: 'lock mass',
      result: outcome.result,
      corrected: correctable,
      storedAsCalibrated: calibrated,
      inBlocks: outcome.inBlocks,
    });
    for (const doubt of correctable > 0 ? outcome.doubts : []) findings.warnings.push(await adviser.onDoubt(doubt));
    results.push(outcome.result);
  }
  if (inSample && spectrumList.plannedFunctions.every(({ fn }) => hasChannels(fn)))
    findings.warnings.push(
      '--lockmass-from sample changes nothing here: MRM and SIR masses are settings, not measurements',
    );
  return results;
}
