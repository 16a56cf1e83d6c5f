import { readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError, OptionError } from '../../src/errors.ts';
import { extract, extractTable } from '../../src/extract/extract.ts';
import { converted, edit, fresh, makeRun, sum } from '../support/helpers.js';
import { centroidScan, frameScan, ppm, profileScan, seeded } from '../support/peaks.js';
import { LEUCINE_ENKEPHALIN, mixedRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';
import { tracesOf } from '../support/tables.js';

const mixed = makeRun(mixedRun());
const column = ({ rows }, at) => rows.map((row) => row.at(at));
const plain = (more = {}) => ({ scans: [{ time: 1, ...centroidScan([[300, 5]]) }], ...more });

async function written(kind, input, name, options) {
  const path = fresh(name);
  await extract(kind, input, path, options);
  return readFileSync(path, 'utf8');
}

describe('a run whose masses drift by 60 ppm', () => {
  const random = seeded(5);
  const jitter = (height) => height + Math.sqrt(height) * random.normal();
  const scans = (count, mz) =>
    series(count, (at) => {
      const time = (2 * at) / (count - 1);
      return { time, ...profileScan([[mz * (1 + (10 + 30 * time) * 1e-6), 20_000]], { jitter }) };
    });
  const lock = { lockSpray: true, method: { 'Lock Mass': LEUCINE_ENKEPHALIN }, scans: scans(20, LEUCINE_ENKEPHALIN) };
  const run = makeRun({ functions: [{ scans: scans(60, 800.4) }, lock] });

  test('sums to one smooth peak, as narrow as a single scan has it, with all of the intensity', async () => {
    const table = await extractTable('spectrum', run);
    const [mz, intensity] = [column(table, 0), column(table, 1)];
    const { spectra } = await converted(run);
    expect(new Set(spectra.flatMap((each) => each.mz)).size).toBeGreaterThan(20 * mz.length);
    expect(sum(intensity)).toBeCloseTo(sum(spectra.flatMap((each) => each.intensity)), 3);
    expect([intensity[0], intensity.at(-1)]).toEqual([0, 0]);
    expect(intensity.filter((value, at) => value > intensity[at - 1] && value > intensity[at + 1])).toHaveLength(1);
    const variance = sum(mz.map((each, at) => (each - 800.4) ** 2 * intensity[at])) / sum(intensity);
    expect((2.3548 * Math.sqrt(variance)) / (800.4 / 12_000)).toBeLessThan(1.04);
  });

  test('has its centroid at the true mass, unless the correction is off', async () => {
    const errorWith = async (options) => {
      const { rows } = await extractTable('spectrum', run, { centroid: true, ...options });
      expect(rows).toHaveLength(1);
      return ppm(rows[0][0], 800.4);
    };
    // The range cuts through the peak.
    expect(Math.abs(await errorWith({ mz: [{ from: 800.39 }] }))).toBeLessThan(1);
    expect(Math.abs((await errorWith({ lockMass: 'off' })) - 40)).toBeLessThan(2);
  });

  test('is picked at the width that the user gives', async () => {
    const count = async (peakWidth) =>
      (await extractTable('spectrum', pair, { centroid: true, peakWidth })).rows.length;
    const ions = [800.4, 800.6].map((mz) => [mz, 20_000]);
    const pair = makeRun({ functions: [{ scans: series(5, (time) => ({ time, ...profileScan(ions, { jitter }) })) }] });
    expect([await count(undefined), await count('1Da')]).toEqual([2, 1]);
    await expect(extractTable('spectrum', pair, { peakWidth: 9000 })).rejects.toThrow('--peak-width needs --centroid');
  });

  test('keeps its ion within a tolerance in ppm or Da', async () => {
    const trace = async (options) => column(await extractTable('chromatogram', run, { mz: [800.4], ...options }), -1);
    const corrected = await trace({ tolerance: '50ppm' });
    expect(corrected).toEqual(await trace({ tolerance: '0.04002Da' }));
    expect(Math.min(...corrected) / Math.max(...corrected)).toBeGreaterThan(0.85);
    expect((await trace({ tolerance: '50ppm', lockMass: 'off' })).at(-1)).toBeLessThan(corrected.at(-1) / 2);
  });
});

describe('chromatograms', () => {
  test('are by default every TIC, BPC and channel, named for people', async () => {
    const traces = tracesOf(await extractTable('chromatogram', mixed, { uv: true }));
    expect(Object.keys(traces)).toEqual([
      ...[1, 2].flatMap((number) => [`TIC function=${number}`, `BPC function=${number}`]),
      'total absorbance function=5',
      'highest absorbance function=5',
      'TIC function=4',
      'BPC function=4',
      'first: - SRM SIC Q1=303.2 Q3=259.2 function=4 offset=0',
      'second: - SRM SIC Q1=303.2 Q3=205.1 function=4 offset=1',
      'System Pressure [psi]',
    ]);
    expect(traces['TIC function=4'].y).toEqual([7, 107, 207, 307, 407]);
    expect(traces['total absorbance function=5'].y).toEqual([650, 650]);
  });

  test.each(['frames', 'sum'])('follow the filters of a conversion with --mobility %s', async (mobility) => {
    const options = { mobility, functions: [1], time: { from: 0.2, to: 0.6 }, minIntensity: 30 };
    const [tic, bpc] = (await converted(mixed, options)).chromatograms;
    const traces = tracesOf(await extractTable('chromatogram', mixed, options));
    expect([traces['TIC function=1'].y, traces['BPC function=1'].y]).toEqual([tic.intensity, bpc.intensity]);
    expect(column(await extractTable('chromatogram', mixed, { ...options, mz: [{ from: 1 }] }), -1)).toEqual(
      tic.intensity,
    );
  });

  test('of ions, channels and wavelengths share a table', async () => {
    const options = {
      msLevels: [2],
      mz: [{ from: 175, to: 176 }, 300.1],
      tolerance: '0.1Da',
      channel: ['SECOND'],
      wavelength: [211.8],
    };
    expect(
      Object.entries(tracesOf(await extractTable('chromatogram', mixed, options))).map(([name, { y }]) => [name, y]),
    ).toEqual([
      ['m/z 175-176', [40, 40, 40]],
      ['m/z 300.1 +/- 0.1Da', [12, 12, 12]],
      [expect.stringMatching(/^second: /), [7, 7, 7, 7, 7]],
      ['211.8 nm', [900, 900]],
    ]);
  });

  test.each([
    [{ channel: ['4.2'] }, 1],
    [{ channel: ['303.2 > 205.1'] }, 1],
    [{ mz: [{ from: 303, to: 304 }], functions: [4] }, 2],
  ])('%j picks channels', async (options, count) => {
    const names = Object.keys(tracesOf(await extractTable('chromatogram', mixed, options)));
    expect([names.length, names.at(-1)]).toEqual([count, expect.stringMatching(/^second/)]);
  });

  test('take a channel by the name that a table gives it, and an analog one by its own', async () => {
    const all = tracesOf(await extractTable('chromatogram', mixed));
    const [second, analog] = Object.keys(all).slice(-2);
    for (const channel of [
      [second, analog],
      ['second', 'system pressure'],
    ])
      expect(tracesOf(await extractTable('chromatogram', mixed, { channel }))).toEqual({
        [second]: all[second],
        [analog]: all[analog],
      });
    await expect(extractTable('chromatogram', mixed, { channel: ['flow'] })).rejects.toThrow(
      'second), "System Pressure"',
    );
  });

  test('warn where nothing was scanned', async () => {
    const { warnings } = await extractTable('chromatogram', mixed, { msLevels: [1], mz: [{ from: 2000 }] });
    expect(warnings).toContain(`${mixed}: m/z 2000- lies outside the range that was scanned`);
  });

  test('tell runs of one name apart by their paths', async () => {
    const runs = ['a.raw', 'a.raw', 'b.raw'].map((name) => makeRun({ functions: [plain()] }, name));
    expect([...new Set(column(await extractTable('chromatogram', runs), 0))]).toEqual([runs[0], runs[1], 'b']);
  });
});

test('ranges that overlap count a point once in a spectrum, and a stored mass is a limit that includes it', async () => {
  const mz = [
    { from: 175.119, to: 175.119 },
    { from: 100, to: 200 },
    { from: 300.1, to: 300.1 },
  ];
  expect(await written('spectrum', mixed, 'a.csv', { functions: [2], lockMass: 'off', mz })).toBe(
    'mz,intensity\n175.119,120\n300.1,36\n',
  );
});

test('the diode array has a spectrum of wavelengths', async () => {
  expect(await written('spectrum', mixed, 'a.csv', { functions: [5], uv: true })).toBe(
    'wavelength,intensity\n210,-500\n212,1800\n',
  );
});

test.each([{}, { centroid: true }, { mzStep: 0.05 }])(
  'with %j, rows by drift rise in m/z and then in drift',
  async (more) => {
    const { rows } = await extractTable('spectrum', mixed, { msLevels: [1], byDrift: true, ...more });
    expect(new Set(rows.map(([, drift]) => drift)).size).toBe(3);
    expect(rows).toEqual(rows.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]));
  },
);

test.each([
  [0.003, {}],
  [0.5, { byDrift: true }],
  [0.1, { centroid: true }],
])('a step of %d with %j keeps the total and the mean m/z, on its multiples', async (mzStep, more) => {
  const rowsOf = async (options) =>
    (await extractTable('spectrum', mixed, { msLevels: [1], ...more, ...options })).rows;
  const [plain, even] = [await rowsOf({}), await rowsOf({ mzStep })];
  const moment = (rows, power) => rows.reduce((total, row) => total + row[0] ** power * row.at(-1), 0);
  expect(moment(even, 0) / moment(plain, 0)).toBeCloseTo(1, 9);
  expect(Math.abs(moment(even, 1) - moment(plain, 1)) / moment(plain, 0)).toBeLessThan(mzStep / 2);
  expect(even.filter(([mz]) => Math.abs(mz / mzStep - Math.round(mz / mzStep)) > 1e-6)).toEqual([]);
  // Only a plain profile spectrum is drawn as a line, and so starts on the baseline.
  expect(even[0].at(-1) === 0).toBe(mzStep === 0.003);
});

test('a drift range and centroids by drift part ions of one m/z', async () => {
  const options = { msLevels: [1], mz: [{ from: 400.1, to: 400.3 }], centroid: true };
  const { header, rows } = await extractTable('spectrum', mixed, { ...options, byDrift: true });
  expect(header).toEqual(['mz', 'drift', 'intensity']);
  rows.sort((a, b) => a[1] - b[1]);
  expect(rows.map(([mz, drift]) => [mz.toFixed(2), drift])).toEqual(
    [2, 5].map((bin) => ['400.20', (bin * 1000) / 9070]),
  );
  expect(rows[0][2] / rows[1][2]).toBeCloseTo(18, 0);
  expect((await extractTable('spectrum', mixed, { ...options, drift: { from: 0.5 } })).rows[0][1]).toBeCloseTo(
    rows[1][2],
    1,
  );
});

describe('CIU', () => {
  /** The ion arrives a bin later for every 10 V. */
  const step = (statistics, time = 1, volts = statistics.energy) => ({
    time,
    statistics: { pusher: 10_000, ...statistics },
    ...frameScan({ [volts / 10]: [[800, 100]], 0: [[300, 100]] }, 4),
  });
  const fn = (...scans) => ({ mobility: 'packed', scans });
  const runOf = (...functions) => makeRun({ functions });
  const ion = sum(frameScan({ 0: [[800, 100]] }, 1).intensity);
  const TABLE = `,10,20,30\n0,0,0,0\n0.1,${ion},0,0\n0.2,0,${ion},0\n0.3,0,0,${ion}\n`;
  const ciu = (input, options) => written('ciu', input, 'a_raw.csv', { mz: [{ from: 700 }], ...options });
  const VOLTS = [30, 10, 20];

  test.each([
    ['runs', () => VOLTS.map((energy) => runOf(fn(step({ energy }))))],
    ['functions', () => runOf(...VOLTS.map((energy, at) => fn(step({ energy }, at))))],
    ['the scans of one function', () => runOf(fn(...VOLTS.map((energy, at) => step({ energy }, at))))],
    ['transfer energies', () => runOf(...VOLTS.map((transfer, at) => fn(step({ energy: 4, transfer }, at, transfer))))],
  ])('has a column for each of its %s, by rising voltage', async (_, input) => expect(await ciu(input())).toBe(TABLE));

  test('asks where the voltages leave a doubt, and takes the answer', async () => {
    const both = runOf(...VOLTS.map((energy, at) => fn(step({ energy, cone: 100 - energy }, at))));
    await expect(ciu(both)).rejects.toThrow('choose --voltage trap or --voltage cone');
    expect(await ciu(both, { voltage: 'trap' })).toBe(TABLE);
    const same = runOf(...VOLTS.map((volts, at) => fn(step({ energy: 4 }, at, volts))));
    await expect(ciu(same)).rejects.toThrow(/function 2 is at 4 V, like function 1 .*--voltage 10,20,30/);
    await expect(ciu(same, { voltage: [1, 2] })).rejects.toThrow('2 values for 3 columns');
    expect(await ciu(same, { voltage: VOLTS })).toBe(TABLE);
  });

  test('never puts unlike drift times in one row', async () => {
    const [fast, slow] = [fn(step({ energy: 10 })), fn(step({ energy: 10, pusher: 9000 }, 2))];
    await expect(ciu([runOf(fast), runOf(slow)])).rejects.toThrow('has other drift times than');
    await expect(extractTable('mobilogram', runOf(fast, slow))).rejects.toThrow('have different drift times');
  });
});

describe('text', () => {
  const NAMES = ['=1+1', '+x', '-x', '@x', ' =x', 'a,"b"', 'tab\there'];
  const analog = NAMES.map((name) => ({ name, points: [[0.1, 0.25]] }));
  const run = makeRun({ functions: [plain()], analog }, '=run.raw');

  test('keeps names as text in a spreadsheet', async () => {
    const cells = ["'=1+1", "'+x", "'-x", "'@x", "'=x", '"a,""b"""', 'tab␉here'];
    expect((await written('chromatogram', run, 'a.csv')).split('\n').slice(3, -1)).toEqual(
      cells.map((cell) => `'=run,${cell},0.1,0.25`),
    );
  });

  test('is parted by tabs in .tsv, and has only numbers in .txt', async () => {
    const mz = [{ from: 299, to: 301 }];
    expect(await written('chromatogram', run, 'a.TSV', { mz })).toBe(
      "run\ttrace\ttime\tintensity\n'=run\tm/z 299-301\t1\t5\n",
    );
    expect(await written('chromatogram', run, 'a.txt', { mz })).toBe('1\t5\n');
    await expect(written('chromatogram', run, 'a.txt')).rejects.toThrow('hold one trace');
  });
});

test.each([
  [
    [plain(), plain({ negative: true })],
    '--polarity positive for MS1 positive (function 1) or --polarity negative for',
  ],
  [
    [plain(), plain({ type: TYPES.tofMsMs, setMass: 400 })],
    '--ms-level 1 for MS1 positive (function 1) or --ms-level 2 for',
  ],
  [
    [plain(), plain({ negative: true }), plain({ type: TYPES.tofMsMs, setMass: 400 })],
    '--ms-level 1 --polarity positive for',
  ],
  [[plain(), plain({ lockSpray: true })], '--functions 2 for lock spray positive'],
  [[plain(), { scans: [{ time: 2, ...profileScan([[300, 50]]) }] }], 'profile scans (in function 2) and centroids'],
])('unlike functions are never summed, and the error says how to choose (%#)', async (functions, message) => {
  await expect(extractTable('spectrum', makeRun({ functions }), { keepLockSpray: true })).rejects.toThrow(message);
});

test.each([
  ['chromatogram', { mz: [500] }, OptionError, 'needs a --tolerance'],
  ['chromatogram', { mz: [500], tolerance: '20' }, OptionError, 'have its unit'],
  ['chromatogram', { mz: [{ from: 2, to: 1 }] }, OptionError, 'rising'],
  ['chromatogram', { tolerance: '1Da' }, OptionError, 'needs an --mz'],
  ['mobilogram', { centroid: true }, OptionError, '--centroid is for spectrum'],
  ['mobilogram', { mobility: 'sum' }, OptionError, 'no drift times'],
  ['spectra', {}, OptionError, 'the kind must be'],
  ['chromatogram', { mz: [{ from: 1 }] }, InputError, 'never summed together'],
  ['chromatogram', { wavelength: [254] }, InputError, 'covers 210 to 212 nm'],
  ['chromatogram', { channel: ['third'] }, InputError, 'it has 4.1 (303.2>259.2, first)'],
  ['mobilogram', { functions: [2] }, InputError, 'has no scans with drift times'],
  ['mobilogram', { drift: { from: 5 } }, InputError, '8 bins run from 0 to 0.77177508269 ms'],
  ['spectrum', { functions: [3] }, InputError, 'keep with --keep-lockspray'],
  ['spectrum', { time: { from: 9 } }, InputError, 'no mass spectra in the time given'],
])('%s with %j is refused', async (kind, options, type, message) => {
  const error = await extractTable(kind, mixed, options).catch((thrown) => thrown);
  expect([error instanceof type, error.message]).toEqual([true, expect.stringContaining(message)]);
});

test('damage in a later run leaves an earlier table as it was, and salvage says what is lost', async () => {
  const damaged = makeRun(mixedRun());
  edit(join(damaged, '_func001.cdt'), (bytes) => bytes.fill(255, bytes.length - 40));
  const path = fresh('a.csv');
  writeFileSync(path, 'earlier');
  await expect(extract('mobilogram', [mixed, damaged], path)).rejects.toThrow('_func001.cdt');
  expect([readdirSync(dirname(path)), readFileSync(path, 'utf8')]).toEqual([['a.csv'], 'earlier']);
  const salvaged = await extractTable('mobilogram', damaged, { salvage: true });
  expect(salvaged.warnings.join()).toMatch(/salvaged, with data lost.*left out 1 frame whose bins are lost/);
  expect(salvaged.rows).toEqual((await extractTable('mobilogram', mixed, { time: { to: 0.6 } })).rows);
});

test('it never writes into a run, and stops when told to', async () => {
  await expect(extract('chromatogram', mixed, 7)).rejects.toThrow(OptionError);
  await expect(extract('chromatogram', mixed, join(mixed, 'a.csv'))).rejects.toThrow('inside the input');
  await expect(extract('chromatogram', mixed, fresh('a.csv'), { signal: AbortSignal.abort() })).rejects.toThrow(
    'aborted',
  );
});
