/** Which functions give MS/MS spectra with a precursor of their own, as MGF needs, and why a run may have none. */
import { InputError } from '../errors.js';
import type { Settings } from '../options/settings.js';
import { type RawFunction, acquisitionOf } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { setMassOf } from '../spectra/precursors.js';
import type { SpectrumList } from '../spectra/spectrum-list.js';

/** Whether its scans are the fragments of one selected ion, as those of MSe and SONAR are not. */
export const isMsMs = ({ type, lockSpray }: RawFunction): boolean => type.kind === 'msn' && !lockSpray;

export function msLevelOf({ roles }: RawRun, fn: RawFunction, { setLevels }: Settings): number | undefined {
  return setLevels[fn.number] ?? setLevels[acquisitionOf(fn)] ?? roles[fn.number - 1]!.msLevel;
}

const isTofMs = (fn: RawFunction): boolean =>
  fn.type.kind === 'ms1' && fn.type.timeOfFlight === true && !fn.lockSpray && !fn.collapsed && fn.times.length > 0;

/** If `fn` is a high-energy function: the low-energy one that it alternates with, which is the nearest before it or else the first. */
export function lowEnergyPartner(run: RawRun, fn: RawFunction, settings: Settings): RawFunction | undefined {
  if (!isTofMs(fn) || msLevelOf(run, fn, settings) === 1) return undefined;
  const { number, times, polarity } = run.functions[acquisitionOf(fn) - 1]!;
  const partners = run.functions.filter(
    (other) =>
      isTofMs(other) &&
      other.polarity === polarity &&
      msLevelOf(run, other, settings) === 1 &&
      other.times[0]! <= times.at(-1)! &&
      other.times.at(-1)! >= times[0]!,
  );
  return partners.findLast((other) => other.number < number) ?? partners[0];
}

export const hasMse = (run: RawRun, settings: Settings): boolean =>
  run.functions.some((fn) => lowEnergyPartner(run, fn, settings));

/** Why no spectrum with a precursor of its own was planned, in words that follow the run's name. */
export function whyNoMsMs({ functions, roles }: RawRun, { pseudoMsms }: Settings): string {
  const fragmenting = functions.filter((fn) => isMsMs(fn) && fn.times.length > 0);
  if (fragmenting.some((fn) => fn.times.some((_, scan) => setMassOf(fn, scan) !== undefined)))
    return 'has no MS/MS spectrum that the filters keep';
  if (fragmenting.length > 0) return 'does not give the precursor m/z of its MS/MS scans';
  if (!roles.some(({ highEnergy }) => highEnergy)) return 'has no MS/MS spectra';
  return pseudoMsms
    ? 'has no pseudo-MS/MS spectrum that has enough fragments and that the filters keep'
    : 'has only MSe fragments, which come from every ion at once and so have no precursor';
}

export function refuseWithoutMsMs(
  run: RawRun,
  { entries, settings }: SpectrumList,
  why = whyNoMsMs(run, settings),
): void {
  if (entries.count === 0)
    throw new InputError(run.directory.shownAs, `${why}; MGF holds only MS/MS spectra with a precursor`);
}

/** For the summary of a conversion that writes high-energy scans without having been told to. */
export function pseudoMsmsAdvice(run: RawRun, { plannedFunctions, settings }: SpectrumList): string[] {
  return plannedFunctions.some(({ fn, kind }) => kind === 'msn' && lowEnergyPartner(run, fn, settings))
    ? ['for a search engine or a spectral library, --pseudo-msms derives an MS/MS spectrum for each precursor']
    : [];
}
