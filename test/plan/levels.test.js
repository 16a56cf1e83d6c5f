import { describe, expect, test } from 'vitest';
import { extractTable } from '../../src/index.ts';
import { converted, ids, makeRun, sum } from '../support/helpers.js';
import { centroidScan, frameScan, isotopes, ppm, profileScan } from '../support/peaks.js';
import { hdmrmRun, quadrupoleDdaRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

describe('MSe', () => {
  const RAMP = { 'Ramp High Energy from': '14.0 to 36.0' };
  const runOf = (functions) => ({
    functions: functions.map((fn, at) => ({
      heading: 'TOF PARENT FUNCTION',
      scans: series(3, (scan) => ({ time: (fn.from ?? 0) + scan + at / 10, mz: [100], intensity: [1] })),
      ...fn,
    })),
  });
  const levels = async (functions, options) => {
    const { spectra } = await converted(runOf(functions), { keepLockSpray: true, lockMass: 'off', ...options });
    return functions.map((_, at) => spectra.find(({ id }) => id.startsWith(`function=${at + 1} `)).params['ms level']);
  };

  test.each([
    RAMP,
    { 'Transfer MS Collision Energy Low (eV)': '14.0', 'Transfer MS Collision Energy High (eV)': '36.0' },
    { 'Trap MS Collision Energy Low (eV)': '14.0', 'Trap MS Collision Energy High (eV)': '36.0' },
    { 'MS Collision Energy Low (eV)': '14,0', 'MS Collision Energy High (eV)': '36,0' },
    { 'Using Auto Transfer MS Collision Energy (eV)': '14.0000 (Ramping to 36.0000)' },
    { 'Collision Energy Ramp Start (eV)': '14.0', 'Collision Energy Ramp End (eV)': '36.0' },
  ])('the function with %j is MS2 over its whole range', async (method) => {
    const { spectra } = await converted(runOf([{ statistics: { energy: 4 } }, { method, statistics: { energy: 14 } }]));
    expect(spectra[0].params['ms level']).toBe(1);
    expect(spectra[1].params).toMatchObject({
      'MSn spectrum': true,
      'ms level': 2,
      'isolation window target m/z': 625,
      'selected ion m/z': 625,
      'isolation window lower offset': 575,
      'isolation window upper offset': 575,
      'collision energy ramp start': 14,
      'collision energy ramp end': 36,
    });
  });

  const gentle = { 'MS Collision Energy Low (eV)': 4, 'MS Collision Energy High (eV)': 6 };
  test.each([
    ['standing first', [{ method: RAMP }, {}], [2, 1]],
    [
      'beside a lock spray that lists a ramp',
      [{}, { lockSpray: true, method: RAMP, statistics: { energy: 30 } }, { method: RAMP }],
      [1, 1, 2],
    ],
    ['beside a gentle ramp', [{ method: gentle }, { method: RAMP }], [1, 2]],
    ['at a fixed energy', [{ statistics: { energy: 4 } }, { statistics: { energy: 4, transfer: 30 } }], [1, 2]],
    ['beside a collision cell that is off', [{ statistics: { cone: 30 } }, { statistics: { energy: 30 } }], [1, 2]],
    ['not for a reference that only the method marks', [{}, { heading: 'REFERENCE', method: RAMP }], [1, 1]],
    [
      'not for the other polarity',
      [{ statistics: { energy: 4 } }, { negative: true, statistics: { energy: 20 } }],
      [1, 1],
    ],
    ['not for a later time segment', [{ statistics: { energy: 4 } }, { from: 5, statistics: { energy: 20 } }], [1, 1]],
    [
      'not for "Parent Survey High CE"',
      [{ statistics: { energy: 4 } }, { method: { 'Parent Survey High CE (V)': 30 }, statistics: { energy: 6 } }],
      [1, 1],
    ],
    [
      'not for a ramp that is junk or unused',
      [
        { method: { 'Ramp High Energy from': '5.4e43 to 5.5e43' } },
        { method: { 'Collision Energy Ramp Start (eV)': 20, 'Collision Energy Ramp End (eV)': 40 } },
      ],
      [1, 1],
    ],
  ])('high energy: %s', async (_, functions, expected) => expect(await levels(functions)).toEqual(expected));

  test.each([
    [30, [expect.stringMatching(/^functions 1-2 alternate.*--set-level 2=2/)]],
    [4, []],
  ])('blank statistics are no evidence of an energy below %d eV', async (energy, warnings) => {
    const { spectra, result } = await converted(runOf([{}, { statistics: { energy } }]));
    expect(spectra.map(({ params }) => params['ms level'])).toEqual(series(6, () => 1));
    expect(result.warnings).toEqual(warnings);
  });

  test('setLevels overrides either way, and must name a function', async () => {
    expect(await levels([{}, { method: RAMP }], { setLevels: { 1: 2, 2: 1 } })).toEqual([2, 1]);
    expect((await converted(runOf([{ method: RAMP }]), { setLevels: { 1: 1 } })).xml).not.toContain('<precursor');
    await expect(levels([{}], { setLevels: { 3: 2 } })).rejects.toThrow(/has no function 3/);
  });
});

describe.each([
  ['centroid', centroidScan],
  ['profile', profileScan],
])('DDA in %s data', (_, makeScan) => {
  const ions = [
    ...isotopes(500.25, 1, 4000),
    ...isotopes(700.35, 2, 4000),
    ...isotopes(900.45, 3, 4000),
    [1000.5, 4000],
  ];
  const fragments = makeScan([
    [175.119, 100],
    [300.1, 40],
  ]);
  const msms = (time, setMass) => ({ time, statistics: { setMass }, ...fragments });
  const recipe = {
    functions: [
      { scans: [1, 2].map((time) => ({ time, ...makeScan(ions) })) },
      {
        type: TYPES.tofMsMs,
        heading: 'TOF SURVEY FUNCTION',
        scans: [
          msms(1.1, 500.27),
          msms(1.2, 500.27),
          msms(1.3, 500.27),
          msms(1.4, 700.33),
          msms(2.1, 700.33),
          msms(2.2, 900.78),
          msms(2.3, 1000.5),
          msms(2.4, 333),
        ],
      },
    ],
  };

  test('scans of one precursor merge, but not across a survey scan', async () => {
    const { spectra, head } = await converted(recipe, { dda: true });
    expect(ids(spectra).slice(0, 5)).toEqual([
      'function=1 process=0 scan=1',
      'merged=1 function=2 process=0 scans=1-3',
      'function=2 process=0 scan=4',
      'function=1 process=0 scan=2',
      'function=2 process=0 scan=5',
    ]);
    expect(spectra[1]).toMatchObject({
      mz: spectra[2].mz,
      intensity: fragments.intensity.map((value) => 3 * value),
      params: { 'sum of spectra': true },
    });
    expect(head).toContain('precursor recalculation');
  });

  test('the selected ion comes from the survey scan, and the target stays', async () => {
    const found = (await converted(recipe, { dda: true, isolationWidth: 3 })).spectra
      .filter(({ ref }) => ref)
      .map(({ params }) => params);
    expect(found.map((params) => params['charge state'])).toEqual([1, 2, 2, 3, undefined, undefined]);
    expect(Math.abs(ppm(found[0]['selected ion m/z'], 500.25))).toBeLessThan(1);
    expect(found[0]).toMatchObject({
      'isolation window target m/z': Math.fround(500.27),
      'isolation window lower offset': 1.5,
    });
    expect(found[0]['peak intensity']).toBe(sum(makeScan([[500.25, 4000]]).intensity));
    expect([found[5]['selected ion m/z'], found[5]['peak intensity']]).toEqual([333, undefined]);
  });

  test('without it every scan stays, and refers to a survey scan only if that is written', async () => {
    const { spectra, xml } = await converted(recipe);
    expect(
      spectra
        .filter(({ ref }) => ref)
        .map(({ ref }) => ref.slice(-1))
        .join(''),
    ).toBe('11112222');
    expect(xml).not.toMatch(/charge state|lower offset/);
    expect((await converted(recipe, { msLevels: [2], dda: true })).xml).not.toContain('spectrumRef');
  });
});

test('DDA merges mobility frames bin by bin', async () => {
  const frames = (times, peaks) => ({
    mobility: 'packed',
    scans: times.map((time) => ({ time, ...frameScan(peaks, 4) })),
  });
  const functions = [
    { ...frames([1], { 1: [[500, 900]] }), statistics: { pusher: 1000 } },
    {
      ...frames([1.1, 1.2], { 1: [[200, 50]], 3: [[200, 20]] }),
      type: TYPES.tofMsMs,
      statistics: { pusher: 1000, setMass: 500 },
    },
  ];
  const [single, merged] = await Promise.all(
    [false, true].map(async (dda) => (await converted({ functions }, { dda })).spectra[1]),
  );
  expect(merged).toMatchObject({
    ref: 'merged=1 function=1 block=1',
    arrays: { ...single.arrays, intensity: single.intensity.map((value) => 2 * value) },
  });
});

test('DDA joins the centroids of a quadrupole as extract does', async () => {
  const run = makeRun(quadrupoleDdaRun());
  const [{ mz, intensity }] = (await converted(run, { dda: true, msLevels: [2] })).spectra;
  expect([mz, intensity]).toEqual([[175.145, 176.14].map((each) => expect.closeTo(each, 3)), [400, 60]]);
  const { rows } = await extractTable('spectrum', run, { functions: [2] });
  expect(rows).toEqual(mz.map((each, at) => [expect.closeTo(each, 4), intensity[at]]));
});

describe('a targeted method whose set mass is a placeholder', () => {
  test.each([false, true])('keeps its typed precursors and all its scans, with dda %s', async (dda) => {
    const { spectra } = await converted(hdmrmRun(), { dda, msLevels: [2] });
    expect(spectra.map(({ params }) => params['selected ion m/z'])).toEqual([600.25, 600.25, 700.5]);
    expect(Math.abs(ppm(spectra[0].mz[0], 300))).toBeLessThan(1);
  });

  test('does not give the placeholder as a precursor where the statistics are blank', async () => {
    const { xml, result } = await converted(hdmrmRun([0, 0, 0]));
    expect(xml).not.toContain('selected ion m/z');
    expect(result.warnings).toEqual(['function 2: the run does not give the precursor m/z of every scan']);
  });
});

test('a targeted run is not merged into one spectrum', async () => {
  const scans = series(3, (time) => ({ time, mz: [100], intensity: [1] }));
  const { spectra, result } = await converted(
    { functions: [{ type: TYPES.tofMsMs, statistics: { setMass: 500 }, scans }] },
    { dda: true },
  );
  expect(spectra).toHaveLength(3);
  expect(result.warnings).toEqual([expect.stringContaining('--dda changes nothing')]);
});
