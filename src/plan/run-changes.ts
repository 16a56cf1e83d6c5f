/** What a conversion does about files that change while it reads them. */
import { refuseChangedFiles } from '../input/files.js';
import type { Fingerprint } from '../model/document.js';
import type { Plan } from './plan.js';

export function refuseChangesUnlessSalvaging({ run, spectrumList }: Plan): void {
  if (!spectrumList.settings.salvage) refuseChangedFiles(run.directory, '--salvage converts what is there');
}

/** When salvaging, adds the first change to the losses and takes the run off the fingerprint. Returns whether it did. */
export function noticeChanges(plan: Plan, fingerprint: Fingerprint): boolean {
  refuseChangesUnlessSalvaging(plan);
  const isFirst = plan.spectrumList.settings.salvage && fingerprint.run !== undefined;
  const [change] = isFirst ? plan.run.directory.changes() : [];
  if (!change) return false;
  plan.losses.push(`${change.file}: ${change.reason}`);
  fingerprint.run = undefined;
  return true;
}
