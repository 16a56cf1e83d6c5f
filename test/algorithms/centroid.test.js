import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Scratch } from '../../src/model/signal.ts';
import { centroid } from '../../src/algorithms/peaks/picker.ts';
import { widthAt } from '../../src/algorithms/peaks/shape.ts';
import { measurePeakShape } from '../../src/algorithms/peaks/width.ts';
import { converted, sum } from '../support/helpers.js';
import { ANALYSERS, asSignal, detect, ionScan, strayIons } from '../support/ions.js';
import { centroidScan, frameScan, massAt, ppm, profileScan, seeded } from '../support/peaks.js';
import { series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const shapeOf = (scan, analyser) => measurePeakShape([[asSignal(scan)]], analyser !== ANALYSERS.quadrupole);

/** With the width that the scan itself shows, unless another is given. */
function picked(scan, shape = shapeOf(scan)) {
  const peaks = centroid(asSignal(scan), shape, new Scratch());
  return { mz: [...peaks.mz], intensity: [...peaks.intensity] };
}

/** The m/z of the centroids within `range` of `centre` that hold more than a twentieth of the intensity there. */
function mainPeaks({ mz, intensity }, centre, range) {
  const near = [...mz.keys()].filter((peak) => Math.abs(mz[peak] - centre) < range);
  const total = sum(near.map((peak) => intensity[peak]));
  return near.filter((peak) => intensity[peak] > total / 20).map((peak) => mz[peak]);
}

const CENTRES = series(40, (at) => 500 + 10.013 * at);
const shareOf = (holds) => CENTRES.filter(holds).length / CENTRES.length;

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
    { numRuns: 300, seed: 1 },
  );
});

test.each([
  [1.2, 1],
  [1.3, 1],
  [1.5, 0.4],
  [2, 1 / 3],
  [2, 0.1],
])('a shoulder %d widths off, at %d of the height, is split at the valley', (widths, share) => {
  const second = 800 * (1 + widths / 12_000);
  const scan = profileScan([
    [800, 10_000],
    [second, 10_000 * share],
  ]);
  const { mz, intensity } = picked(scan, shapeOf(profileScan([[800, 10_000]])));
  expect(mz).toHaveLength(2);
  expect(Math.max(Math.abs(ppm(mz[0], 800)), Math.abs(ppm(mz[1], second)))).toBeLessThan(8);
  expect(sum(intensity)).toBe(sum(scan.intensity));
});

describe.each(['adc', 'tdc', 'coarse', 'multireflecting', 'quadrupole'])('ions counted by %s', (name) => {
  const analyser = ANALYSERS[name];
  const { width } = analyser;
  const scanOf = (seed, peaksAt) => {
    const random = seeded(seed);
    return ionScan(random, [...CENTRES.flatMap(peaksAt), ...strayIons(random, 100)], analyser);
  };
  const shape = shapeOf(
    scanOf(1, (mz) => [[mz, 300]]),
    analyser,
  );

  test('show their width within a tenth', () => {
    expect(Math.abs(widthAt(shape, 700) / width(700) - 1)).toBeLessThan(0.1);
  });

  test.each([8, 30, 300])('%i of them are one peak, as exact as their number allows', (ions) => {
    const scan = scanOf(2, (mz) => [[mz, ions]]);
    const peaks = picked(scan, shape);
    const found = (mz) => mainPeaks(peaks, mz, 2 * width(mz));
    expect(shareOf((mz) => found(mz).length === 1)).toBeGreaterThanOrEqual(0.9);
    // Uneven pulses add a quarter to the deviation of the mean, and 95% lie within two deviations.
    const limit = (mz) => (2.5 * width(mz)) / 2.3548 / Math.sqrt(ions);
    expect(shareOf((mz) => Math.abs(found(mz)[0] - mz) < limit(mz))).toBeGreaterThanOrEqual(0.8);
    expect(sum(peaks.intensity) / sum(scan.intensity)).toBeCloseTo(1, analyser.ion > 1000 ? 6 : 12);
  });

  test.each([
    [1.2, 1000, 1000],
    [2, 150, 50],
  ])('peaks %d widths apart, of %i and %i ions, are parted', (widths, first, second) => {
    const other = (mz) => mz + widths * width(mz);
    const scan = scanOf(3, (mz) => [
      [mz, first],
      [other(mz), second],
    ]);
    const peaks = picked(scan, shape);
    const parted = (mz) => {
      const found = mainPeaks(peaks, mz, 4 * width(mz));
      return found.length === 2 && [mz, other(mz)].every((truth, at) => Math.abs(found[at] - truth) < width(mz) / 4);
    };
    expect(shareOf(parted)).toBeGreaterThanOrEqual(0.9);
  });
});

describe('among generated ions', () => {
  const { width } = ANALYSERS.adc;
  const random = seeded(4);
  const sharp = CENTRES.map((mz) => [mz, 300]);
  const sharpShape = shapeOf(ionScan(random, [...sharp, ...strayIons(random, 200)]));
  const envelopes = (ions) => series(6, (at) => [2000 + 150 * at, ions, 6]);

  test('close pairs neither broaden the width nor pass for envelopes', () => {
    const pairs = CENTRES.slice(0, 10).flatMap((mz) => [mz, mz + 1.3 * width(mz)].map((each) => [each, 1500]));
    const peaks = picked(ionScan(random, [...pairs, ...sharp.slice(25), ...strayIons(random, 200)]));
    for (const mz of CENTRES.slice(0, 10)) expect(mainPeaks(peaks, mz, 1)).toHaveLength(2);
  });

  test('unresolved envelopes are one peak each, above sharp peaks that stay apart', () => {
    const peaks = picked(ionScan(random, [...sharp, [500 + 2 * width(500), 300], ...envelopes(400)]));
    for (const [mz] of envelopes()) expect(mainPeaks(peaks, mz, 15)).toEqual([expect.closeTo(mz, 0)]);
    expect(mainPeaks(peaks, 500, 1)).toHaveLength(2);
  });

  test('a well-counted peak twice as broad as the others stays whole', () => {
    const broad = CENTRES.map((mz) => [mz, 400, 2 * width(mz)]);
    const peaks = picked(ionScan(random, broad), sharpShape);
    expect(shareOf((mz) => mainPeaks(peaks, mz, 4 * width(mz)).length === 1)).toBeGreaterThanOrEqual(0.9);
  });

  test.each([3, 5, 12, 30, 300])('envelopes %i widths broad are one peak each, among sharp peaks', (times) => {
    const states = series(8, (at) => 24_000 / (27 - 2 * at)).map((mz) => [mz, 300 * times ** 0.5, times * width(mz)]);
    const peaks = picked(ionScan(random, [...sharp.slice(0, 30), ...states, [1010, 300], ...strayIons(random, 300)]));
    for (const [mz, ions, broad] of states) {
      expect(mainPeaks(peaks, mz, 1.5 * broad)).toHaveLength(1);
      expect(peaks.intensity[peaks.mz.indexOf(mainPeaks(peaks, mz, broad)[0])] / ANALYSERS.adc.ion).toBeGreaterThan(
        0.8 * ions,
      );
    }
  });

  test('humps of chemical noise at every m/z are baseline, and decide no width', () => {
    const humps = series(200, (at) => [600.4 + 1.0005 * at, 600 * (0.5 + random()), 0.4]);
    const scan = ionScan(random, [...sharp.slice(0, 10), ...humps]);
    expect(shapeOf(scan).envelopes).toBeUndefined();
    expect(widthAt(shapeOf(scan), 550) / width(550)).toBeCloseTo(1, 0);
    const { mz, intensity } = picked(scan);
    expect(sum(intensity.filter((_, at) => mz[at] > 600))).toBeLessThan(0.5 * sum(scan.intensity));
  });

  test('sharp peaks stay apart where only envelopes were measured', () => {
    const scan = ionScan(
      random,
      [2000, 2000.5, 2001].map((mz) => [mz, 500]),
    );
    expect(mainPeaks(picked(scan, shapeOf(ionScan(random, envelopes(1000)))), 2000, 9)).toEqual(
      [2000, 2000.5, 2001].map((mz) => expect.closeTo(mz, 1)),
    );
  });

  test('resolved isotopes are not taken for their envelope', () => {
    const isotopes = series(15, (at) => [1200 + 2 * at * width(1200), 200 * Math.exp(-((at - 7) ** 2) / 50)]);
    const { mz } = picked(ionScan(random, isotopes));
    expect(isotopes.filter(([truth]) => mz.some((found) => Math.abs(found - truth) < 0.025))).toHaveLength(15);
  });

  test('a baseline becomes no tall peak, and swells none', () => {
    const scan = ionScan(random, [...strayIons(random, 6000, 695, 705), [700, 300]]);
    const { mz, intensity } = picked(scan, sharpShape);
    const ions = intensity.map((value) => value / ANALYSERS.adc.ion);
    const top = ions.indexOf(Math.max(...ions));
    expect(Math.abs(ppm(mz[top], 700))).toBeLessThan(10);
    expect(ions[top] / 300).toBeCloseTo(1, 0);
    expect(Math.max(...ions.toSpliced(top, 1))).toBeLessThan(60);
  });

  test('peaks on a baseline that is never zero are found along the whole scan', () => {
    const centres = series(30, (at) => 300 + 23.1 * at);
    const mz = series(66_000, (at) => massAt(47_000 + at));
    const intensity = mz.map(() => Math.round(60 + 20 * random()));
    for (const centre of centres) {
      const { positions, intensities } = detect(random, [[centre, 300]]);
      positions.forEach((position, at) => (intensity[position - 47_000] += intensities[at]));
    }
    const peaks = picked({ mz, intensity });
    const tall = peaks.mz.filter((_, at) => peaks.intensity[at] > 500);
    expect(tall).toHaveLength(centres.length);
    expect(Math.max(...tall.map((found, at) => Math.abs(ppm(found, centres[at]))))).toBeLessThan(8);
    const areas = peaks.intensity.filter((value) => value > 500);
    expect(sum(areas) / (centres.length * 300 * ANALYSERS.adc.ion)).toBeCloseTo(1, 1);
  });

  test('pulses of several samples are not taken for peaks', () => {
    const scan = ionScan(random, envelopes(2000), { ...ANALYSERS.adc, ion: 40, pulse: [0.25, 0.5, 0.25] });
    for (const [mz] of envelopes()) expect(mainPeaks(picked(scan), mz, 15)).toHaveLength(1);
  });
});

test('any signal gains no intensity, and gives rising peaks within its range', () => {
  fc.assert(
    fc.property(
      fc.array(fc.oneof(fc.constant(0), fc.nat(20), fc.nat(5000)), { minLength: 2, maxLength: 200, size: 'max' }),
      (intensity) => {
        const { mz, intensity: areas } = picked({ mz: intensity.map((_, at) => massAt(50_000 + at)), intensity });
        expect(sum(areas)).toBeLessThanOrEqual(sum(intensity));
        expect(
          mz.every((value, at) => value > (mz[at - 1] ?? massAt(49_999)) && value <= massAt(50_000 + intensity.length)),
        ).toBe(true);
      },
    ),
    { numRuns: 300, seed: 1 },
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
  // Each loses its tail to the other, which moves it by a hundredth.
  expect(spectra[0].mz).toEqual([expect.closeTo(304.125, 2), expect.closeTo(305.135, 2)]);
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

describe('--peak-width', () => {
  const pair = [800, 800.2].map((mz) => [mz, 10_000]);
  const run = { functions: [{ scans: [{ time: 1, ...profileScan(pair) }] }] };
  const count = async (peakWidth) => (await converted(run, { centroid: true, peakWidth })).spectra[0].mz.length;

  test('takes a resolution or a width in place of the measured one', async () => {
    expect([await count(undefined), await count(2000), await count('0.5Da'), await count('0.07da')]).toEqual([
      2, 1, 1, 2,
    ]);
  });

  test.each([0.5, '0.5', '-1Da', '20ppm'])('refuses %j', async (width) => {
    await expect(count(width)).rejects.toThrow('a resolution such as 20000, or a width such as 0.5Da');
  });

  test('is refused where nothing is picked', async () => {
    await expect(converted(run, { peakWidth: 2000 })).rejects.toThrow('--peak-width needs --centroid');
  });

  test('is advised where the measured width is implausible', async () => {
    const mz = series(400, (at) => 300 + at / 16);
    const intensity = mz.map((value) => Math.round(20_000 * Math.exp(-(((value - 312) / 1.5) ** 2) / 2)));
    const scans = [{ time: 1, mz, intensity, profile: true }];
    const { result } = await converted({ functions: [{ type: TYPES.scan, layout: 9, scans }] }, { centroid: true });
    expect(result.warnings).toEqual([
      expect.stringMatching(/peak width of 3.\d\d m\/z is implausible for a quadrupole/),
    ]);
  });
});
