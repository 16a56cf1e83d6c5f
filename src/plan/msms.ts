/** What MGF takes of a run, and why a run may have none of it. */
import { InputError } from '../errors.js';
import type { RawFunction } from '../raw/raw-function.js';
import type { RawRun } from '../raw/raw-run.js';
import { setMassOf } from '../spectra/precursors.js';
import type { SpectrumList } from '../spectra/spectrum-list.js';

/** Whether its scans are the fragments of one selected ion, as those of MSe and SONAR are not. */
export const isMsMs = ({ type, lockSpray }: RawFunction): boolean => type.kind === 'msn' && !lockSpray;

/** Why no spectrum with a precursor of its own was planned, in words that follow the run's name. */
export function whyNoMsMs({ functions, roles }: RawRun): string {
  const fragmenting = functions.filter((fn) => isMsMs(fn) && fn.times.length > 0);
  if (fragmenting.some((fn) => fn.times.some((_, scan) => setMassOf(fn, scan) !== undefined)))
    return 'has no MS/MS spectrum that the filters keep';
  if (fragmenting.length > 0) return 'does not give the precursor m/z of its MS/MS scans';
  if (roles.some(({ highEnergy }) => highEnergy))
    return 'has only MSe fragments, which come from every ion at once and so have no precursor';
  return 'has no MS/MS spectra';
}

export function refuseWithoutMsMs(run: RawRun, { entries }: SpectrumList): void {
  if (entries.count === 0)
    throw new InputError(run.directory.shownAs, `${whyNoMsMs(run)}; MGF holds only MS/MS spectra with a precursor`);
}
