import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, converted } from '../support/helpers.js';

const lockedOn = (mz, tolerance) =>
  converted(join(ROOT, 'fixtures/demo.raw'), { lockMass: { positive: mz, negative: mz, tolerance } });

test('a correction over 2,000 ppm is an error', () =>
  expect(lockedOn(554.262, 20)).rejects.toThrow(/556.28\d+ lies 3,65\d ppm from the lock mass 554.262.* 20 m\/z/));

test.each([
  [556.15, []],
  [556.1, [expect.stringMatching(/lies 33\d ppm from the lock mass 556.1, and every mass is moved/)]],
])('a lock mass of %d warns only if it moves masses by over 300 ppm', async (mz, warnings) =>
  expect((await lockedOn(mz, 0.3)).result.warnings).toEqual(warnings),
);

test.each([
  ['50ppm', '5 PPM'],
  ['0.1Da', '0.002 da'],
])('the lock peak is within %s, and not within %s', async (wide, narrow) => {
  expect((await lockedOn(556.2766, wide)).result.lockMass[0].scansUsed).toBe(8);
  await expect(lockedOn(556.2766, narrow)).rejects.toThrow(/no convincing lock peak lies within (5 ppm|0.002 m\/z)/);
});

test.each(['0ppm', 'ppm', '5 percent'])('"%s" is no tolerance', (tolerance) =>
  expect(lockedOn(556.2766, tolerance)).rejects.toThrow(/lockMass must be/),
);
