import { describe, expect, test } from 'vitest';
import { referenceMzOf } from '../../src/algorithms/lock-mass/lock-compound.ts';
import { converted } from '../support/helpers.js';
import { centroidScan, frameScan, noise, ppm, profileScan, seeded } from '../support/peaks.js';
import { LEUCINE_ENKEPHALIN as LOCK, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const ANALYTES = [195.0877, 609.2807, 1100.5];
const PRECURSOR = 609.2807;
const MINUTES = 12;
const DRIFTS = {
  rising: (time) => -20 + (120 * time) / MINUTES,
  wandering: (time) => 70 * Math.sin(time / 3) - 30,
  steady: () => 45,
};

/** Lock scans have noise, a gap, weak and outlying scans, a stronger neighbour for a while, and a weaker one throughout. */
function driftingRun(drift, makeScan, seed) {
  const random = seeded(seed);
  const measured = (mz, time, extra = 0) => mz * (1 + (drift(time) + extra) * 1e-6);
  const lockPeaks = (at, time) => {
    const peaks = [[measured(LOCK, time, -170), 900], ...noise(random, 300, 6, 545, 570)];
    if (at >= 45 && at < 53) peaks.push([measured(LOCK, time, 150), 60_000]);
    if ((at >= 20 && at < 27) || at === 0) return peaks;
    if (at % 17 === 5) return [...peaks, [measured(LOCK, time, 12), 60]];
    return [...peaks, [measured(LOCK, time, at % 23 === 11 ? 35 : at === 38 ? -7 : 0.25 * random.normal()), 8000]];
  };
  const times = series(24, (at) => 0.03 + at / 2);
  return {
    functions: [
      { scans: times.map((time) => ({ time, ...makeScan(ANALYTES.map((mz) => [measured(mz, time), 20_000])) })) },
      {
        type: TYPES.tofMsMs,
        heading: 'TOF SURVEY FUNCTION',
        scans: times.map((time) => ({
          time: time + 0.01,
          statistics: { setMass: measured(PRECURSOR, time) },
          ...makeScan([[measured(ANALYTES[0], time + 0.01), 9000]]),
        })),
      },
      {
        lockSpray: true,
        method: { 'Lock Mass': LOCK },
        scans: series(6 * MINUTES, (at) => ({ time: at / 6, ...makeScan(lockPeaks(at, at / 6)) })),
      },
    ],
  };
}

describe.each([
  ['continuum', (peaks) => profileScan(peaks, { resolution: 20_000 })],
  ['centroid', centroidScan],
])('in %s data', (_, makeScan) => {
  test.each(
    Object.keys(DRIFTS).flatMap((name) => [
      [name, 1],
      [name, 2],
    ]),
  )('a %s error is corrected to 1 ppm (seed %i)', async (name, seed) => {
    const { spectra, result, head } = await converted(driftingRun(DRIFTS[name], makeScan, seed), { centroid: true });
    const errors = spectra.flatMap(({ mz, params }) => [
      ...mz.map((value, at) => ppm(value, ANALYTES[at])),
      ...(params['ms level'] === 2 ? [ppm(params['selected ion m/z'], PRECURSOR)] : []),
    ]);
    expect(errors).toHaveLength(24 * 5);
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1);
    expect(result.lockMass[0].scansUsed).toBeGreaterThan(50);
    expect(result.lockMass[0].scansUsed).toBeLessThan(58);
    expect(head).toContain('m/z calibration');
    expect(ppm(spectra[1].params['isolation window target m/z'], PRECURSOR)).toBeCloseTo(DRIFTS[name](0.03), 0);
  });
});

const shifted = (mz, error) => mz * (1 + error * 1e-6);
const scansOf = (peaks, extra) => series(4, (time) => ({ time, ...centroidScan(peaks), ...extra }));
const simpleRun = ({ lock = {}, method, analyte = {} } = {}) => ({
  method,
  functions: [
    { scans: scansOf([[shifted(400, 30), 99]]), ...analyte },
    { lockSpray: true, scans: scansOf([[shifted(LOCK, 30), 999]]), ...lock },
  ],
});
const firstError = ({ spectra }) => Math.round(ppm(spectra[0].mz[0], 400)) + 0;

test.each([
  ['Leu Enk Neg Sens 2014', 'negative', 554.262],
  ['LeuEnk', 'positive', LOCK],
  ['Leucine Enkephalin Single Point MS', 'positive', LOCK],
  ['GFP Prec Res', 'positive', 785.8421],
  ['Glu-Fib', 'positive', 785.8421],
  ['GFP fragment', 'positive', undefined],
  ['Sample', 'positive', undefined],
])('"%s" in %s mode is %s', (name, polarity, mz) => expect(referenceMzOf(name, polarity)).toBe(mz));

test('the reference comes from the user, else the method, else the compound', async () => {
  const method = { 'Experiment Reference Compound Name:': 'Leu Enk' };
  const lock = { method: { 'Lock Mass': shifted(LOCK, 10) } };
  const outputs = [
    await converted(simpleRun({ method })),
    await converted(simpleRun({ method, lock })),
    await converted(simpleRun({ method, lock }), { lockMass: shifted(LOCK, 20) }),
  ];
  expect(outputs.map((output) => [firstError(output), output.result.lockMass[0].referenceFrom])).toEqual([
    [0, 'compound'],
    [10, 'method'],
    [20, 'option'],
  ]);
  expect(firstError(await converted(simpleRun({ method }), { lockMass: 'off' }))).toBe(30);
});

test.each([
  ['no reference', {}, /does not state its lock mass/],
  ['an unknown compound', { method: { 'Experiment Reference Compound Name:': 'Mine' } }, /"Mine" is not known/],
  ['no peak', { method: { 'Lock Mass': 785.8426 } }, /no convincing lock peak/],
  [
    'only noise',
    {
      method: { 'Lock Mass': LOCK },
      lock: { scans: series(9, (time) => ({ time, ...centroidScan(noise(seeded(time), 2000, 40, 550, 560)) })) },
    },
    /no convincing/,
  ],
  [
    'a lock spray of the other polarity',
    { method: { 'Lock Mass': LOCK }, lock: { negative: true } },
    /no positive lock-spray scans/,
  ],
])('with %s, auto warns and leaves the masses alone', async (_, recipe, cause) => {
  const output = await converted(simpleRun(recipe));
  expect(firstError(output)).toBe(30);
  expect(output.result.warnings).toEqual([expect.stringMatching(cause)]);
  expect(output.result.warnings[0]).toContain('--lockmass ');
  expect(output.head).not.toContain('m/z calibration');
});

test('a given value that is not found is an error, unless the tolerance reaches it', async () => {
  await expect(converted(simpleRun(), { lockMass: 556.5 })).rejects.toThrow(
    /no convincing lock peak lies within 200 ppm of m\/z 556.5/,
  );
  await expect(converted({ functions: [simpleRun().functions[0]] }, { lockMass: LOCK })).rejects.toThrow(
    /no lock-spray scans/,
  );
  expect(
    (await converted(simpleRun(), { lockMass: { positive: 556.5, negative: 556.5, tolerance: 0.5 } })).result.lockMass,
  ).toHaveLength(1);
});

test('a fast, curved drift is followed through every scan', async () => {
  const error = (time) => 50 + 45 * Math.sin((Math.PI * time) / 2);
  const scansAt = (mz, offset) =>
    series(13, (at) => ({ time: offset + at / 6, ...centroidScan([[shifted(mz, error(offset + at / 6)), 999]]) }));
  const { spectra, result } = await converted(
    simpleRun({ analyte: { scans: scansAt(400, 0.02) }, lock: { scans: scansAt(LOCK, 0) } }),
    { lockMass: LOCK },
  );
  expect(result.lockMass[0].scansUsed).toBe(13);
  expect(Math.max(...spectra.map(({ mz }) => Math.abs(ppm(mz[0], 400))))).toBeLessThan(1);
});

test('a lock spray that stops early, or never starts, is a warning', async () => {
  const recipe = {
    method: { 'Lock Mass': LOCK },
    analyte: { scans: [0, 30].map((time) => ({ time, ...centroidScan([[400, 9]]) })) },
  };
  expect((await converted(simpleRun(recipe))).result.warnings).toEqual([
    expect.stringContaining('not seen for 27 min'),
  ]);
  expect((await converted(simpleRun({ ...recipe, lock: { scans: [] } }))).result.warnings).toEqual([
    expect.stringContaining('not lock-mass corrected'),
  ]);
});

test('a lasting rival to the lock peak is a warning', async () => {
  const lock = {
    scans: scansOf([
      [shifted(LOCK, 30), 999],
      [shifted(LOCK, -60), 900],
    ]),
  };
  expect((await converted(simpleRun({ lock }), { lockMass: LOCK })).result.warnings).toEqual([
    expect.stringContaining('another strong peak'),
  ]);
});

test('each polarity has its own reference and error', async () => {
  const negative = [
    { negative: true, scans: scansOf([[shifted(400, -50), 99]]) },
    { negative: true, lockSpray: true, scans: scansOf([[shifted(554.262, -50), 999]]) },
  ];
  const { spectra } = await converted(
    { functions: [...simpleRun().functions, ...negative] },
    { lockMass: { positive: LOCK, negative: 554.262 } },
  );
  expect(spectra.slice(0, 2).map(({ mz }) => mz[0])).toEqual([expect.closeTo(400, 4), expect.closeTo(400, 4)]);
});

test('scans stored as calibrated, and set masses that were typed, are not corrected', async () => {
  const scans = [true, false].map((calibrated, time) => ({
    time,
    calibrated,
    ...centroidScan([[shifted(400, 30), 99]]),
  }));
  const analyte = {
    type: TYPES.tofMsMs,
    heading: 'TOF MSMS FUNCTION',
    method: { 'Set Mass': '785.8' },
    statistics: { setMass: 785.8125 },
    scans,
  };
  const { spectra } = await converted(simpleRun({ analyte }), { lockMass: LOCK });
  expect(spectra.map(({ mz, params }) => [Math.abs(Math.round(ppm(mz[0], 400))), params['selected ion m/z']])).toEqual([
    [30, 785.8125],
    [0, 785.8125],
  ]);
});

test('mobility points are corrected', async () => {
  const analyte = {
    mobility: 'packed',
    statistics: { pusher: 9000 },
    scans: [{ time: 1, ...frameScan({ 3: [[shifted(400, 30), 9000]] }, 5) }],
  };
  const [{ mz, arrays }] = (await converted(simpleRun({ analyte }), { lockMass: LOCK, centroid: true })).spectra;
  expect(Math.abs(ppm(mz[0], 400))).toBeLessThan(0.5);
  expect(arrays['raw ion mobility']).toEqual([3000 / 9000]);
});
