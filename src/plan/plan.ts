/** Works out which spectra a conversion writes, in what order and how corrected, before it writes any. */
import { InputError } from '../errors.js';
import type { LockMassResult } from '../model/result.js';
import type { Damage } from '../model/run-info.js';
import { type Settings, decidePseudoMsms, forChromatograms } from '../options/settings.js';
import { platform } from '../platform.js';
import type { AnalogChannel } from '../raw/analog.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { setMassOf } from '../spectra/precursors.js';
import type { PlannedFunction, SpectrumList } from '../spectra/spectrum-list.js';
import { counted, functionList } from '../text.js';
import { listInOrder } from './filter-order.js';
import { SKIPPED, chooseScans, linkSurveys } from './list-entries.js';
import { correctMasses } from './lock-mass/correct-masses.js';
import { settleMobility } from './mixed-mobility.js';
import { hasMse, refuseWithoutMsMs } from './msms.js';
import { planPeakPicking } from './peak-picking.js';
import { type PeriodSearcher, planPseudoMsms, refuseWithoutMse, searchHere } from './pseudo-msms.js';
import { dropDamagedScans } from './salvage.js';
import { selectFunctions } from './select-functions.js';
import { describeFilters } from './step-words.js';
import { type Findings, type Step, processingSteps } from './steps.js';

export interface Plan {
  run: RawRun;
  spectrumList: SpectrumList;
  /** MRM and SIR functions, each with what is taken of its scans. */
  channelFunctions: { fn: RawFunction; choices: Uint8Array }[];
  analogChannels: AnalogChannel[];
  lockMass: LockMassResult[];
  steps: Step[];
  /** Advice, for the summary. */
  notes: string[];
  /** What salvaging could not read. */
  losses: string[];
  warnings: string[];
}

function warnOfIdleDda(run: RawRun, settings: Settings, replacesScans: boolean, findings: Findings): void {
  if (settings.dda && !settings.msmsOnly && !replacesScans && !run.roles.some(({ survey }) => survey !== undefined)) {
    findings.warnings.push('--dda changes nothing here: no MS/MS function takes its precursors from survey scans');
  }
}

function warnOfMissingPrecursors(plannedFunctions: PlannedFunction[], findings: Findings): void {
  const fragmenting = plannedFunctions
    .filter(({ kind, fn }) => kind === 'msn' && fn.type.kind === 'msn')
    .map(({ fn }) => fn);
  const warn = (test: (fn: RawFunction) => boolean, problem: string): void => {
    const numbers = fragmenting.filter(test).map(({ number }) => number);
    if (numbers.length > 0) findings.warnings.push(`${functionList(numbers)}: ${problem}`);
  };
  warn(
    (fn) => fn.times.some((_, scan) => setMassOf(fn, scan) === undefined),
    'the run does not give the precursor m/z of every scan',
  );
  warn(
    (fn) => !fn.statistics.setMass && fn.setMass <= 0 && setMassOf(fn, 0) !== undefined,
    "the precursor m/z is the method's rounded set mass, since the scan statistics lack it",
  );
}

function refuseDamage({ directory }: RawRun, [first, ...others]: Damage[]): void {
  if (!first) return;
  // An optional file that cannot be read is only a warning, which an error would hide although it may be the cause.
  const unreadable = [...directory.files.values()].filter(({ problem }) => problem);
  const [suspect] = unreadable.some(({ name }) => name === first.file) ? [] : unreadable;
  const parts = [
    first.reason,
    others.length > 0 && counted(others.length, 'more fault follows', 'more faults follow'),
    suspect && `${suspect.name}: ${suspect.problem}`,
    '--salvage converts what is whole',
  ];
  throw new InputError(platform.joinPath(directory.shownAs, first.file), parts.filter(Boolean).join('; '));
}

export interface PlanningOptions {
  /** With `false` no scan is read, and so neither the lock mass nor the peak width is measured. */
  withPoints?: boolean;
  abort?: AbortSignal;
  /** By default, pseudo-MS/MS spectra are searched for on this thread. */
  searcher?: PeriodSearcher;
  /** The user did not ask for `dda`, and so need not hear that it does nothing. */
  ddaIsImplied?: boolean;
  /** Why the pseudo-MS/MS spectra that a format or a tool implied have been given up. */
  whyNoPseudoMsms?: string;
}

export async function planConversion(run: RawRun, asked: Settings, options: PlanningOptions = {}): Promise<Plan> {
  const { withPoints = true, abort, searcher = searchHere(abort), whyNoPseudoMsms } = options;
  const decided = decidePseudoMsms(asked, !whyNoPseudoMsms && hasMse(run, asked));
  const findings: Findings = { steps: [], damage: [], notes: [], warnings: [...run.warnings] };
  const settings = settleMobility(run, decided, findings.warnings);
  const { plannedFunctions, channelFunctions } = selectFunctions(run, settings, findings);
  if (!settings.salvage) refuseDamage(run, findings.damage);
  if (settings.pseudoMsms) refuseWithoutMse(run, settings);
  if (whyNoPseudoMsms) findings.warnings.push(whyNoPseudoMsms);
  linkSurveys(run, plannedFunctions);
  const replacesScans = plannedFunctions.some(({ isReplaced }) => isReplaced);
  if (!options.ddaIsImplied) warnOfIdleDda(run, settings, replacesScans, findings);
  warnOfMissingPrecursors(plannedFunctions, findings);

  const choices = plannedFunctions.map((planned) => chooseScans(planned, settings));
  const channels = channelFunctions.map((fn) => ({ fn, choices: chooseScans({ fn }, forChromatograms(settings)) }));
  if (settings.salvage && withPoints) {
    for (const [at, planned] of plannedFunctions.entries())
      if (!planned.isReplaced) await dropDamagedScans(planned, choices[at]!, findings, abort);
    for (const each of channels) await dropDamagedScans(each, each.choices, findings, abort);
  }
  const names = { runName: run.metadata.name, directoryName: run.directory.name };
  const spectrumList = {
    settings,
    names,
    plannedFunctions,
    entries: listInOrder(run, plannedFunctions, choices, settings),
  };
  if (settings.msmsOnly) refuseWithoutMsMs(run, spectrumList, whyNoPseudoMsms);
  if (withPoints) await planPeakPicking(run, spectrumList, findings, abort);
  const lockMass = withPoints ? await correctMasses(run, spectrumList, findings, abort) : [];
  if (withPoints && replacesScans) {
    const why = await planPseudoMsms(run, spectrumList, findings, searcher, abort);
    if (why && asked.pseudoMsms === true) throw new InputError(run.directory.shownAs, why);
    if (why) return planConversion(run, asked, { ...options, whyNoPseudoMsms: why });
    const replaced = plannedFunctions.map((planned, at) =>
      planned.isReplaced ? chooseScans(planned, settings) : choices[at]!,
    );
    spectrumList.entries = listInOrder(run, plannedFunctions, replaced, settings);
    if (settings.msmsOnly) refuseWithoutMsMs(run, spectrumList);
  }

  const withScans = channels.filter(({ choices }) => choices.some((choice) => choice !== SKIPPED));
  if (spectrumList.entries.count === 0 && withScans.length === 0) {
    const filters = describeFilters(settings);
    findings.warnings.push(
      filters ? `the filters leave nothing: no scan has ${filters}` : 'no scan is left to convert',
    );
  }
  return {
    run,
    spectrumList,
    channelFunctions: withScans,
    analogChannels: run.analogChannels,
    lockMass,
    steps: [...findings.steps, ...processingSteps(spectrumList)],
    notes: findings.notes,
    losses: [...new Set(findings.damage.map(({ file, reason }) => `${file}: ${reason}`))],
    warnings: [...new Set(findings.warnings)],
  };
}
