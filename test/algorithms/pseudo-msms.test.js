import { describe, expect, test } from 'vitest';
import { measureWidths } from '../../src/algorithms/pseudo-msms/measure.ts';
import { cutPeriods, searchPeriod, spectrumOf } from '../../src/algorithms/pseudo-msms/pseudo-spectra.ts';
import { compound, compoundRun } from '../support/crowded-run.js';
import { asSignal } from '../support/ions.js';
import { series } from '../support/recipes.js';

const WHOLE = { from: -Infinity, to: Infinity };
const near = (a, b) => Math.abs(a / b - 1) < 25e-6;

/** The two series of a run of stored centroids, and its widths. `keeps` may drop scans, and `detects` change them. */
async function acquire(compounds, { keeps = () => true, detects = (scan) => scan, ...options } = {}) {
  const { functions } = compoundRun(compounds, {
    separation: 'none',
    centroid: true,
    minutes: 2,
    stray: 300,
    ...options,
  });
  const [low, high] = functions.map((fn) => {
    const scans = [...fn.scans].filter(keeps).map(detects);
    const totals = scans.map(({ intensity }) => intensity.reduce((sum, value) => sum + value, 0));
    return { times: scans.map(({ time }) => time), totals, read: (scan) => asSignal(scans[scan]) };
  });
  return { low, high, widths: await measureWidths(low, high, low.totals, {}) };
}

async function spectraOf(acquired, periods = [WHOLE]) {
  const { low, high, widths } = await acquired;
  const spectra = [];
  for (const period of periods) {
    const { precursors, fragments } = await searchPeriod(low, high, { widths, minFragments: 2 }, period);
    spectra.push(...precursors.map((each) => ({ ...each, fragments: [...spectrumOf(each, fragments, widths).mz] })));
  }
  return spectra;
}

/** Each compound has one spectrum, with its fragments and none of another's, and there is no other spectrum. */
function expectOneEach(spectra, compounds) {
  const all = compounds.flatMap(({ fragments }) => fragments);
  const said = spectra.map(({ mz, charge, fragments }) => ({
    mz: compounds.find((each) => near(each.mz, mz))?.mz ?? mz,
    charge,
    fragments: all.filter((mass) => fragments.some((seen) => near(seen, mass))),
  }));
  expect(said).toEqual(compounds.map(({ mz, charge, fragments }) => ({ mz, charge, fragments })));
}

const some = (count, changes = () => ({})) =>
  series(count, (at) =>
    compound({
      mz: 400.2 + 31.1 * at,
      fragments: [120.08 + 7.3 * at, 250.11 + 9.1 * at],
      time: 0.4 + 0.3 * at,
      ...changes(at),
    }),
  );

describe('elution', () => {
  test.each([0.05, 0.1, 0.3])('a peak width of %f minutes is measured', async (width) => {
    const { widths } = await acquire(
      some(5, () => ({ width })),
      { minutes: 3 },
    );
    expect(widths.time / width).toBeCloseTo(1, 0.6);
  });

  test('compounds a third of a peak width apart keep their own fragments', async () => {
    const compounds = some(4, (at) => ({ time: 0.8 + 0.027 * at, ions: 20_000 }));
    expectOneEach(await spectraOf(acquire(compounds)), compounds);
  });

  test('isomers two widths apart get a spectrum each', async () => {
    const compounds = some(3, (at) => ({ mz: 400.2, time: 0.8 + 0.16 * at, ions: 20_000 / 2 ** at }));
    expectOneEach(await spectraOf(acquire(compounds)), compounds);
  });

  test('a peak three times as broad as the others gets one spectrum', async () => {
    const compounds = some(5, (at) => (at === 2 ? { width: 0.24 } : {}));
    expectOneEach(await spectraOf(acquire(compounds)), compounds);
  });

  test('a cycle that a lock scan took does not part fragments from their precursor', async () => {
    const compounds = some(5, (at) => ({ time: 0.4 + 0.31 * at, ions: 50_000 }));
    expectOneEach(await spectraOf(acquire(compounds, { keeps: (_, scan) => scan % 15 !== 6 })), compounds);
  });

  test('a steady ion is neither precursor nor fragment, unless a compound lifts it well above its level', async () => {
    const steady = compound({ mz: 760.585, fragments: [184.073, 104.107], ions: 500, width: Infinity });
    const compounds = some(4, (at) => (at === 1 ? { fragments: [184.073, 300.2], ions: 30_000 } : {}));
    const spectra = await spectraOf(acquire([steady, ...compounds]));
    expectOneEach(spectra, compounds);
    expect(spectra.flatMap(({ fragments }) => fragments).filter((mz) => near(mz, 104.107))).toEqual([]);
  });

  test('steady ions alone have no width in time', async () => {
    expect((await acquire(some(5, () => ({ width: Infinity, ions: 300 })))).widths.time).toBeUndefined();
  });

  test('centroids from which a threshold has removed all noise still give spectra', async () => {
    const detects = ({ mz, intensity, time }) => ({
      time,
      mz: mz.filter((_, at) => intensity[at] > 600),
      intensity: intensity.filter((value) => value > 600),
    });
    const compounds = some(5);
    expectOneEach(await spectraOf(acquire(compounds, { detects })), compounds);
  });

  test('noise gives no spectrum', async () => {
    const compounds = some(3);
    expectOneEach(await spectraOf(acquire(compounds, { stray: 8000 })), compounds);
  });

  test('a fragment is not given to a precursor far too weak to have made it', async () => {
    const [strong, weak] = some(2, (at) => ({ time: 1, ions: at === 0 ? 100_000 : 1000 }));
    const { fragments } = (await spectraOf(acquire([strong, weak]))).find(({ mz }) => near(mz, weak.mz));
    const has = (mass) => fragments.some((mz) => near(mz, mass));
    expect([...weak.fragments, ...strong.fragments].map(has)).toEqual([true, true, false, false]);
  });
});

describe('isotopes', () => {
  test('charges of 1 to 5 are told, at the first isotope even where it is not the highest', async () => {
    const compounds = some(5, (at) => ({ mz: 800.4 + 20 * at, charge: at + 1 }));
    expectOneEach(await spectraOf(acquire(compounds)), compounds);
  });

  test.each([
    ['two chlorines', [1, 0.64, 0.1]],
    ['two bromines', [1, 1.95, 0.95]],
  ])('the isotopes of %s are no precursors', async (_, shares) => {
    const compounds = some(3).map((each) => ({
      ...each,
      low: shares.flatMap((share, atoms) => each.low.map(([mz, own]) => [mz + 1.9975 * atoms, share * own])),
    }));
    expectOneEach(await spectraOf(acquire(compounds)), compounds);
  });

  test('a first isotope that saturates the detector, and so is low and light, is still the precursor', async () => {
    const loss = (value) => value / (value + 100_000);
    const detects = ({ mz, intensity, time }) => ({
      time,
      mz: mz.map((mass, at) => mass * (1 - 30e-6 * loss(intensity[at]))),
      intensity: intensity.map((value) => value * (1 - loss(value))),
    });
    const compounds = some(4, (at) => (at === 1 ? { ions: 400_000 } : {}));
    expectOneEach(await spectraOf(acquire(compounds, { detects })), compounds);
  });

  test('a weak fragment is kept beside a stronger one that is too weak to make the detector ring', async () => {
    const compounds = some(3).map((each) => ({
      ...each,
      fragments: [each.fragments[0], each.fragments[0] + 0.036],
      high: [
        [each.fragments[0], 0.1],
        [each.fragments[0] + 0.036, 0.008],
      ],
    }));
    expectOneEach(await spectraOf(acquire(compounds, { stray: 30 })), compounds);
  });

  test("a detector's echoes are neither precursors nor fragments", async () => {
    const echoes = ([mz, share]) => [
      [mz + 0.17, 0.07 * share],
      [mz + 0.25, 0.03 * share],
    ];
    const ringing = (peaks) => [...peaks, ...peaks.filter(([, share]) => share > 0.05).flatMap(echoes)];
    const compounds = some(3, () => ({ ions: 50_000 })).map((each) => ({
      ...each,
      low: ringing(each.low),
      high: ringing(each.high),
    }));
    const spectra = await spectraOf(acquire(compounds, { stray: 30 }));
    expectOneEach(spectra, compounds);
    expect(spectra.map(({ fragments }) => fragments.length)).toEqual([2, 2, 2]);
  });
});

describe('periods', () => {
  test('give the same spectra wherever they are cut', async () => {
    const run = acquire(some(24, (at) => ({ time: 0.3 + 0.06 * at, ions: 2000 })));
    const edges = [-Infinity, 0.6, 0.661, 1.02, 1.5, Infinity];
    const periods = series(5, (at) => ({ from: edges[at], to: edges[at + 1] }));
    const rounded = (spectra) => spectra.map(({ mz, time, fragments }) => [mz.toFixed(6), time.toFixed(6), fragments]);
    expect(await spectraOf(run)).toHaveLength(24);
    expect(rounded(await spectraOf(run, periods))).toEqual(rounded(await spectraOf(run)));
  });

  test('do not grow with the run, and leave no gap', () => {
    const periods = cutPeriods([0, 120], { time: 0.1 });
    expect(periods.slice(1, -1).map(({ from, to }) => to - from)).toEqual(series(13, () => 8));
    expect(periods.map(({ from }) => from)).toEqual([-Infinity, ...periods.slice(0, -1).map(({ to }) => to)]);
  });
});
