import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Scratch } from '../../src/model/signal.ts';
import { centroid } from '../../src/process/centroid.ts';
import { estimateGrid } from '../../src/process/grid.ts';
import { converted, sum } from '../support/helpers.js';
import { centroidScan, frameScan, massAt, ppm, profileScan, seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

function picked({ mz, intensity }, flightTime = true) {
  const signal = {
    mz: Float64Array.from(mz, Math.fround),
    intensity: Float32Array.from(intensity),
    starts: Int32Array.of(0, mz.length),
  };
  const peaks = centroid(signal, estimateGrid(signal, flightTime), false, new Scratch());
  return { mz: [...peaks.mz], intensity: [...peaks.intensity] };
}

test('a peak of known position is found within 1 ppm, with its whole area', () => {
  fc.assert(
    fc.property(
      fc.integer({ min: 150e4, max: 3000e4 }),
      fc.integer({ min: 6000, max: 25_000 }),
      fc.integer({ min: 500, max: 1e6 }),
      (position, resolution, height) => {
        const scan = profileScan([[position / 1e4, height]], { resolution });
        const peaks = picked(scan);
        expect(peaks.intensity).toEqual([Math.fround(sum(scan.intensity))]);
        expect(Math.abs(ppm(peaks.mz[0], position / 1e4))).toBeLessThan(1);
      },
    ),
    { numRuns: 1000 },
  );
});

test.each([
  [1.3, 1],
  [1.5, 0.4],
  [2, 0.1],
])('a shoulder %d widths off, at %d of the height, is split at the valley', (widths, share) => {
  const second = 800 * (1 + widths / 12_000);
  const scan = profileScan([
    [800, 10_000],
    [second, 10_000 * share],
  ]);
  const { mz, intensity } = picked(scan);
  expect(mz).toHaveLength(2);
  expect(Math.max(Math.abs(ppm(mz[0], 800)), Math.abs(ppm(mz[1], second)))).toBeLessThan(5);
  expect(sum(intensity)).toBe(sum(scan.intensity));
});

test('counting noise does not split a peak', () => {
  const random = seeded(5);
  const jitter = (height) => height + Math.sqrt(height) * random.normal();
  const counts = series(
    200,
    () => picked(profileScan([[900, 400]], { resolution: 5000, jitter })).intensity.filter((area) => area > 100).length,
  );
  expect(new Set(counts)).toEqual(new Set([1]));
});

test('any signal keeps its total, and gives rising peaks within its range', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.constant(0), fc.nat(20), fc.nat(5000)), { minLength: 2, maxLength: 80, size: 'max' }),
      (intensity) => {
        const { mz, intensity: areas } = picked({ mz: intensity.map((_, at) => massAt(50_000 + at)), intensity });
        expect(sum(areas)).toBe(sum(intensity));
        expect(
          mz.every(
            (value, at) => value >= (mz[at - 1] ?? massAt(49_999)) && value <= massAt(50_000 + intensity.length),
          ),
        ).toBe(true);
      },
    ),
    { numRuns: 500 },
  );
});

test('peaks on a grid that is even in m/z stay whole', () => {
  const centres = [100.1, 300.2, 700.3, 1200.4, 1500.5, 1900.6];
  const mz = centres.flatMap((centre) => series(21, (at) => centre + (at - 10) * 0.004));
  const intensity = centres.flatMap(() => series(21, (at) => Math.round(1000 * Math.exp(-((at - 10) ** 2) / 8))));
  expect(picked({ mz, intensity }).mz).toEqual(centres.map((centre) => expect.closeTo(centre, 3)));
});

test('quadrupole peaks are found on their even grid', async () => {
  const mz = series(200, (at) => 300 + at / 16);
  const intensity = mz.map((value) =>
    Math.round(sum([304.13, 305.13].map((centre) => 20_000 * Math.exp(-(((value - centre) / 0.28) ** 2) / 2)))),
  );
  const { spectra } = await converted(
    { functions: [{ type: TYPES.scan, layout: 9, scans: [{ time: 1, mz, intensity, profile: true }] }] },
    { centroid: true },
  );
  // Each one's tail pulls the other by a hundredth.
  expect(spectra[0].mz).toEqual([expect.closeTo(304.14, 2), expect.closeTo(305.12, 2)]);
});

test('only profile data of the chosen levels is picked, and frames keep their mobility', async () => {
  const close = centroidScan([
    [500, 10],
    [500.004, 20],
  ]);
  const functions = [
    {
      mobility: 'packed',
      statistics: { pusher: 1000 },
      scans: [
        {
          time: 1,
          ...frameScan(
            {
              1: [
                [400, 900],
                [400.5, 500],
              ],
              2: [[400, 300]],
            },
            4,
          ),
        },
      ],
    },
    { scans: [{ time: 2, ...close }] },
    { type: TYPES.tofMsMs, statistics: { setMass: 400 }, scans: [{ time: 3, ...profileScan([[300, 100]]) }] },
  ];
  const { spectra, head } = await converted({ functions }, { centroid: [1] });
  expect(spectra.map(({ params }) => Boolean(params['centroid spectrum']))).toEqual([true, true, false]);
  expect(spectra[0].arrays).toMatchObject({
    'm/z': [400, 400.5, 400].map((mz) => expect.closeTo(mz, 3)),
    'raw ion mobility': [1, 1, 2],
  });
  expect(spectra[1].intensity).toEqual([10, 20]);
  expect(head).toContain('peak picking');
});
