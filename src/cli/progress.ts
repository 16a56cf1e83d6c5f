import { basename } from 'node:path';
import { printable } from '../text.js';

const STEPS = 1000;
const NAME_WIDTH = 30;

export interface Progress {
  update(run: number, input: string, done: number): void;
  /** Clears the bar, so that lines can be printed. The next update draws it again. */
  clear(): void;
}

/** One bar for all the runs, and only on a terminal. */
export async function createProgress(runs: number, quiet: boolean): Promise<Progress> {
  if (quiet || !process.stderr.isTTY) return { update: () => undefined, clear: () => undefined };
  const { default: cliProgress } = await import('cli-progress');
  const bar = new cliProgress.SingleBar(
    {
      // A function, since a format string would also expand braces in the run's name.
      format: (options, { progress }, { label }: { label: string }) =>
        `${cliProgress.Format.BarFormat(progress, options)} ${String(Math.floor(100 * progress)).padStart(3)}% ${label}`,
      barsize: 28,
      clearOnComplete: true,
      linewrap: true,
      gracefulExit: false,
    },
    cliProgress.Presets.shades_classic,
  );
  return {
    update(run, input, done) {
      const payload = {
        label: `${runs > 1 ? `${run + 1}/${runs} ` : ''}${printable(basename(input)).slice(0, NAME_WIDTH)}`,
      };
      const value = Math.floor((STEPS * (run + done)) / runs);
      if (bar.isActive) bar.update(value, payload);
      else bar.start(STEPS, value, payload);
    },
    clear: () => bar.stop(),
  };
}
