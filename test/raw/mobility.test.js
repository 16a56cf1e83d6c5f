import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openRun } from '../../src/index.ts';
import { converted, edit, ids, makeRun } from '../support/helpers.js';
import { frameScan, massAt, summedProfile } from '../support/peaks.js';
import { mixedRun, series } from '../support/recipes.js';

const EMPTY = { positions: [], intensities: [] };
/** With steps that need more than 16 bits, in position and in intensity. */
const BINS = [
  EMPTY,
  { positions: [100, 101, 90_000], intensities: [5, 70_000, 3] },
  { positions: [101, 103], intensities: [2, 4] },
];
const frame = (time) => ({ time, ...summedProfile(BINS), bins: BINS });
const driftFunction = (mobility) => ({ mobility, statistics: { pusher: 10_000 }, scans: [frame(1), frame(2)] });
const positionsOf = (mz) =>
  mz.map((value) =>
    [99, 100, 101, 102, 103, 104, 89_999, 90_000, 90_001].find((at) => Math.abs(massAt(at) / value - 1) < 2e-7),
  );

describe.each(['plain', 'flagged', 'packed'])('the %s layout', (layout) => {
  const recipe = { method: { 'ADC Pushes Per IMS Increment': 2 }, functions: [driftFunction(layout)] };

  test('gives frames with a drift time for each point', async () => {
    const { spectra } = await converted(recipe);
    expect(ids(spectra)).toEqual(['merged=1 function=1 block=1', 'merged=2 function=1 block=2']);
    expect(positionsOf(spectra[1].mz)).toEqual([100, 101, 90_000, 101, 103]);
    expect(spectra[1].arrays).toMatchObject({
      intensity: [5, 70_000, 3, 2, 4],
      'raw ion mobility': [0.2, 0.2, 0.2, 0.4, 0.4],
    });
  });

  test('gives every bin, empty ones too', async () => {
    const { spectra } = await converted(recipe, { mobility: 'bins' });
    expect(ids(spectra)).toEqual(series(6, (at) => `function=1 process=0 scan=${at + 1}`));
    expect(
      spectra.slice(3).map(({ params }) => [params['ion mobility drift time'], params['total ion current']]),
    ).toEqual([
      [0, 0],
      [0.2, 70_008],
      [0.4, 6],
    ]);
    expect(spectra[0].xml).toContain('encodedLength="0"');
  });

  test('is refused where a frame does not add up', async () => {
    const wrong = { ...frame(2), bins: [EMPTY, BINS[1], { positions: [101, 103], intensities: [2, 5] }] };
    const run = makeRun({ functions: [{ ...driftFunction(layout), scans: [frame(1), wrong] }] });
    await expect(converted(run)).rejects.toThrow(
      /_func001.cdt: function 1, frame 2 .*add up to 5 .* has 4; --mobility sum/,
    );
    expect(ids((await converted(run, { salvage: true })).spectra)).toEqual([
      'merged=1 function=1 block=1',
      'function=1 process=0 scan=2',
    ]);
  });
});

test.each([
  [
    'an unknown layout',
    '_func001.ind',
    (path) => edit(path, (bytes) => void (bytes[0] = 7)),
    /unknown mobility layout 07010222, from frame 1.*function 1/,
  ],
  [
    'an absurd bin count',
    '_func001.ind',
    (path) => edit(path, (bytes) => void bytes.writeUInt32LE(2 ** 31, 4)),
    /claims 2147483648 bins/,
  ],
  ['a missing .cdt', '_func001.cdt', rmSync, /_func001.cdt: is missing/],
  ['a missing .ind', '_func001.ind', rmSync, /_func001.ind: is missing/],
  ['no pusher frequency', '_FUNC001.STS', rmSync, /pusher frequency/],
])('%s points to --mobility sum, which works', async (_, file, damage, message) => {
  const run = makeRun({ functions: [driftFunction('packed')] });
  damage(join(run, file));
  await expect(converted(run)).rejects.toThrow(message);
  await expect(converted(run)).rejects.toThrow('--mobility sum');
  expect((await converted(run, { mobility: 'sum' })).spectra[0].params['total ion current']).toBe(70_014);
});

test("the method's pusher interval stands in for lost statistics, with a warning", async () => {
  const run = makeRun({
    method: { PusherInterval: '110.000000', PusherOffset: '0.250000' },
    functions: [driftFunction('packed')],
  });
  rmSync(join(run, '_FUNC001.STS'));
  const { spectra, result } = await converted(run, { mobility: 'bins' });
  expect(spectra[2].params['ion mobility drift time']).toBeCloseTo(0.2205, 9);
  expect(result.warnings).toEqual([expect.stringContaining('pusher frequency')]);
});

test('zeros are kept, dropped, or put on the grid around each run of points', async () => {
  const recipe = { functions: [driftFunction('packed')] };
  const { spectra } = await converted(recipe, { mobility: 'bins', zeros: 'flanked' });
  expect(spectra.slice(0, 3).map(({ mz }) => positionsOf(mz))).toEqual([
    [],
    [99, 100, 101, 102, 89_999, 90_000, 90_001],
    [100, 101, 102, 103, 104],
  ]);
  expect(spectra[2].intensity).toEqual([0, 2, 0, 4, 0]);
  const summed = async (zeros) => (await converted(recipe, { mobility: 'sum', zeros })).spectra[0].intensity;
  expect(await summed('stored')).toEqual([0, 5, 70_002, 0, 4, 0, 0, 3, 0]);
  expect(await summed('flanked')).toEqual(await summed('stored'));
  expect(await summed('none')).toEqual([5, 70_002, 4, 3]);
});

test.each([
  ['as the method announces', { 'Save Collapsed Retention Time Data': 'Yes' }],
  ['by its times alone', {}],
])('a collapsed function is recognised %s', async (_, method) => {
  const collapsed = { ...driftFunction('flagged'), method: null, scans: series(3, (bin) => frame(bin / 10)) };
  const { spectra, result } = await converted({ functions: [{ ...driftFunction('flagged'), method }, collapsed] });
  expect(spectra).toHaveLength(2);
  expect(result.leftOut).toEqual([{ description: expect.stringMatching(/collapsed.*function 2/) }]);
});

test.each(['ETD REFILL FUNCTION', 'REFERENCE'])(
  'a collapsed function with blank statistics is recognised although a section %s has its number',
  async (heading) => {
    const collapsed = { mobility: 'flagged', heading, scans: series(3, (bin) => frame(bin / 10)) };
    const functions = [driftFunction('flagged'), collapsed];
    const { spectra, result } = await converted({ functions, method: { PusherInterval: '100.0' } });
    expect(spectra.map(({ params }) => params['ms level'])).toEqual([1, 1]);
    expect(result.leftOut).toEqual([{ description: expect.stringMatching(/collapsed.*function 2/) }]);
  },
);

describe('SONAR', () => {
  const method = {
    UseSONARMode: 'TRUE',
    SONARQuadrupoleStartMass: '400.0',
    SONARQuadrupoleStopMass: '1000.0',
    SONARQuadrupolePeakWidth: '20',
  };
  const calibration = 'Calibration=400,-1.1422,2.5378,7.1251\r\nCalibration=1000,207.3578,211.2178,216.0451';
  const scans = (time) => [{ time, ...frameScan({ 0: [[300, 50]], 10: [[450, 80]] }) }];
  const recipe = (files) => ({
    files,
    functions: [
      { mobility: 'packed', method, scans: scans(1) },
      // As in real methods, the high-energy section does not mention SONAR.
      { mobility: 'packed', method: { 'Ramp High Energy from': '14.0 to 36.0' }, scans: scans(1.01) },
    ],
  });
  const bounds = ({ params }) =>
    ['lower', 'upper'].map((side) => Number(params[`scanning quadrupole position ${side} bound`].toFixed(4)));

  test("bins have the vendor's bounds, which are isolation windows at high energy", async () => {
    const { spectra, result } = await converted(recipe({ '_sonar.inf': calibration }), { mobility: 'bins' });
    expect([bounds(spectra[0]), bounds(spectra[200])]).toEqual([
      [379.5373, 403.2869],
      [379.5373, 403.2869],
    ]);
    expect(spectra[0].xml).not.toMatch(/precursor|drift time/);
    const { params } = spectra[200];
    expect(params['ms level']).toBe(2);
    expect(params['isolation window target m/z'] - params['isolation window lower offset']).toBeCloseTo(379.5373, 4);
    expect(params['isolation window target m/z'] + params['isolation window upper offset']).toBeCloseTo(403.2869, 4);
    expect(result.warnings).toEqual([]);
  });

  test('frames have the bounds as arrays, from the calibration that fits the method', async () => {
    const other =
      '[SONAR#1]\nStart M/Z=100\nEnd M/Z=500\nQuadrupole Window=20\nCalibration=100,0,1,2\nCalibration=500,190,191,192\n';
    const own = `[SONAR#2]\nStart M/Z=400.0\nEnd M/Z=1000.0\nQuadrupole Window=20.0\n${calibration}`;
    const { arrays } = (await converted(recipe({ '_sonar.inf': other + own }))).spectra[1];
    expect(arrays['raw ion mobility']).toBeUndefined();
    expect(arrays['scanning quadrupole position lower bound m/z'][0]).toBeCloseTo(379.5373, 4);
    expect(arrays['scanning quadrupole position upper bound m/z'].at(-1)).toBeCloseTo(432.0639, 4);
  });

  test.each([{}, { '_sonar.inf': 'Calibration=400,1' }])(
    'with %j the method gives the bounds, with a warning',
    async (files) => {
      const { spectra, result } = await converted(recipe(files), { mobility: 'bins' });
      expect([bounds(spectra[0]), bounds(spectra[199])]).toEqual([
        [391.5, 411.5],
        [988.5, 1008.5],
      ]);
      expect(result.warnings).toEqual([expect.stringMatching(/^_sonar.inf: .*start mass, stop mass and width/)]);
    },
  );
});

test('a cross section follows the calibration, and needs one', async () => {
  const path = makeRun(mixedRun());
  const expected = (300.5 * (5 - (1.45 * 20) / 1000 + 0.5) ** 0.55 * 2) / Math.sqrt((800 * 28.0134) / 828.0134);
  const run = await openRun(path);
  expect([run.ccs(5, 400, 2), run.ccs(5, 400, -2)]).toEqual([expect.closeTo(expected, 9), expect.closeTo(expected, 9)]);
  expect(() => run.ccs(5, 400, 0)).toThrow(RangeError);
  writeFileSync(join(path, 'mob_cal.csv'), '* Coefficient: 300\n');
  const uncalibrated = await openRun(path);
  expect(uncalibrated.info.warnings).toEqual([expect.stringMatching(/mob_cal.csv: .*Exponent/)]);
  expect(() => uncalibrated.ccs(5, 400, 2)).toThrow(/no CCS calibration/);
});
