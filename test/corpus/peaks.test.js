import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { convert, openRun } from '../../src/index.ts';
import { fresh, sum } from '../support/helpers.js';
import { corpus, describeWith, shared } from '../support/shared.js';

async function spectraOf(name, options) {
  const spectra = [];
  for await (const spectrum of (await openRun(corpus(name))).spectra(options)) spectra.push(spectrum);
  return spectra;
}

async function written(name, options) {
  const path = fresh('out.mzML');
  return { path, ...(await convert(corpus(name), path, options)) };
}

// Debian's h5py brings the numpy that the scorer needs.
const python = (tool, ...args) => String(spawnSync('/usr/bin/python3', ['-B', shared('tools', tool), ...args]).stdout);

describeWith(['corpus', 'scipy'], 'centroids of real signal, scored by independent tools', () => {
  test.each([
    ['sum', 5.5, 12.9],
    ['frames', 5.6, 13.2],
  ])('g2si-mobility, %s: masses are near the limit of the ions', async (mobility, ...errors) => {
    const profile = await written('g2si-mobility', { mobility: 'sum' });
    const picked = await written('g2si-mobility', { mobility, centroid: true });
    const rows = [...python('score_centroids.py', profile.path, picked.path).matchAll(/(\d+)% split, ([\d.]+) ppm/g)];
    expect(rows.map(([, split]) => split <= 4)).toEqual([true, true]);
    rows.forEach(([, , ppm], tier) => expect(Number(ppm)).toBeLessThan(errors[tier] + 0.3));
  });

  test.each([
    ...[1, 2, 3].map((fn) => ['rebuilt/tof-dense', fn, 17_000]),
    ...[1, 2, 3].map((fn) => ['rebuilt/hdmse-peptides', fn, 18_000]),
    ['rebuilt/quadrupole-ragged', 1, 0.5],
    ['g2si-mobility', 1, 12_900],
  ])('%s, function %i: the width is found, and few peaks are false, lost or split', async (name, fn, width) => {
    // The judge takes half a second for each TOF scan, so it gets only a stretch of a long function.
    const indexes = name.includes('hdmse') && fn < 3 ? '36-46' : name.startsWith('g2si') ? '0-5' : undefined;
    const options = { functions: [fn], indexes, mobility: 'sum', lockMass: 'off', keepLockSpray: true };
    const profile = await written(name, options);
    const { path, steps, warnings } = await written(name, { ...options, centroid: true });
    const measured = (width > 1 ? /resolution ([\d,]+)/ : /function 1: ([\d.]+)/).exec(steps.at(-1))[1];
    expect(Math.abs(measured.replace(',', '') / width - 1)).toBeLessThan(0.2);
    expect(warnings).toEqual([]);
    const judged = python('judge_centroids.py', profile.path, path, String(width));
    const [wrong, lost, split] = judged.match(/[\d.]+(?=%)/g).map(Number);
    // In a short stretch, one lost peak may be over 2%.
    const onePeak = 100 / Number(/lost \S+ of (\d+)/.exec(judged)[1]);
    expect([wrong <= 3, lost <= Math.max(2, onePeak + 0.05), split <= 4], judged).toEqual([true, true, true]);
  });
});

describeWith(['corpus'], 'peaks of real runs', () => {
  test('the width does not depend on the filters', async () => {
    const widthWith = async (options) =>
      (await written('g2si-mobility', { centroid: true, ...options })).steps.find((step) =>
        step.includes('peak width'),
      );
    const whole = await widthWith({ mobility: 'sum' });
    expect(await widthWith({ time: { to: 0.1 }, mz: { to: 300 }, threads: 1 })).toBe(whole);
  });

  test.each(['g2si-mobility', 'qtof-continuum', 'tq-product-ion'])(
    '%s has no baseline, and keeps its TIC',
    async (name) => {
      const total = async (centroid) =>
        sum((await spectraOf(name, { centroid })).map(({ intensity }) => sum(intensity)));
      expect((await total(true)) / (await total(false))).toBeGreaterThan(0.995);
    },
  );

  test("a sparse scan has the vendor's centroids, in m/z and in intensity", async () => {
    const vendor = readFileSync(shared('corpus/rebuilt/tof-dense.vendor-centroids.csv'), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const { mz, intensity } = (
      await spectraOf('rebuilt/tof-dense', { functions: [2], centroid: true, lockMass: 'off' })
    )[4];
    const ratios = vendor.flatMap((line) => {
      const [position, area] = line.split(',').map(Number);
      const ours = mz.findIndex((value) => Math.abs(value / position - 1) < 10e-6);
      return ours < 0 ? [] : intensity[ours] / area;
    });
    expect(ratios.length).toBeGreaterThanOrEqual(700);
    expect(ratios.filter((ratio) => Math.abs(ratio - 1) < 0.05).length).toBeGreaterThan(0.85 * ratios.length);
  });

  test("a dense scan loses about as much baseline as with the vendor's picker, and the summary says so", async () => {
    const options = { functions: [1], centroid: true, lockMass: 'off' };
    const [{ mz, intensity }] = await spectraOf('rebuilt/tof-dense', options);
    expect(sum(intensity) / 16.6e6).toBeCloseTo(1, 0);
    expect(mz.filter((value, at) => Math.abs(value - 785.82) < 0.05 && intensity[at] > 5000)).toEqual(
      Float64Array.of(mz.find((value) => Math.abs(value - 785.845) < 0.005)),
    );
    const share = (
      100 *
      (1 - sum(intensity) / sum((await spectraOf('rebuilt/tof-dense', { functions: [1] }))[0].intensity))
    ).toFixed(1);
    expect((await written('rebuilt/tof-dense', options)).notes).toEqual([
      `baseline, which centroids leave out: ${share}% of function 1`,
    ]);
  });

  test("a quadrupole's broad artefact is never the base peak", async () => {
    for (const { mz, intensity } of await spectraOf('rebuilt/quadrupole-ragged', { centroid: true }))
      expect(mz[intensity.indexOf(Math.max(...intensity))]).toBeGreaterThan(250);
  });

  test('a width that is assumed or implausible is a warning, unless it is given or another function shows it', async () => {
    const told = async (name, options) => written(name, { centroid: true, ...options });
    expect((await told('qtof-continuum')).warnings).toEqual([
      expect.stringMatching(/^function 1: .*could not be measured.*--peak-width/),
    ]);
    expect((await told('qtof-drift-tube')).warnings).toEqual([expect.stringContaining('unresolved envelopes')]);
    expect(await told('qtof-continuum', { peakWidth: 9000 })).toMatchObject({
      warnings: [],
      steps: expect.arrayContaining(['peak width of function 1: resolution 9,000, as given']),
    });
    expect(await told('tq-product-ion')).toMatchObject({
      warnings: [],
      steps: expect.arrayContaining([expect.stringMatching(/^peak width of function 13: .* of function 18$/)]),
    });
  });

  test("a protein's charge states are one peak each in every scan", async () => {
    const spectra = await spectraOf('qtof-drift-tube', { centroid: true, mobility: 'sum' });
    for (const centre of [3841, 4078]) {
      const strong = spectra.map(({ mz, intensity }) =>
        mz.filter((value, at) => Math.abs(value - centre) < 80 && intensity[at] > 20),
      );
      expect(strong.map(({ length }) => length)).toEqual(spectra.map(() => 1));
    }
  });
});
