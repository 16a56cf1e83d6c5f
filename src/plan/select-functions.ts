/** Decides which functions give spectra or chromatograms, and says what is left out. */
import { InputError } from '../errors.js';
import type { SpectrumKind } from '../model/spectrum.js';
import { inSet } from '../options/option.js';
import { type Settings, forChromatograms } from '../options/settings.js';
import { hasChannels } from '../raw/function-scans.js';
import { listProcessed, openProcessed } from '../raw/processed.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { type Role, statesSetMass } from '../raw/roles.js';
import type { PlannedFunction } from '../spectra/spectrum-list.js';
import { planBins } from './bins.js';
import { lookalikeWarnings } from './lookalikes.js';
import { isMsMs, lowEnergyPartner, msLevelOf } from './msms.js';
import type { Findings, Omission } from './steps.js';

export interface Selection {
  plannedFunctions: PlannedFunction[];
  /** MRM and SIR functions, which give a chromatogram for each channel. */
  channelFunctions: RawFunction[];
}

function omissionOf(
  fn: RawFunction,
  msLevel: number | undefined,
  settings: Settings,
  isReplaced = false,
): Omission | undefined {
  if (!inSet(settings.functions, fn.number)) return 'filtered';
  if (fn.collapsed) return 'collapsed';
  if (fn.times.length === 0) return 'empty';
  if (settings.msmsOnly && !isReplaced && !(isMsMs(fn) && msLevel !== 1)) return 'notMsMs';
  if (fn.lockSpray && !settings.keepLockSpray) return 'lockSpray';
  if (fn.type.kind === 'diode-array' && !settings.uv) return 'uv';
  return passesFilters(fn, msLevel, settings) ? undefined : 'filtered';
}

function passesFilters(fn: RawFunction, msLevel: number | undefined, { msLevels, polarity }: Settings): boolean {
  return inSet(msLevels, msLevel ?? 0) && (!polarity || polarity === fn.polarity);
}

function planFunction(
  fn: RawFunction,
  role: Role,
  kind: SpectrumKind,
  msLevel: number | undefined,
  settings: Settings,
  processedNumber = 0,
): PlannedFunction {
  const hasPeaks = kind !== 'diode-array' && !hasChannels(fn);
  return {
    fn,
    role,
    processedNumber,
    kind,
    msLevel,
    centroids: hasPeaks && settings.centroid !== undefined && inSet(settings.centroid, msLevel),
    zeros: hasPeaks && inSet(settings.zeroLevels, msLevel) ? settings.zeros : 'stored',
    measuredSetMass: fn.type.timeOfFlight === true && !statesSetMass(fn),
  };
}

function checkSetLevels(run: RawRun, settings: Settings, findings: Findings): void {
  for (const [number, level] of Object.entries(settings.setLevels)) {
    const fn = run.functions[Number(number) - 1];
    if (!fn || fn.type.kind === 'diode-array' || hasChannels(fn)) {
      throw new InputError(
        run.directory.shownAs,
        `has no function ${number} with mass spectra whose level could be set`,
      );
    }
    findings.steps.push({ type: 'level set', functionNumber: fn.number, level });
  }
}

function planProcessed(run: RawRun, settings: Settings, findings: Findings): PlannedFunction[] {
  const { whole: numbers, leftovers } = listProcessed(run.directory);
  if (settings.processed && leftovers.length > 0)
    findings.warnings.push(
      `${leftovers.join(', ')}: left out, since a processed spectrum needs both its IDX and its DAT`,
    );
  if (numbers.length === 0) return [];
  if (!settings.processed) {
    findings.steps.push({ type: 'processed left out', spectra: numbers.length });
    return [];
  }
  const scanning = run.functions.filter((fn) => fn.polarity && !hasChannels(fn));
  const parent = scanning.find((fn) => !fn.lockSpray) ?? scanning[0];
  if (!parent)
    throw new InputError(run.directory.shownAs, 'has processed spectra, but no function that they could come from');
  const msLevel = settings.setLevels[parent.number] ?? run.roles[parent.number - 1]!.msLevel;
  if (!inSet(settings.functions, parent.number) || !passesFilters(parent, msLevel, settings)) return [];
  return numbers.flatMap((number) => {
    try {
      const fn = openProcessed(run.directory, number, parent);
      return [planFunction(fn, { highEnergy: false }, 'processed', msLevel, settings, number)];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      findings.damage.push({
        file: error.file.split(/[\\/]/).pop()!,
        reason: `${error.reason}, so processed spectrum ${number} is not readable`,
      });
      return [];
    }
  });
}

export function selectFunctions(run: RawRun, settings: Settings, findings: Findings): Selection {
  checkSetLevels(run, settings, findings);
  // The widest reading, since an undeclared function may be MRM.
  if (run.undeclared?.numbers.some((number) => inSet(forChromatograms(settings).functions, number)))
    findings.damage.push(run.undeclared.damage);
  const selection: Selection = { plannedFunctions: [], channelFunctions: [] };
  const omitted = new Map<Omission, RawFunction[]>();
  const omit = (why: Omission, fn: RawFunction): void => void (omitted.get(why)?.push(fn) ?? omitted.set(why, [fn]));

  for (const [at, fn] of run.functions.entries()) {
    const role = run.roles[at]!;
    const msLevel = msLevelOf(run, fn, settings);
    const isReplaced = Boolean(settings.pseudoMsms && lowEnergyPartner(run, fn, settings));
    const widest = hasChannels(fn) ? forChromatograms(settings) : settings;
    const omission = omissionOf(fn, msLevel, widest, isReplaced);
    // Only leaving a function out by number excuses its damage: a run with any file cut short is suspect as a whole.
    if (inSet(widest.functions, fn.number)) findings.damage.push(...fn.damage);
    if (omission === 'empty' && fn.damage.length > 0) {
      if (fn.bins?.problem && settings.mobility !== 'sum') findings.damage.push(fn.bins.problem);
    } else if (omission) {
      omit(omission, fn);
    } else if (isReplaced) {
      selection.plannedFunctions.push({
        ...planFunction(fn, role, 'msn', msLevel, settings),
        centroids: true,
        isReplaced,
      });
    } else if (hasChannels(fn)) {
      selection.channelFunctions.push(fn);
      if (fn.type.kind === 'srm' ? settings.srmAsSpectra : settings.simAsSpectra) {
        if (!omissionOf(fn, msLevel, settings))
          selection.plannedFunctions.push(planFunction(fn, role, fn.type.kind!, msLevel, settings));
      } else if (fn.statistics.stageX || fn.statistics.stageY) omit('stage', fn);
    } else {
      const own = fn.type.kind!;
      const kind = msLevel === 1 ? 'ms1' : own === 'ms1' ? 'msn' : own;
      const planned = planFunction(fn, role, kind, msLevel, settings);
      planned.isolationOffsets = kind === 'msn' && own === 'msn' ? run.isolationOffsets : undefined;
      planned.bins = planBins(run, fn, role, settings, findings);
      selection.plannedFunctions.push(planned);
    }
  }

  for (const [why, functions] of omitted) {
    const scans = functions.reduce((sum, fn) => sum + fn.times.length, 0);
    findings.steps.push({ type: 'functions left out', why, functions: functions.map(({ number }) => number), scans });
  }
  findings.warnings.push(
    ...lookalikeWarnings(
      selection.plannedFunctions,
      selection.channelFunctions.map(({ number }) => number),
      settings,
    ),
  );
  if (!settings.msmsOnly) selection.plannedFunctions.push(...planProcessed(run, settings, findings));
  return selection;
}
