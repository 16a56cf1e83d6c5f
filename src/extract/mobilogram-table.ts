/** `extract mobilogram`: intensity against drift time, summed over the frames. */
import { EVERYTHING, contains } from './points.js';
import type { Request } from './request.js';
import type { OpenRun } from './scans.js';
import { framesOfOneKind, sharedDriftTimes, warnOfUnscanned, wholeBinRange } from './selection.js';
import { RangeSum } from './sums.js';
import type { Table } from './table.js';

export async function mobilogramTable(open: OpenRun, { mz, drift }: Request): Promise<Table> {
  const run = await open.read({ mobility: 'bins' });
  const frames = framesOfOneKind(run, drift);
  warnOfUnscanned(run, frames, mz);
  const times = sharedDriftTimes(run, frames);
  const ranges = mz.length > 0 ? mz : [{ ...EVERYTHING, name: 'total' }];
  const sum = new RangeSum(ranges, times.length, ({ bin }) => bin);
  await run.walk(frames, sum);
  const range = wholeBinRange(run, drift) ?? EVERYTHING;
  const kept = (_: number, bin: number): boolean => contains(range, times[bin]!);
  return {
    header: ['run', 'trace', 'drift', 'intensity'],
    traces: ranges.length,
    blocks: ranges.map(({ name }, at) => ({
      names: [open.name, name],
      values: [times.filter(kept), sum.sums[at]!.filter(kept)],
    })),
  };
}
