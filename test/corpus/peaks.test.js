import { spawnSync } from 'node:child_process';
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
describeWith(['corpus', 'h5py'], 'centroids of g2si-mobility, against the sum of all its scans', () => {
  test.each(['sum', 'frames'])(
    '%s: few peaks are split, and masses are near the limit of the ions',
    async (mobility) => {
      const profile = await written('g2si-mobility', { mobility: 'sum' });
      const picked = await written('g2si-mobility', { mobility, centroid: true });
      const { stdout } = spawnSync('/usr/bin/python3', [
        '-B',
        shared('tools', 'score_centroids.py'),
        profile.path,
        picked.path,
      ]);
      const [strong, medium] = [...String(stdout).matchAll(/(\d+)% split, ([\d.]+) ppm/g)].map((row) =>
        row.slice(1).map(Number),
      );
      expect(strong[0]).toBeLessThanOrEqual(2);
      expect(strong[1]).toBeLessThanOrEqual(5.9);
      expect(medium[0]).toBeLessThanOrEqual(5);
      expect(medium[1]).toBeLessThanOrEqual(14);
    },
  );
});

describeWith(['corpus'], 'peaks of real runs', () => {
  test("the width is the run's, not the method's 10,000, whatever the filters", async () => {
    const widthWith = async (options) =>
      (await written('g2si-mobility', { centroid: true, ...options })).steps.find((step) =>
        step.includes('peak width'),
      );
    const whole = await widthWith({ mobility: 'sum' });
    expect(Number(/resolution ([\d,]+)/.exec(whole)[1].replace(',', '')) / 12_900).toBeCloseTo(1, 1);
    expect(await widthWith({ time: { to: 0.1 }, mz: { to: 300 }, threads: 1 })).toBe(whole);
  });

  test.each(['g2si-mobility', 'qtof-continuum', 'qtof-drift-tube', 'tq-product-ion'])(
    '%s keeps its TIC',
    async (name) => {
      const totals = async (centroid) => (await spectraOf(name, { centroid })).map(({ intensity }) => sum(intensity));
      const stored = await totals(false);
      expect((await totals(true)).map((total, at) => (total + 1) / (stored[at] + 1))).toEqual(
        stored.map(() => expect.closeTo(1, 6)),
      );
    },
  );

  test("a protein's charge states are one peak each in every scan", async () => {
    const spectra = await spectraOf('qtof-drift-tube', { centroid: true, mobility: 'sum' });
    for (const centre of [3841, 4078]) {
      const strong = spectra.map(({ mz, intensity }) =>
        mz.filter((value, at) => Math.abs(value - centre) < 80 && intensity[at] > 20),
      );
      expect(strong.map(({ length }) => length)).toEqual(spectra.map(() => 1));
    }
  });

  test('precursors of synapt-dda move only to where their envelopes begin', async () => {
    const selected = async (monoisotopic) =>
      (await spectraOf('synapt-dda', { dda: true, monoisotopic })).flatMap(({ precursors }) => precursors);
    const [before, after] = [await selected(false), await selected(true)];
    const moves = before.flatMap(({ selectedMz }, at) =>
      selectedMz === after[at].selectedMz ? [] : `${selectedMz.toFixed(2)} to ${after[at].selectedMz.toFixed(2)}`,
    );
    expect(moves).toEqual([
      '954.56 to 953.55',
      '647.35 to 646.36',
      '1568.94 to 1567.93',
      '569.36 to 568.35',
      '1261.76 to 1260.76',
      '1262.76 to 1260.76',
    ]);
    expect(after.map(({ isolationTarget }) => isolationTarget)).toEqual(
      before.map(({ isolationTarget }) => isolationTarget),
    );
  });
});
