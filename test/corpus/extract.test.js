/** Every table of a real run, against sums over its converted mzML as the tests' own reader sees it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { extractTable } from '../../src/index.ts';
import { converted, sum } from '../support/helpers.js';
import { COMPLETE_RUNS, corpus, describeWith } from '../support/shared.js';
import { tracesOf } from '../support/tables.js';

const MOBILITY_RUNS = ['g2si-mobility', 'qtof-drift-tube'];
/** The options that choose one kind of scan, and an m/z range with signal. */
const SCANNING = {
  'g2si-mobility': [{}, { from: 930, to: 1031.2 }],
  'qtof-continuum': [{}, { from: 500, to: 800 }],
  'qtof-drift-tube': [{}, { from: 3800, to: 3900 }],
  'sqd2-pda-cad': [{}, { from: 413.7, to: 414.7 }],
  'synapt-dda': [{ msLevels: '1' }, { from: 568.2, to: 568.5 }],
  'tq-product-ion': [{}, { from: 241, to: 243 }],
};

const within = ({ from, to }, value) => value >= from && value <= to;
const functionOf = ({ id }) => Number(/function=(\d+)/.exec(id)[1]);
const pointsOf = (spectrum) => (spectrum.points ??= listPoints(spectrum));
const listPoints = ({ mz, intensity, arrays }) => {
  const drifts = Object.entries(arrays).find(([name]) => name.includes('mobility'))?.[1];
  return mz.map((each, at) => ({ mz: each, intensity: intensity[at], drift: drifts?.[at] }));
};
const total = (points) => sum(points.map(({ intensity }) => intensity));

function sumsBy(points, keyOf) {
  const sums = new Map();
  for (const point of points)
    if (point.intensity) sums.set(keyOf(point), (sums.get(keyOf(point)) ?? 0) + point.intensity);
  return sums;
}

/** Far quicker than `toEqual` on long arrays, and it allows for 32-bit rounding. */
function expectClose(actual, expected, what) {
  expect([what, actual.length]).toEqual([what, expected.length]);
  const at = expected.findIndex((value, row) => !(Math.abs(actual[row] - value) <= 2e-7 * Math.abs(value)));
  expect([what, at, actual[at]]).toEqual([what, -1, expected[at]]);
}

describeWith(['corpus'], 'tables of real runs', () => {
  describe.each(COMPLETE_RUNS)('%s', (name) => {
    const table = (kind, options) => extractTable(kind, corpus(name), options);
    let spectra, chromatograms;
    beforeAll(async () => {
      ({ spectra, chromatograms } = await converted(corpus(name), { compression: 'none' }));
    });

    test("the chromatograms are each function's TIC and BPC, and every channel", async () => {
      const traces = tracesOf(await table('chromatogram'));
      const channels = chromatograms.filter(({ id }) => id !== 'TIC' && id !== 'BPC');
      const expected = channels.map(({ id, arrays: { time, ...rest } }) => [id, time, Object.values(rest)[0]]);
      for (const number of new Set([...spectra, ...channels.filter(({ id }) => / SIC /.test(id))].map(functionOf))) {
        const scans = spectra.filter((each) => functionOf(each) === number);
        const own = channels.filter(({ id }) => id.includes(`function=${number} `));
        const times = own[0]?.arrays.time ?? scans.map(({ params }) => params['scan start time']);
        const rows = times.map((_, at) => scans[at]?.intensity ?? own.map(({ intensity }) => intensity[at]));
        expected.push([`TIC function=${number}`, times, rows.map(sum)]);
        expected.push([`BPC function=${number}`, times, rows.map((row) => Math.max(0, ...row))]);
      }
      const entries = Object.entries(traces);
      expect(entries).toHaveLength(expected.length);
      for (const [id, time, intensity] of expected) {
        const [, trace] = entries.find(([key]) => key === id || key.endsWith(`: ${id}`) || key.startsWith(`${id} [`));
        expectClose(trace.x, time, id);
        expectClose(trace.y, intensity, id);
      }
    });

    if (name === 'sqd2-pda-cad')
      test('a wavelength is the nearest measured', async () => {
        const time = { from: 0.1, to: 0.3 };
        const { spectra: optical } = await converted(corpus(name), { uv: true, functions: [2], time });
        const { '254 nm': trace } = tracesOf(await table('chromatogram', { wavelength: [254], time }));
        const at = optical[0].arrays.wavelength.findIndex((each) => Math.abs(each - 254) < 0.5);
        expectClose(
          trace.y,
          optical.map(({ intensity }) => intensity[at]),
        );
      });

    if (name === 'sqd2-pda-cad')
      test('an analog channel is taken by its name', async () => {
        const { id, arrays } = chromatograms.at(-1);
        const traces = tracesOf(await table('chromatogram', { channel: [id] }));
        expect(Object.keys(traces)).toEqual(['(2) CAD [mV]']);
        expectClose(traces['(2) CAD [mV]'].x, arrays.time);
      });

    if (name.includes('desi'))
      test('an image has the values of its channel, row by row', async () => {
        const { rows } = await table('image', { channel: ['1.2'] });
        // The other run's export has been edited.
        if (name.endsWith('mrm')) {
          const exported = readFileSync(join(corpus(name), 'imaging/Analyte 1.txt'), 'latin1')
            .trimEnd()
            .split('\n')
            .slice(-rows.length);
          expect(exported.filter((line, at) => !(Math.abs(line.split('\t')[4] - rows[at][2]) <= 1))).toHaveLength(0);
        }
        expect(rows.at(-1).slice(0, 2)).toEqual(name.endsWith('sts') ? [105, 113] : [182, 273]);
        expectClose(
          rows.map((row) => row[2]),
          chromatograms.find(({ id }) => id.endsWith('offset=1')).intensity,
        );
      });

    if (!(name in SCANNING)) return;
    const [choice, range] = SCANNING[name];
    const chosen = () => spectra.filter(({ params }) => !choice.msLevels || params['ms level'] === 1);
    const inRange = ({ mz }) => within(range, mz);

    test('an ion chromatogram', async () => {
      const [trace] = Object.values(tracesOf(await table('chromatogram', { ...choice, mz: [range] })));
      expectClose(
        trace.y,
        chosen().map((each) => total(pointsOf(each).filter(inRange))),
      );
      expect(sum(trace.y)).toBeGreaterThan(0);
    });

    test.each([[undefined], [[range]]])('the spectrum in %j', async (mz) => {
      // A row that merges points from both sides of a limit is kept or dropped whole.
      if (mz && !MOBILITY_RUNS.includes(name) && name !== 'qtof-continuum') {
        const kept = (await table('spectrum', choice)).rows.filter(([each]) => within(range, each));
        const tallest = Math.max(...kept.map(([, intensity]) => intensity));
        expect(tallest).toBeGreaterThan(0);
        const { rows } = await table('spectrum', { ...choice, mz });
        expect(rows.map(([each, intensity]) => [each, intensity / tallest])).toEqual(
          kept.map(([each, intensity]) => [expect.closeTo(each, 6), expect.closeTo(intensity / tallest, 3)]),
        );
        return;
      }
      const points = chosen()
        .flatMap(pointsOf)
        .filter((point) => !mz || inRange(point));
      const rows = (await table('spectrum', { ...choice, mz })).rows.filter(([, intensity]) => intensity > 0);
      expect(sum(rows.map(([, intensity]) => intensity)) / total(points)).toBeCloseTo(1, 9);
      expect(
        sum(rows.map(([each, intensity]) => each * intensity)) / sum(points.map((each) => each.mz * each.intensity)),
      ).toBeCloseTo(1, 6);
      // The scans of these share their samples.
      if (!MOBILITY_RUNS.includes(name) && name !== 'qtof-continuum') return;
      const expected = [...sumsBy(points, (point) => point.mz)].sort(([a], [b]) => a - b);
      expectClose(rows.flat(), expected.flat());
    });

    if (!MOBILITY_RUNS.includes(name)) return;
    test('the mobilogram, CIU column, and the spectrum and chromatogram by drift', async () => {
      const all = spectra.flatMap(pointsOf);
      const bins = [...sumsBy(all.filter(inRange), ({ drift }) => drift)].sort(([a], [b]) => a - b).flat();
      const lit = (rows) => rows.filter((row) => row.at(-1) > 0).flatMap((row) => row.slice(-2));
      expectClose(lit((await table('mobilogram', { mz: [range] })).rows), bins);
      expectClose(lit((await table('ciu', { mz: [range], voltage: [1] })).rows), bins);

      const drift = { from: 3.7, to: 4.8 };
      const inDrift = (point) => within(drift, point.drift);
      const cells = all.filter((point) => inDrift(point) && inRange(point));
      const byDrift = [...sumsBy(cells, (point) => `${point.mz} ${point.drift}`)]
        .map(([key, intensity]) => [...key.split(' ').map(Number), intensity])
        .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
      expect(byDrift.length).toBeGreaterThan(500);
      expectClose((await table('spectrum', { byDrift: true, drift, mz: [range] })).rows.flat(), byDrift.flat());
      expectClose(
        tracesOf(await table('chromatogram', { drift }))['TIC function=1'].y,
        spectra.map((each) => total(pointsOf(each).filter(inDrift))),
      );
    });
  });

  test("g2si-mobility has the vendor's total and strongest bin, at a transfer energy of 35", async () => {
    const { header, rows } = await extractTable('ciu', corpus('g2si-mobility'));
    expect([header, rows.length, sum(rows.map(([, value]) => value))]).toEqual([['', 35], 200, 1_610_570]);
    expect(rows.toSorted((a, b) => b[1] - a[1])[0][0]).toBeCloseTo(4.7409, 4);
    const { total: mobilogram } = tracesOf(await extractTable('mobilogram', corpus('g2si-mobility')));
    expect(mobilogram.y).toEqual(rows.map(([, value]) => value));
  });
});
