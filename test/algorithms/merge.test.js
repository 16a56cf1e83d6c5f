import { expect, test } from 'vitest';
import { converted } from '../support/helpers.js';
import { centroidScan } from '../support/peaks.js';
import { TYPES } from '../support/run-builder.js';

/** Sixteen steps of a 32-bit m/z, which is 1.6 ppm. */
const STEP = 2 ** -10;

test.each([
  [[900, 100, 0], 0.2],
  [[100, 900, 0], 1.8],
  [[100, 300, 600], 3],
  [[600, 300, 100], 1],
])('merged centroids of heights %j lie at their weighted mean', async (heights, steps) => {
  const scans = heights.map((height, at) => ({
    time: 1.1 + at / 10,
    statistics: { setMass: 700.35 },
    ...centroidScan([[600 + 2 * at * STEP, height]]),
  }));
  const functions = [
    { scans: [{ time: 1, ...centroidScan([[700.35, 4000]]) }] },
    { type: TYPES.tofMsMs, heading: 'TOF SURVEY FUNCTION', scans },
  ];
  const { mz, intensity } = (await converted({ functions }, { dda: true })).spectra[1];
  expect([intensity, (mz[0] - 600) / STEP]).toEqual([[1000], expect.closeTo(steps, 1)]);
});
