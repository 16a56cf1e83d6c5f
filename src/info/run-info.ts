import type { RunInfo } from '../model/run-info.js';
import { findEarlyEnd } from './early-end.js';
import { surveyImages } from '../imaging/find-images.js';
import { describeRun } from '../raw/describe.js';
import type { RawRun } from '../raw/raw-run.js';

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
