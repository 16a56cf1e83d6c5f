/** What to pass when the lock mass is doubtful or was not found. An m/z is advised only after it has been tried. */
import { DEFAULT_WINDOW_PPM, lockIonNear, recogniseLockIon } from '../../algorithms/lock-mass/lock-compound.js';
import type { Polarity } from '../../model/spectrum.js';
import { median } from '../../numbers.js';
import type { Settings } from '../../options/settings.js';
import type { RawRun } from '../../raw/raw-run.js';
import type { Doubt } from './doubts.js';
import { lockFunctions, measureLockMass } from './measure.js';
import { judgeLockSpray } from './scans.js';

export class LockAdviser {
  constructor(
    private readonly run: RawRun,
    private readonly polarity: Polarity,
    private readonly settings: Settings,
    private readonly abort?: AbortSignal,
  ) {}

  async onDoubt({ text, instead }: Doubt): Promise<string> {
    const mz = instead?.mz.toFixed(4);
    return mz && (await this.finds(Number(mz))) ? `${text}; ${await this.option(mz)} ${instead!.effect}` : text;
  }

  /** Why the lock spray gave no correction, followed by what it holds instead. */
  async onFailure(failure: string): Promise<string> {
    const { run, polarity, settings, abort } = this;
    if (settings.lockMassFrom === 'sample') return failure;
    const verdicts = await judgeLockSpray(run, lockFunctions(run, polarity), abort);
    const whole = recogniseLockIon(verdicts);
    const ion = whole ?? recogniseLockIon(verdicts.map((each) => ({ ...each, ion: each.ion ?? each.fragmented })));
    if (ion && (await this.finds(ion.mz))) {
      const shown = whole ? ion.compound : `mostly fragments of ${ion.compound}`;
      const which = whole || lockIonNear(ion.mz, polarity, DEFAULT_WINDOW_PPM) ? 'the intact ion' : 'one of them';
      return `${failure}; the spray is ${shown}: ${await this.option(ion.mz.toFixed(4))} locks on ${which}`;
    }
    const basePeak = median(verdicts.flatMap(({ basePeakMz }) => basePeakMz ?? []));
    if (basePeak > 0 && (await this.finds(basePeak)))
      return `${failure}; the spray's base peak is at m/z ${basePeak.toFixed(2)}: pass ${await this.option('MZ')} with the exact m/z of that ion`;
    if (settings.lockMassOptional) return failure;
    return `${failure}; if the sample's own scans hold a known ion, --lockmass MZ --lockmass-from sample locks on that`;
  }

  private async finds(mz: number): Promise<boolean> {
    const { run, polarity, settings, abort } = this;
    const tolerance = typeof settings.lockMass === 'object' ? settings.lockMass.tolerance : undefined;
    const outcome = await measureLockMass(
      run,
      polarity,
      { ...settings, lockMass: { [polarity]: mz, tolerance } },
      abort,
    );
    return !('failure' in outcome);
  }

  /** A lone m/z stands for both polarities, so a run with both needs the other's too, or an empty place for it. */
  private async option(mz: string): Promise<string> {
    const { run, polarity, settings, abort } = this;
    // It is `lockmassRefiner` that makes the lock mass optional, and the msconvert command has no `--lockmass`.
    if (settings.lockMassOptional) return `${polarity === 'positive' ? 'mz' : 'mzNegIons'}=${mz}`;
    const other = polarity === 'positive' ? 'negative' : 'positive';
    if (!run.functions.some((fn) => fn.polarity === other && fn.times.length > 0)) return `--lockmass ${mz}`;
    const outcome = await measureLockMass(run, other, settings, abort);
    const measured = 'failure' in outcome || outcome.result.takenFrom === 'saved' ? '' : outcome.result.referenceMz;
    return `--lockmass ${polarity === 'positive' ? `${mz},${measured}` : `${measured},${mz}`}`;
  }
}
