import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extractTable } from '../../src/index.ts';
import { sample } from '../../src/report/sampling.ts';
import { thinMap, thinSeries } from '../../src/report/thinning.ts';
import { GENERATED_RUNS } from '../fuzz/generated-runs.js';
import { edit, makeRun, sum } from '../support/helpers.js';
import { chartsOf, pageOf } from '../support/page.js';
import { ppm, seeded } from '../support/peaks.js';
import { demoRun, mixedRun, series } from '../support/recipes.js';
import { TYPES } from '../support/run-builder.js';
import { corpus, describeWith } from '../support/shared.js';

const headings = (html) => [...html.matchAll(/<h2>(.*?)</g)].map(([, title]) => title);

test('each kind of data has its section, and its own units', async () => {
  const html = await pageOf(makeRun(mixedRun()));
  expect(headings(html).slice(0, 7)).toEqual([
    'Chromatograms',
    'Summed spectrum',
    'Lock mass',
    'Ion mobility',
    'Compounds',
    'Diode array',
    'Analog channels',
  ]);
  const quantities = chartsOf(html).map(({ y, value = y }) => `${value.name} (${value.unit})`);
  expect(new Set(quantities)).toEqual(
    new Set(['intensity (counts)', 'error (ppm)', 'absorbance (as stored)', 'pressure (psi)']),
  );
  expect(html).not.toMatch(/(src|href)="(?!data:)/);
});

test('SONAR bins are shown as quadrupole positions, and give no mobilogram', async () => {
  const run = makeRun(GENERATED_RUNS.sonar());
  const { x } = chartsOf(await pageOf(run)).find(({ kind }) => kind === 'map');
  expect(x).toMatchObject({ name: 'quadrupole m/z', from: expect.closeTo(257, 0), to: expect.closeTo(943, 0) });
  await expect(extractTable('mobilogram', run)).rejects.toThrow('quadrupole positions and not drift times');
});

test('peaks are labelled at their corrected masses', async () => {
  const { peaks } = chartsOf(await pageOf(makeRun(demoRun()))).find((chart) => chart.peaks);
  const strongest = peaks.x.slice(0, 3).sort((a, b) => a - b);
  [195.0877, 311.0809, 609.2807].forEach((mz, at) => expect(Math.abs(ppm(strongest[at], mz))).toBeLessThan(2));
});

test('damage and warnings come before the charts, which show what can be read', async () => {
  const run = makeRun(mixedRun());
  edit(join(run, '_func001.cdt'), (bytes) => bytes.fill(255, bytes.length - 40));
  edit(join(run, '_FUNC002.DAT'), (bytes) => bytes.subarray(0, 50));
  edit(join(run, '_FUNC002.STS'), (bytes) => bytes.subarray(0, 10));
  const html = await pageOf(run);
  expect(html.slice(html.indexOf('<body>'), html.indexOf('<section>'))).toMatch(
    /Mass error.*Damage.*_FUNC002.DAT.*_func001.cdt.*Warnings.*_FUNC002.STS/s,
  );
  expect(chartsOf(html)[0].series.map(({ x }) => x.length)).toEqual([4, 2]);
});

test("channels that take turns are summed between each other's scans, and share their compound's chart", async () => {
  const fn = (start, product, intensity) => ({
    type: TYPES.mrm,
    layout: 11,
    segments: [[90, product, 0.02]],
    compounds: [`alanine_90_${product}`],
    scans: series(11, (at) => ({ time: start + at / 10, intensity: [intensity] })),
  });
  const [tic, bpc, compound, ...rest] = chartsOf(
    await pageOf(makeRun({ functions: [fn(0, 44, 100), fn(0.05, 72, 30)] })),
  );
  expect(new Set(tic.series[0].y)).toEqual(new Set([100, 130, 30]));
  expect(Math.max(...bpc.series[0].y)).toBe(100);
  expect([compound.series.map(({ name }) => name), rest]).toEqual([['90 > 44', '90 > 72'], []]);
});

test('a page stays under 5 MB, whatever it is given', async () => {
  const html = await pageOf(makeRun(mixedRun()), (content, info) => {
    const random = seeded(6);
    info.methods.inletText = '"'.repeat(3e5);
    content.warnings = series(1100, (at) => `${at}${'"'.repeat(900)}`);
    const noise = Float64Array.from({ length: 20_000 }, random);
    Object.assign(content.sections[0].figures[0].chart.series[0], { x: noise.toSorted(), y: noise });
  });
  expect(Buffer.byteLength(html)).toBeLessThan(5e6);
  expect(html).toContain('more lines not shown');
});

test('thinning keeps to its limit, and keeps the highest and the lowest', () => {
  const values = fc.array(fc.integer({ min: -50, max: 1000 }), { minLength: 1, maxLength: 400, size: 'max' });
  fc.assert(
    fc.property(values, fc.integer({ min: 8, max: 100 }), (y, limit) => {
      const thin = thinSeries({ x: [...y.keys()], y }, limit);
      expect(thin.x.length).toBeLessThanOrEqual(1.25 * limit + 4);
      expect([...thin.y]).toEqual(Array.from(thin.x, (at) => y[at]));
      expect([Math.min(...thin.y), Math.max(...thin.y)]).toEqual([Math.min(...y), Math.max(...y)]);
    }),
  );
  const map = { x: { from: 0, to: 3 }, y: { from: 0, to: 2 }, columns: 3, cells: [1, 9, NaN, NaN, 2, NaN] };
  expect(thinMap(map, 2)).toEqual({ x: { from: 0, to: 4 }, y: map.y, columns: 2, cells: Float64Array.of(9, NaN) });
});

test('a run over the budget is sampled by its strongest scans', () => {
  const tics = series(100, (at) => (at % 10 === 3 ? 9 : 1));
  const store = { index: { tics, offsets: series(101, (at) => 600 * at) }, layout: { bytes: 1 } };
  const planned = { fn: { store, times: tics, recordsPerScan: 1 } };
  const scans = series(100, (scan) => ({ planned, scan }));
  expect(sample(scans, 1e5)).toBe(scans);
  expect(sample(scans, 1e4).map(({ scan }) => scan)).toEqual(series(10, (at) => 10 * at + 3));
});

describeWith(['corpus'], 'pages of real runs', () => {
  test.each(['qtof-continuum', 'qtof-drift-tube', 'tq-product-ion', 'zq-sir'])(
    '%s has charts, and no fault to show',
    async (name) => {
      const html = await pageOf(corpus(name));
      expect(html).not.toContain('<div class="notice');
      expect(sum(chartsOf(html)[0].series[0].y)).toBeGreaterThan(0);
    },
  );

  test("g2si-mobility has the vendor's total in its TIC, spectrum and mobilogram", async () => {
    const [tic, , spectrum, , mobilogram] = chartsOf(await pageOf(corpus('g2si-mobility')));
    expect([tic, spectrum, mobilogram].map((chart) => sum(chart.series[0].y))).toEqual([
      1_610_570, 1_610_570, 1_610_570,
    ]);
  });

  test('an incomplete run has a page of its damage', async () => {
    expect(await pageOf(corpus('incomplete/g2-mobility'))).toMatch(/notice damage.*_FUNC001.DAT: is missing/);
  });
});
