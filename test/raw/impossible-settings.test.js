import { join } from 'node:path';
import { expect, test } from 'vitest';
import { converted, edit, makeRun } from '../support/helpers.js';
import { mixedRun, series, sonarRun } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';

const scans = (more) => series(3, (time) => ({ time, mz: [100, 200], intensity: [1, 2], ...more?.(time) }));
const mrm = (more) => ({
  type: TYPES.mrm,
  layout: 11,
  segments: [[300, 200, 0.1]],
  scans: [{ time: 0, intensity: [5] }],
  ...more,
});
const product = (statistics) => ({
  type: TYPES.tofMsMs,
  statistics: { setMass: 400 },
  scans: scans((time) => time === 1 && { statistics }),
});

test.each([
  [mrm({ segments: [[0, 200, 0.1]] }), /channel mass 0/],
  [mrm({ segments: [[300, 1e20, 0.1]] }), /channel mass 1000/],
  [mrm({ segments: [[300, 200, 1e9]] }), /dwell time 1000000000/],
  [{ segments: [[-50, 1200, 1]], scans: scans() }, /scan limit -50/],
  [{ type: TYPES.product, setMass: 1e-30, scans: scans() }, /set mass 1e-30/],
])('an impossible setting in the function table is damage (%#)', async (fn, setting) => {
  const run = makeRun({ functions: [fn, { scans: scans() }] });
  await expect(converted(run)).rejects.toThrow(/_FUNCTNS.INF: is damaged: function 1 has the impossible/);
  const { result, spectra } = await converted(run, { salvage: true });
  expect([result.losses, spectra.length]).toEqual([[expect.stringMatching(setting)], 3]);
});

test('junk in a setting that the function does not use is no damage', async () => {
  const sir = mrm({ type: TYPES.sir, segments: [[300, 1e30, 0.1]] });
  const fullScan = { setMass: 1e30, statistics: { setMass: 1e-30, pusher: 1 }, scans: scans() };
  expect((await converted({ functions: [sir, fullScan] })).result.warnings).toEqual([]);
});

test.each([
  [{ functions: [product({ cone: 16_414 })] }, /STS: its coneVoltage values are not all possible/],
  [{ functions: [product({ setMass: 1e20 })] }, /STS: its setMass values are not all possible/],
  [{ functions: [product({ setMass: 1e-20 })] }, /does not give the precursor m\/z of every scan/],
  [{ functions: [mrm({ voltages: [[30, 8206]] })] }, /EE: has the impossible voltage 8206/],
  [{ functions: [{ scans: scans((time) => ({ profile: time > 0 })) }] }, /only scan 1 is not flagged as continuum/],
  [
    { functions: [mrm()], analog: [{ name: 'pump', points: series(9, (at) => [at, at === 4 ? 1e21 : 50]) }] },
    /_CHRO001.DAT: is damaged from point 4/,
  ],
])('an impossible value that a conversion can do without is a warning (%#)', async (recipe, warning) => {
  expect((await converted(recipe)).result.warnings).toContainEqual(expect.stringMatching(warning));
});

test('the flags of an empty scan do not matter', async () => {
  const fn = { scans: scans((time) => (time > 0 ? { profile: true } : { mz: [], intensity: [] })) };
  expect((await converted({ functions: [fn] })).result.warnings).toEqual([]);
});

test.each([
  ['a lock peak', {}, (bytes) => void bytes.writeUInt32LE(0x1fffffff, 0)],
  ['a sign', { layout: 9 }, (bytes) => bytes.set([0xff, 0xff])],
  ['an absorbance', { type: TYPES.diodeArray, layout: 9 }, (bytes) => bytes.set([0xff, 0x7f, bytes[2] | 15])],
])('%s that is impossible is damage, although the stored total does not show it', async (_, fn, change) => {
  const run = makeRun({ functions: [{ ...fn, scans: scans(() => ({ intensity: [0, 20_000] })) }] });
  edit(join(run, '_FUNC001.DAT'), change);
  await expect(converted(run, { uv: true })).rejects.toThrow(/scan 1 is damaged: point 1 has the impossible intensity/);
});

test('a method that makes drift times impossible is damage', async () => {
  const recipe = mixedRun();
  recipe.method['ADC Pushes Per IMS Increment'] = '1e308';
  await expect(converted(recipe)).rejects.toThrow(/_extern.inf: gives function 1 impossible drift times/);
});

test('an impossible set mass in the method is no precursor', async () => {
  const fn = { type: TYPES.tofMsMs, method: { 'Set Mass': '1e308' }, scans: scans() };
  expect((await converted({ functions: [fn] })).result.warnings).toEqual([
    expect.stringMatching(/does not give the precursor/),
  ]);
});

test('an impossible SONAR calibration is a warning', async () => {
  const recipe = sonarRun();
  recipe.files['_sonar.inf'] = 'Calibration=300,-1,0,1\nCalibration=900,6,7,1e308\n';
  expect((await converted(recipe)).result.warnings).toContainEqual(
    expect.stringMatching(/^_sonar.inf: .*is not an m\/z and three bins/),
  );
});

test.each([1e38, -1e38])('a processed spectrum at %d min is damage', async (time) => {
  const recipe = mixedRun();
  recipe.files['_PROC001.IDX'].writeFloatLE(time, 12);
  await expect(converted(recipe, { processed: true })).rejects.toThrow(/_PROC001.IDX: has no valid time/);
});

test("molecular masses are impossible in a function's only scan too", async () => {
  const run = makeRun({ functions: [{ scans: scans().slice(0, 1) }] });
  edit(join(run, '_FUNC001.IDX'), (bytes) => void (bytes[7] |= 0x20));
  await expect(converted(run)).rejects.toThrow(/scan 1 of function 1 is flagged as holding molecular masses/);
});

test('a point that turns into a huge lock peak is missed in the total', async () => {
  const run = makeRun({ functions: [{ scans: scans(() => ({ intensity: [12, 40] })) }] });
  edit(join(run, '_FUNC001.DAT'), (bytes) => void (bytes[3] = 0x17));
  expect((await converted(run)).result.warnings).toEqual([expect.stringMatching(/1 scan do not add up/)]);
});

test('a last scan hours after the others is a warning, even in a run with no end time', async () => {
  const late = series(9, (at) => ({ time: at < 8 ? at / 4 : 512, mz: [100], intensity: [1] }));
  expect((await converted({ functions: [{ scans: late }] })).result.warnings).toEqual([
    expect.stringMatching(/scan 9 of function 1 lies long after the others/),
  ]);
});
