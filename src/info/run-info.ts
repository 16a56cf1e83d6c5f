/** What `info` says of a run, from its indexes alone. */
import { surveyImages } from '../imaging/find-images.js';
import type { EarlyEnd, RunInfo } from '../model/run-info.js';
import { asTyped, extent } from '../numbers.js';
import { describeRun } from '../raw/describe.js';
import type { RawRun } from '../raw/raw-run.js';

/** Whole runs end within this share of their planned time, give or take their last scans. */
const SHORTFALL = 0.02;
const LAST_SCANS = 2;

/**
 * Whether the scans end well before the method planned. Images are exempt: their methods plan far more time than they
 * take.
 */
export async function findEarlyEnd(run: RawRun): Promise<EarlyEnd | undefined> {
  // A diode array has a method and a clock of its own.
  const functions = run.functions.filter(({ polarity, collapsed }) => polarity && !collapsed);
  const planned = extent(functions.map(({ timeRange }) => timeRange.to)).to;
  const [times] = functions
    .flatMap((fn) => (fn.times.length > 0 ? [fn.times] : []))
    .sort((a, b) => b.at(-1)! - a.at(-1)!);
  if (!times) return undefined;
  const last = times.at(-1)!;
  const interval = (last - times[0]!) / Math.max(1, times.length - 1);
  if (planned <= 0 || last + LAST_SCANS * interval >= (1 - SHORTFALL) * planned) return undefined;
  const { images, problem } = await surveyImages(run);
  return images.length > 0 || problem ? undefined : { plannedTime: asTyped(planned), lastTime: asTyped(last) };
}

export function describeEarlyEnd({ plannedTime, lastTime }: EarlyEnd): string {
  const minutes = (time: number): number => Number(time.toFixed(2));
  return `the scans end at ${minutes(lastTime)} of the ${minutes(plannedTime)} minutes planned: the run was stopped early, or is still being acquired or copied`;
}

/** The public description of a run, with its images. It reads no points. */
export async function runInfoOf(run: RawRun): Promise<RunInfo> {
  const { images, problem } = await surveyImages(run);
  const infos = images.map(({ info }) => info);
  const earlyEnd = await findEarlyEnd(run);
  return {
    ...describeRun(run),
    ...(infos.length > 0 && { image: infos[0], images: infos }),
    imageProblem: problem,
    ...(earlyEnd && { earlyEnd }),
  };
}
