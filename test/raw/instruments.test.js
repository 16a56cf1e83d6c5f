import { copyFileSync, rmSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openRun, verify } from '../../src/index.ts';
import { converted, edit, ids, makeRun } from '../support/helpers.js';
import { centroidScan, frameScan } from '../support/peaks.js';
import { mixedRun, processedFiles, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';
import { corpus, describeWith, shared } from '../support/shared.js';

const scans = (from, count = 4, mz = 400) => series(count, (at) => ({ time: from + at, ...centroidScan([[mz, 900]]) }));
const levels = ({ spectra }) => spectra.map(({ params }) => params['ms level']).join('');

function withMethod(folder, recipe, ...names) {
  const run = makeRun(recipe);
  for (const name of names) {
    rmSync(join(run, name), { force: true });
    copyFileSync(shared('corpus', 'methods', folder, name), join(run, name));
  }
  return run;
}

describe('a Cyclic IMS', () => {
  const padded = (settings) =>
    Object.fromEntries(Object.entries(settings).map(([key, value]) => [key.padEnd(45), value]));
  const OWN = padded({
    'IMS Cycle Start Delay (ms)': 4682,
    'Pushes Per IMS Increment': 3,
    'ADC Pusher Period (us)': 66,
  });
  const GENERAL = padded({
    'TofADC.IMSCycleStartDelay.Setting': 4682,
    'TofADC.PPIMSInc.Setting': 3,
    'ADC Pusher Period (us)': 66,
  });
  const frames = [{ time: 1, ...frameScan({ 0: [[400, 90]], 199: [[400, 90]] }) }];
  const cyclic = (own, general, more) => ({
    header: { Instrument: 'Cyclic-IMS\r\n#GBB016' },
    method: general,
    functions: [
      {
        heading: 'TOF HDMS FUNCTION',
        method: own,
        mobility: 'packed',
        statistics: { pusher: 15152 },
        scans: frames,
        ...more,
      },
    ],
  });
  const driftRange = ({ spectra }) => [0, -1].map((at) => spectra[0].arrays['raw ion mobility'].at(at).toFixed(3));

  test.each([
    [OWN, {}],
    [{}, GENERAL],
  ])("has MassLynx's drift times, and says so (%#)", async (own, general) => {
    const output = await converted(cyclic(own, general));
    expect([driftRange(output), output.result.warnings]).toEqual([['309.002', '348.403'], []]);
    expect(output.result.steps).toEqual([
      expect.stringMatching(/delay of 4,682 pushes and 3 pushes per bin; msconvert/),
    ]);
    expect(output.head).toMatch(/Cyclic IMS".*"GBB016".*start delay in pushes"[^>]*"4682".*per drift bin"[^>]*"3"/s);
  });

  test("uses the method's period where the statistics have no frequency", async () =>
    expect(driftRange(await converted(cyclic(OWN, {}, { statistics: {} })))).toEqual(['309.012', '348.414']));

  test('with no delay in its method is a warning', async () =>
    expect((await converted(cyclic({}, {}))).result.warnings).toEqual([expect.stringMatching(/no start delay/)]));

  test.each([
    [TYPES.tofMs, 'MS', 1],
    [TYPES.tofMsMs, 'MS', 1],
    [TYPES.tofMsMs, 'SIM', 1],
    [TYPES.tofMsMs, 'MSMS', 2],
  ])('of type %d in mode %s has level %d', async (type, MSMSMode, level) => {
    const method = { ...OWN, MSMSMode, 'Set Mass': 500 };
    const { spectra } = await converted(cyclic(method, {}, { type, statistics: { pusher: 15152, setMass: 500 } }));
    expect([spectra[0].params['ms level'], spectra[0].xml.includes('<precursor')]).toEqual([level, level === 2]);
  });

  test('with an unknown layout names the files that would help', async () => {
    const run = makeRun(cyclic(OWN, {}));
    edit(join(run, '_func001.ind'), (bytes) => bytes.fill(9, 0, 4));
    await expect(converted(run)).rejects.toThrow(/layout 09090909.*_extern.inf.*first megabyte.*--mobility sum/);
  });
});

describe('an acquisition continued over several functions', () => {
  const piece = (from, more) => ({ method: null, calibration: null, scans: scans(from), ...more });

  test('is one stream, whatever the flag of its last piece', async () => {
    const run = makeRun({
      functions: [{ calibration: '0.25,1,T0', scans: scans(0) }, piece(4), piece(8, { lockSpray: true })],
    });
    const output = await converted(run);
    expect([levels(output), new Set(output.spectra.map(({ mz }) => mz[0]))]).toEqual([
      '1'.repeat(12),
      new Set([400.25]),
    ]);
    expect(output.result).toMatchObject({
      warnings: [],
      leftOut: [],
      steps: [
        expect.stringMatching(
          /function 1 continues in functions 2-3.*flag of function 3.*calibration is used for functions 2-3/,
        ),
      ],
    });
    expect(levels(await converted(run, { setLevels: { 1: 2 } }))).toBe('2'.repeat(12));
    expect((await verify(output.path, run)).faults).toEqual([]);
  });

  test('keeps a lock spray that alternates with it, and the level of each of two streams', async () => {
    const lock = { lockSpray: true, method: null, scans: scans(0.2, 8) };
    const high = { method: { 'Ramp High Energy from': '15 to 40' }, scans: scans(0.5) };
    const output = await converted(
      { functions: [{ scans: scans(0) }, high, lock, piece(4), piece(4.5)] },
      { lockMass: 'off' },
    );
    expect([levels(output), output.result.leftOut.length]).toEqual(['12'.repeat(8), 1]);
  });

  test.each([
    ['has a method section', { method: {} }],
    ['has another mass range', { segments: [[60, 1200, 0.5]] }],
    ['has the other polarity', { negative: true }],
  ])('does not take in a later function that %s', async (_, more) => {
    const run = await openRun(makeRun({ functions: [{ scans: scans(0) }, piece(4, more)] }));
    expect(run.info.functions[1].continues).toBeUndefined();
  });
});

describe('TOF MS functions that nothing tells apart', () => {
  const alike = (count) => series(count, (at) => ({ scans: scans(at / 10) }));
  const warningsOf = async (functions, options) => (await converted({ functions }, options)).result.warnings;

  test('two may be MSe', async () => {
    expect(await warningsOf(alike(2))).toEqual([expect.stringMatching(/^functions 1-2 alternate.*--set-level 2=2/)]);
    expect(await warningsOf(alike(2), { setLevels: { 2: 2 } })).toEqual([]);
  });

  test('more may be extended dynamic range', async () => {
    const functions = alike(4).with(1, { lockSpray: true, scans: scans(0) });
    const options = { lockMass: 'off' };
    expect(await warningsOf(functions, options)).toEqual([
      expect.stringMatching(/^functions 1, 3-4 .*interleaved.*--functions 1$/),
    ]);
    expect(await warningsOf(functions, { ...options, functions: '1' })).toEqual([]);
  });

  test.each([{ negative: true }, { statistics: { cone: 80 } }, { scans: scans(4) }])(
    '%j tells them apart',
    async (more) => expect(await warningsOf([{ scans: scans(0) }, { scans: scans(0.5), ...more }])).toEqual([]),
  );
});

test.each(['1,554.2620221', '1,554,2620221'])('ReferenceMass1 %s is the lock mass', async (ReferenceMass1) => {
  const functions = [{ scans: scans(0) }, { lockSpray: true, scans: scans(0.5, 4, 554.2731) }].map((fn) => ({
    ...fn,
    negative: true,
  }));
  const { result, spectra } = await converted({ method: { ReferenceMass1 }, functions });
  expect([result.lockMass[0].referenceMz, spectra[0].mz[0].toFixed(3), result.warnings]).toEqual([
    554.2620221,
    '399.992',
    [],
  ]);
});

describeWith(['corpus'], 'real method files', () => {
  const mse = (statistics, lockMz) => ({
    functions: [
      { statistics: statistics[0], scans: scans(0) },
      { statistics: statistics[1], scans: scans(0.5) },
      { lockSpray: true, scans: scans(0.2, 4, lockMz) },
    ],
  });

  test.each([
    ['g2si-mse', [{ energy: 4 }, { energy: 14 }], 785.8421, [14, 40]],
    ['g2si-hdmse', [], 556.2766, [20, 50]],
    [
      'g2si-hdmse',
      [
        { energy: 4, transfer: 2 },
        { energy: 4, transfer: 2 },
      ],
      556.2766,
      [20, 50],
    ],
    [
      'g2si-hdmse',
      [
        { energy: 4, transfer: 2 },
        { energy: 4, transfer: 35 },
      ],
      556.2766,
      [20, 50],
    ],
  ])('%s with the statistics %j gives MS2', async (folder, statistics, lockMz, ramp) => {
    const output = await converted(withMethod(folder, mse(statistics, lockMz), '_extern.inf'));
    const { params } = output.spectra[1];
    expect([levels(output), output.result.lockMass[0].referenceMz, output.result.warnings]).toEqual([
      '12121212',
      lockMz,
      [],
    ]);
    expect([params['collision energy ramp start'], params['collision energy ramp end']]).toEqual(ramp);
  });

  test('_dda.inf gives the isolation window, unless a width is given', async () => {
    const run = withMethod('dda-isolation', mixedRun(), '_dda.inf');
    const offsets = async (options) => {
      const { spectra, path } = await converted(run, options);
      expect((await verify(path, run)).faults).toEqual([]);
      return ['lower', 'upper'].map((side) => spectra[1].params[`isolation window ${side} offset`]);
    };
    expect([await offsets(), await offsets({ isolationWidth: 4 })]).toEqual([
      [1.05, 2.3],
      [2, 2],
    ]);
  });

  test("a run written by Waters' SDK converts without a complaint", async () => {
    const run = withMethod('sdk-written', { functions: [{ scans: scans(0) }] }, '_extern.inf', '_HEADER.TXT');
    expect((await converted(run)).result).toMatchObject({ spectra: 4, warnings: [] });
  });

  test('info has what tells a function', async () => {
    const first = async (name) => (await openRun(corpus(name))).info.functions[0];
    expect(await first('g2si-mobility')).toMatchObject({
      precursorMz: expect.closeTo(1030.79, 2),
      collisionEnergy: { from: 4, to: 4 },
      transferEnergy: { from: 35, to: 35 },
    });
    expect(await first('tqabs-desi-mrm')).toMatchObject({
      transitions: [{ compound: expect.any(String), precursorMz: expect.closeTo(703.6, 1), collisionEnergy: 30 }, {}],
    });
  });
});

test('a damaged _dda.inf is a warning', async () => {
  const recipe = mixedRun();
  recipe.files['_dda.inf'] = '[IsolationWindow]\nlowerOffset=1\nupperOffset=wide\n';
  expect((await converted(recipe)).result.warnings).toEqual([
    expect.stringMatching(/^_dda.inf: has no readable upperOffset/),
  ]);
});

test('processed sets with a 22-byte record are read, and leftovers are no spectra', async () => {
  const files = {
    ...processedFiles(2, [300, 301], [1, 2], 0x18, { wide: false }),
    '_PROC001.STS': 'x',
    '_PROC003.DAT': Buffer.alloc(12),
  };
  const run = makeRun({ functions: [{ calibration: '0.5,1,T0', scans: scans(0, 1) }], files });
  expect((await converted(run)).result).toMatchObject({
    warnings: [],
    leftOut: [{ description: '1 processed spectrum' }],
  });
  const { spectra, result } = await converted(run, { processed: true });
  expect(spectra[1]).toMatchObject({ id: 'function=1 process=2 scan=1', mz: [300.5, 301.5] });
  expect(result.warnings).toEqual([expect.stringMatching(/^_PROC001.STS, _PROC003.DAT: left out/)]);
});

test.each([
  ['MRT#', 'MS:1003185'],
  ['XEVO-G2XSQTOF#YEA1', 'MS:1003252'],
  ['SYNAPT-XS#DBA1', 'MS:1003183'],
  ['XEVO-TQSmicro#QEA1', 'MS:1002731'],
  ['ACQ-TQD#QBB1', 'MS:1001788'],
  ['XEVO-G3QTOF#YGA1', 'MS:1003380'],
  ['ACQ-RDa#LAA1', 'MS:1003381'],
])('%s is %s', async (Instrument, accession) =>
  expect((await converted({ header: { Instrument }, functions: [{ scans: scans(0, 1) }] })).head).toContain(accession),
);

test('--functions can leave out a function that the run does not declare', async () => {
  const run = makeRun({ functions: [{ scans: scans(0, 1) }, { scans: scans(2) }] });
  truncateSync(join(run, '_FUNCTNS.INF'), 416);
  await expect(converted(run)).rejects.toThrow(/_FUNCTNS.INF: .*--functions 1-1/);
  expect(ids((await converted(run, { functions: '1' })).spectra)).toEqual(['function=1 process=0 scan=1']);
});
