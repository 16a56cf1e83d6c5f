import { basename } from 'node:path';
import { printable } from '../text.js';

const STEPS = 1000;
const NAME_WIDTH = 30;
/** Before this, start-up is most of the time that has passed. */
const ESTIMATE_AFTER_SECONDS = 1;

export interface Progress {
  update(run: number, done: number): void;
  /** Clears the bar, so that lines can be printed. The next update draws it again. */
  clear(): void;
}

/** How long the rest will take at the pace so far, or nothing if it is too early to say. */
export function timeLeft(done: number, seconds: number): string {
  if (seconds < ESTIMATE_AFTER_SECONDS || done <= 0 || done >= 1) return '';
  const left = Math.ceil((seconds * (1 - done)) / done);
  const minutes = Math.round(left / 60);
  if (left < 100) return `${left} s left`;
  return minutes < 100 ? `${minutes} min left` : `${Math.floor(minutes / 60)} h ${minutes % 60} min left`;
}

/** One bar for all the runs, each counted by its cost, and only on a terminal. It names the first unfinished run. */
export async function createProgress(runs: { input: string; cost: number }[], quiet: boolean): Promise<Progress> {
  if (quiet || !process.stderr.isTTY) return { update: () => undefined, clear: () => undefined };
  const { default: cliProgress } = await import('cli-progress');
  const bar = new cliProgress.SingleBar(
    {
      // A function, since a format string would also expand braces in the run's name.
      format: (options, { progress }, { label }: { label: string }) =>
        `${cliProgress.Format.BarFormat(progress, options)} ${String(Math.floor(100 * progress)).padStart(3)}% ${label}`,
      barsize: 20,
      clearOnComplete: true,
      linewrap: true,
      gracefulExit: false,
    },
    cliProgress.Presets.shades_classic,
  );
  const started = performance.now();
  const costInAll = runs.reduce((sum, { cost }) => sum + cost, 0);
  const shares = runs.map(() => 0);
  let costDone = 0;
  let first = 0;
  return {
    update(run, done) {
      costDone += (done - shares[run]!) * runs[run]!.cost;
      shares[run] = done;
      while (first < runs.length - 1 && shares[first] === 1) first++;
      const share = costInAll > 0 ? costDone / costInAll : 0;
      const name = printable(basename(runs[first]!.input)).slice(0, NAME_WIDTH);
      const left = timeLeft(share, (performance.now() - started) / 1000);
      const payload = {
        label: `${runs.length > 1 ? `${first + 1}/${runs.length} ` : ''}${name}${left && `, ${left}`}`,
      };
      if (bar.isActive) bar.update(Math.round(STEPS * share), payload);
      else bar.start(STEPS, Math.round(STEPS * share), payload);
    },
    clear: () => bar.stop(),
  };
}
