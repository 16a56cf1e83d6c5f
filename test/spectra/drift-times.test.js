import { expect, test } from 'vitest';
import { converted } from '../support/helpers.js';
import { frameScan } from '../support/peaks.js';

const HERTZ = [10_000, 8000, 10_001];
const recipe = {
  method: { 'ADC Pushes Per IMS Increment': 2 },
  functions: [
    {
      mobility: 'packed',
      scans: HERTZ.map((pusher, at) => ({
        time: 1 + at,
        statistics: { pusher },
        ...frameScan({ 3: [[400.2, 50]] }, 4),
      })),
    },
  ],
};

test.each([
  ['frames', ({ arrays }) => arrays['raw ion mobility'][0]],
  ['bins', ({ params }) => params['ion mobility drift time']],
])("drift times of %s come from each frame's own pusher frequency", async (mobility, driftTimeOf) => {
  const { spectra } = await converted(recipe, { mobility });
  // Bin 3 starts after six pushes.
  expect(spectra.filter(({ mz }) => mz.length > 0).map(driftTimeOf)).toEqual(
    [0.6, 0.75, 0.59994].map((milliseconds) => expect.closeTo(milliseconds, 6)),
  );
});
