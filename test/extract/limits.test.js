/** A number that a table prints must work as a limit, and ranges must count each point once. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { extract, extractTable } from '../../src/index.ts';
import { fresh, makeRun, sum } from '../support/helpers.js';
import { raster, tofFunction } from '../support/images.js';
import { centroidScan, frameScan, seeded } from '../support/peaks.js';
import { demoRun, series } from '../support/recipes.js';
import { corpus, describeWith } from '../support/shared.js';

/** The rows as a reader of the file sees them. */
async function printed(kind, run, options) {
  const path = fresh('table.tsv');
  await extract(kind, run, path, options);
  const lines = readFileSync(path, 'utf8').trimEnd().split('\n').slice(1);
  return lines.map((line) => line.split('\t').slice(-2).map(Number));
}
const only = (value) => ({ from: value, to: value });
const total = (rows) => sum(rows.map((row) => row.at(-1)));

describe('a printed drift time keeps its bin', () => {
  const bins = Object.fromEntries(series(8, (bin) => [bin, [[500, 100 * (bin + 1)]]]));
  const scans = [9070, 9071, 9069].map((pusher, at) => ({
    time: at,
    statistics: { pusher, energy: 4 },
    ...frameScan(bins, 8),
  }));
  const run = makeRun({ functions: [{ mobility: 'packed', scans }] });

  test.each(['mobilogram', 'ciu', 'chromatogram', 'spectrum'])(
    'in a %s, in all frames of a wavering pusher',
    async (kind) => {
      const rows = await printed('mobilogram', run);
      expect(rows).toHaveLength(8);
      const mz = [{ from: 1 }];
      for (const [time, intensity] of rows) {
        for (const limit of [time, Math.fround(time)])
          expect(total((await extractTable(kind, run, { mz, drift: only(limit) })).rows)).toBe(intensity);
      }
    },
  );

  test('and so do those of the error for a range without bins', async () => {
    const { message } = await extractTable('mobilogram', run, { drift: { from: 5 } }).catch((error) => error);
    const [from, to] = /from (\S+) to (\S+) ms/.exec(message).slice(1).map(Number);
    expect(await printed('mobilogram', run, { drift: { from, to } })).toHaveLength(8);
  });
});

test('a printed time keeps its scan, and its analog point', async () => {
  const run = makeRun(demoRun());
  for (const options of [{ functions: [1], mz: [{ from: 1 }] }, { channel: ['Column Temp'] }]) {
    const rows = (await printed('chromatogram', run, options)).slice(1, 6);
    for (const row of rows)
      expect(await printed('chromatogram', run, { ...options, time: only(row[0]) })).toEqual([row]);
  }
});

describe('a printed m/z keeps its row whole', () => {
  const random = seeded(3);
  const wavering = (mz) => [mz * (1 + 2e-6 * random.normal()), 100];
  const centroids = series(9, (time) => ({ time, ...centroidScan([200.1, 300.2, 400.3, 500.4].map(wavering)) }));

  test.each([
    ['of centroids that waver', () => ({ functions: [{ scans: centroids }] }), {}],
    ['of profile scans under a drifting lock mass', demoRun, { functions: [1] }],
    ['of their peaks', demoRun, { functions: [1], centroid: true }],
  ])('%s', async (_, recipe, options) => {
    const run = makeRun(recipe());
    const strongest = (await printed('spectrum', run, options)).sort((a, b) => b[1] - a[1]).slice(0, 4);
    expect(strongest).toHaveLength(4);
    for (const [mz, intensity] of strongest) {
      const rows = await printed('spectrum', run, { ...options, mz: [only(mz)] });
      expect(rows.map(([each, value]) => [each, value / intensity])).toEqual([[mz, expect.closeTo(1, 5)]]);
    }
  });
});

describe('an --mz within another changes nothing', () => {
  const [outer, inner] = [
    { from: 100, to: 900 },
    { from: 150, to: 250 },
  ];
  const peaks = [200, 700, 1200].map((mz) => [mz, mz]);
  const scan = () => ({ statistics: { pusher: 10_000, energy: 4 }, ...frameScan({ 1: peaks }, 4) });
  const frames = () => ({ functions: [{ mobility: 'packed', scans: [{ time: 1, ...scan() }] }] });

  test.each([
    ['spectrum', frames],
    ['ciu', frames],
    ['image', () => ({ functions: [tofFunction(raster(3, 2))] })],
  ])('in a %s', async (kind, recipe) => {
    const run = makeRun(recipe());
    const rowsOf = async (...mz) => (await extractTable(kind, run, { mz })).rows;
    const expected = await rowsOf(outer);
    expect(total(expected)).toBeGreaterThan(total(await rowsOf(inner)));
    expect([await rowsOf(outer, inner), await rowsOf(inner, outer)]).toEqual([expected, expected]);
  });
});

describeWith(['corpus'], 'printed limits in real runs', () => {
  test('the bin of g2si-mobility at 3.85887541345 ms', async () => {
    const rows = await printed('mobilogram', corpus('g2si-mobility'), { drift: only(3.85887541345) });
    expect(rows).toEqual([[3.85887541345, 43_440]]);
  });

  test('the strongest peak of sqd2-pda-cad, which each scan has at another m/z', async () => {
    const run = corpus('sqd2-pda-cad');
    const [row] = (await printed('spectrum', run)).sort((a, b) => b[1] - a[1]);
    expect(await printed('spectrum', run, { mz: [only(row[0])] })).toEqual([row]);
  });
});
