import fc from 'fast-check';
import { expect, test } from 'vitest';
import { CentroidSum } from '../../src/extract/spectrum-sum.ts';
import { ProfileSum } from '../../src/extract/profile-sum.ts';
import { sum } from '../support/helpers.js';
import { ppm, seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';

const GRID = { flightTime: true, step: 2.17e-4 };
const points = (pairs) => ({
  mz: Float64Array.from(pairs, ([mz]) => Math.fround(mz)),
  intensity: Float32Array.from(pairs, ([, value]) => value),
});
const sampleAt = (position, step = GRID.step) => (20 + position * step) ** 2;
const scan = fc.uniqueArray(fc.tuple(fc.nat(600), fc.integer({ min: 1, max: 2 ** 24 })), { selector: ([at]) => at });
const rising = (pairs) => pairs.toSorted(([a], [b]) => a - b);

test('scans that share their samples add up exactly, at those samples, even where the spacing is not quite even', () => {
  fc.assert(
    fc.property(fc.array(scan), fc.double({ min: 0.93, max: 1.07, noNaN: true }), (scans, stretch) => {
      const total = new ProfileSum(GRID);
      const expected = new Map();
      for (const each of scans) {
        const stored = points(rising(each).map(([at, value]) => [sampleAt(at * stretch), value]));
        total.add(stored, GRID, 0);
        stored.mz.forEach((mz, at) => expected.set(mz, (expected.get(mz) ?? 0) + stored.intensity[at]));
      }
      const { mz, intensity } = total.signalOf(0);
      expect(Array.from(mz, (each, at) => [each, intensity[at]])).toEqual(rising([...expected]));
    }),
  );
});

test('however the scans are shifted, each bin keeps its intensity and its mean, and no points crowd', () => {
  const shifted = fc.tuple(scan, fc.double({ min: -3, max: 3, noNaN: true }), fc.nat(1));
  fc.assert(
    fc.property(fc.array(shifted), (scans) => {
      const total = new ProfileSum(GRID);
      const added = [[], []];
      for (const [each, shift, bin] of scans) {
        const pairs = rising(each).map(([at, value]) => [sampleAt(at + shift), value]);
        total.add(points(pairs), GRID, bin);
        added[bin].push(...pairs);
      }
      added.forEach((pairs, bin) => {
        const { mz, intensity } = total.signalOf(bin);
        if (pairs.length === 0) return expect(mz).toHaveLength(0);
        expect(sum(intensity) / sum(pairs.map(([, value]) => value))).toBeCloseTo(1, 9);
        const moment = sum(mz.map((each, at) => each * intensity[at]));
        expect(Math.abs(ppm(moment, sum(pairs.map(([each, value]) => each * value))))).toBeLessThan(0.5);
        const gaps = mz.slice(1).map((each, at) => (Math.sqrt(each) - Math.sqrt(mz[at])) / GRID.step);
        expect(Math.min(...gaps)).toBeGreaterThan(0.75);
      });
    }),
  );
});

test('a flat signal stays flat on a grid whose step is 3% off', () => {
  const total = new ProfileSum(GRID);
  for (const shift of [0, 0.4]) total.add(points(series(400, (at) => [sampleAt(1.03 * at + shift), 1030])), GRID, 0);
  const inner = total.signalOf(0).intensity.slice(3, -3);
  expect(Math.min(...inner)).toBeGreaterThan(1985);
  expect(Math.max(...inner)).toBeLessThan(2015);
});

test.each([
  ['a flight tube', true, [500.25, 500.28], 4e-6 * 500],
  ['a quadrupole', false, [500.2, 501.2], 0.07],
])('the scattered centroids of %s become one peak for each ion', (_, flightTime, ions, scatter) => {
  const random = seeded(4);
  const total = new CentroidSum(flightTime);
  for (let at = 0; at < 200; at++)
    total.add(points(ions.map((mz, ion) => [mz + scatter * random.normal(), ion ? 30 : 100])), 0);
  const { mz, intensity } = total.peaksOf(0, true);
  expect([...intensity]).toEqual([20_000, 6000]);
  ions.forEach((ion, at) => expect(Math.abs(mz[at] - ion)).toBeLessThan(scatter / 4));
});
